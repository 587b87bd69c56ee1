"""An estimate from runs that are all there, with no service."""
from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from . import _command
from ._errors import BadInput
from ._results import Results, load
from ._values import File, Runs, Seed, files_of, is_file, named_columns, run_table, seed_texts


def estimate(
    simulations: Runs,
    surrogates: Runs,
    *,
    seeds: Iterable[Seed] | None = None,
    surrogate_seeds: Iterable[Seed] | None = None,
    out: File | None = None,
    **options: Any,
) -> Results:
    """Estimates the covariance, as `carpool estimate` does. It needs Java.

    Each of `simulations` and `surrogates` is an array with one run to a row, a dict of runs by
    seed, a file, or a pattern such as "runs/{seed}/Pk.txt". Runs with the same seed form a pair.

    The rows of an array have the seeds 0, 1, 2 and so on, unless `seeds` gives the simulations'
    and `surrogate_seeds` the surrogates'. Where both arrays have as many rows, `seeds` holds for
    both. `out` names a folder in which to keep the results.

    Any other flag of the command is a keyword, such as `target_inflation=0.05` or `column="P0"`.
    A setting that takes a file also takes an array, and `derivatives` a dict of arrays by name.
    """
    if "into" in options or str(out).lower().endswith((".fits", ".csv")):
        raise BadInput("out must be a folder or an .npz file. For others, run carpool estimate")
    if seeds is not None:
        seeds = seed_texts(seeds, "simulations")
        if surrogate_seeds is None and _counts_from_zero(surrogates):
            surrogate_seeds = _seeds_of_surrogates(seeds, surrogates)
    with tempfile.TemporaryDirectory(prefix="carpool-") as scratch:
        folder = Path(scratch)
        for name in _command.ARRAY_SETTINGS & options.keys():
            if options[name] is not None and not is_file(options[name]):
                options[name] = _save_setting(name, options[name], folder)
                if name == "derivatives":
                    # In a file, a parameter named r or theta would be taken for the bins' x.
                    options.setdefault("derivatives_x_column", "none")
        options["simulations"] = _sources("simulations", simulations, seeds, folder)
        options["surrogates"] = _sources("surrogates", surrogates, surrogate_seeds, folder)
        options["out"] = folder / "results" if out is None else out
        _command.run(["estimate", *_command.flags(options)], {}, scratch)
        return load(options["out"])


def _counts_from_zero(runs: Runs) -> bool:
    return not isinstance(runs, Mapping) and not files_of(runs)


def _seeds_of_surrogates(of_simulations: list[str], surrogates: Runs) -> list[str]:
    row_numbers = run_table(surrogates, None, "surrogates").seeds
    if len(of_simulations) == len(row_numbers):
        return of_simulations
    if not set(of_simulations) <= set(row_numbers):
        raise BadInput(
            f"the surrogates have the seeds 0 to {row_numbers[-1]}, and some simulations have"
            " others. Give the seed of each surrogate with surrogate_seeds="
        )
    return row_numbers


def _sources(name: str, runs: Runs, seeds: Iterable[Seed] | None, folder: Path) -> list[str]:
    """The values of --simulations or --surrogates."""
    files = files_of(runs)
    if files and seeds is not None:
        raise BadInput(f"{name}: files give their own seeds. Leave the seeds out, or pass an array")
    if files:
        return files
    table = run_table(runs, seeds, name)
    np.savez(folder / f"{name}.npz", runs=table.rows, seeds=np.array(table.seeds))
    return [str(folder / f"{name}.npz")]


def _save_setting(name: str, value: Any, folder: Path) -> Path:
    names, array = named_columns(value, name)
    if names:
        array = np.ascontiguousarray(array).view([(each, np.float64) for each in names])[:, 0]
    file = folder / f"{name}.npy"
    with file.open("wb") as out:
        # Version 3 holds names such as "σ8"; numpy.save would choose it too, but with a warning.
        np.lib.format.write_array(out, array, version=(3, 0))  # type: ignore[no-untyped-call]
    return file

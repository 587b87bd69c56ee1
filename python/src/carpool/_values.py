"""Turns what users pass into plain arrays and seeds, and refuses what has two readings."""
from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadInput

Array = NDArray[np.float64]
Seed = Union[int, str, "np.integer[Any]"]
File = Union[str, "os.PathLike[str]"]
#: Runs by rows, runs by seed, or what --simulations takes: files and patterns.
Runs = Union[ArrayLike, Mapping[Any, ArrayLike], File, Iterable[File]]


class RunTable(NamedTuple):
    seeds: list[str]
    rows: Array


def is_file(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def files_of(runs: Any) -> list[str]:
    """The paths or patterns that stand for the runs; empty where the runs are numbers."""
    items = runs if isinstance(runs, (list, tuple)) else [runs]
    return [os.path.expanduser(item) for item in items] if all(map(is_file, items)) else []


def numbers(values: Any, what: str) -> Array:
    """As float64, with NaN for masked values."""
    try:
        array = np.ma.asarray(values)  # type: ignore[no-untyped-call]
        if array.dtype.kind == "c":
            raise BadInput(f"{what}: the values are complex. Pass their .real")
        if array.dtype.names:
            raise BadInput(f"{what}: the array has the fields {array.dtype.names}. Pass one")
        return np.asarray(array.astype(np.float64).filled(np.nan))
    except BadInput:
        raise
    except (TypeError, ValueError) as cause:
        raise BadInput(f"{what}: it is not an array of numbers of one length ({cause})") from None


def vector(values: Any, what: str) -> Array:
    array = numbers(values, what)
    if array.ndim > 1 or array.size == 0:
        raise BadInput(
            f"{what}: the shape is {array.shape}, and must be (bins,). Pass the column that holds"
            " the values, or join several with numpy.concatenate"
        )
    return np.atleast_1d(array)


def seed_text(seed: Any) -> str:
    """The seed as the service pairs it: 17, 17.0 and "017" are one seed."""
    if isinstance(seed, (str, bytes)):
        text = (seed.decode() if isinstance(seed, bytes) else seed).strip()
        return str(int(text)) if text.isascii() and text.isdigit() else text
    if isinstance(seed, (int, np.integer)) and not isinstance(seed, bool):
        return str(int(seed))
    # Where floats are more than 1 apart, the seed may have lost its last digits.
    if isinstance(seed, (float, np.floating)) and seed % 1 == 0 and abs(np.spacing(seed)) <= 1:
        return str(int(seed))
    raise BadInput(f"{seed!r} cannot be a seed. Give an integer or text")


def seed_texts(seeds: Iterable[Seed], what: str) -> list[str]:
    # A set has no order by which to match the rows.
    if isinstance(seeds, (str, bytes, set, frozenset)) or not isinstance(seeds, Iterable):
        raise BadInput(f"{what}: the seeds must be a list, with one seed for each run")
    texts = [seed_text(seed) for seed in seeds]
    for seed, count in Counter(texts).most_common(1):
        if count > 1:
            raise BadInput(f"{what}: seed {seed} is given {count} times. Give each run its own")
    return texts


def run_table(runs: Any, seeds: Iterable[Seed] | None, what: str) -> RunTable:
    """One run to a row. The seeds count from 0, unless they are given or are a dict's keys."""
    if isinstance(runs, Mapping):
        if seeds is not None:
            raise BadInput(f"{what}: a dict's keys are its seeds. Leave the other seeds out")
        runs, seeds = list(runs.values()), list(runs)
    elif hasattr(runs, "columns"):
        _check_data_frame(runs, seeds is not None, what)
    rows = numbers(runs, what)
    if rows.ndim != 2 or rows.size == 0:
        raise BadInput(
            f"{what}: the shape is {rows.shape}, and must be (runs, bins), with one run to a row"
        )
    texts = seed_texts(range(len(rows)) if seeds is None else seeds, what)
    if len(texts) != len(rows):
        raise BadInput(
            f"{what}: there are {len(rows)} runs and {len(texts)} seeds. Give one seed for each row"
        )
    return RunTable(texts, rows)


def _check_data_frame(frame: Any, has_seeds: bool, what: str) -> None:
    """Conversion to an array would make a bin of a seed column, and would drop the index."""
    for column in frame.columns:
        if str(column).lower() in ("seed", "seeds"):
            raise BadInput(
                f"{what}: the column {column!r} would count as a bin. Drop it from the table, and"
                " pass it as the seeds"
            )
    if not has_seeds and list(getattr(frame, "index", range(len(frame)))) != [*range(len(frame))]:
        raise BadInput(
            f"{what}: the index is not 0, 1, 2 and so on. If it holds the seeds, pass it as the"
            " seeds; if not, pass the table's .values"
        )


def named_columns(table: Any, what: str) -> tuple[list[str], Array]:
    """A setting's array, with the column names of a dict, a DataFrame or an array of records."""
    names = table if isinstance(table, Mapping) else getattr(table, "columns", None)
    if names is None:
        names = getattr(getattr(table, "dtype", None), "names", None)
    if names is None:
        array = numbers(table, what)
        if array.ndim not in (1, 2):
            raise BadInput(f"{what}: the shape is {array.shape}. Give one row for each bin")
        return [], array
    for name in names:
        if what == "derivatives" and str(name).lower() in ("k", "ell", "x"):
            raise BadInput(f"{what}: {name!r} would count as a parameter. Pass it as x_values")
    columns = [vector(table[name], f"{what}[{name!r}]") for name in names]
    return [str(name) for name in names], numbers(columns, what).T

"""Runs the `carpool` command, with keyword arguments as its flags."""
from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from _carpool_java import LAUNCHER

from ._errors import LOG, BadInput, CarpoolError
from ._values import is_file

#: The settings whose value is an array, or the file that holds one.
ARRAY_SETTINGS = frozenset(
    {
        "derivatives",
        "reference_covariance",
        "reference_simulations",
        "surrogate_covariance",
        "surrogate_mean",
        "x_values",
    }
)

_NEGATABLE = ("dense_mean", "header")
_REPEATED = ("simulations", "surrogates", "exclude_seed")
_EXIT_BAD_INPUT = 2


def launcher() -> str:
    if not LAUNCHER.is_file():
        raise CarpoolError(f"there is no {LAUNCHER}. Install the package with pip, which builds it")
    return str(LAUNCHER)


def word(name: str, value: Any) -> str:
    """An option's value as text: a list is joined by commas, and an `x_range` by a colon."""
    if is_file(value):
        return str(os.path.expanduser(value))
    if not isinstance(value, Iterable):
        return str(value)
    items = list(value)
    if name == "x_range" and not any(isinstance(item, Iterable) for item in items):
        return ":".join("" if end is None else str(end) for end in items)
    return ",".join(word(name, item) for item in items)


def flags(options: Mapping[str, Any]) -> list[str]:
    """`target_error=0.03` is --target-error=0.03. True gives a bare flag, and None gives none."""
    result = []
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            if value or name in _NEGATABLE:
                result.append(f"--{flag}" if value else f"--no-{flag}")
        elif name in _REPEATED and isinstance(value, Iterable) and not is_file(value):
            result += [f"--{flag}={word(name, item)}" for item in value]
        elif value is not None:
            result.append(f"--{flag}={word(name, value)}")
    return result


def run(arguments: list[str], environment: Mapping[str, str], scratch: str | None = None) -> str:
    """Returns the command's stderr. Messages name the files in `scratch` without their folder."""
    done = subprocess.run(
        [launcher(), *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, **environment},
    )
    stderr = done.stderr
    if scratch is not None:
        stderr = re.sub(re.escape(scratch) + r"/(\w+)\.np[yz]", r"\1", stderr)
    if done.returncode != 0:
        raise failure(done.returncode, stderr)
    for line in (stderr + done.stdout).splitlines():
        LOG.info("%s", line)
    return stderr


def failure(exit_code: int, printed: str) -> CarpoolError:
    """The exception for a command that failed, with what it printed from its first error on."""
    start = re.search("^carpool: ", printed, re.MULTILINE)
    if start is None:
        return CarpoolError(f"carpool ended with exit code {exit_code}. {printed.strip()}".strip())
    message = re.sub("^carpool: ", "", printed[start.start():].strip(), flags=re.MULTILINE)
    return BadInput(message) if exit_code == _EXIT_BAD_INPUT else CarpoolError(message)

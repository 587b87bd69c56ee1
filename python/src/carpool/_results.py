"""The arrays and the report of one snapshot of a campaign."""
from __future__ import annotations

import html
import io
import os
import zipfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ._errors import BadInput, NotFound
from ._report import Report
from ._values import Array


class _NamedArray:
    """The attribute for the array whose file has the same name, with hyphens."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, results: Results, owner: type) -> Array:
        return self if results is None else results[self._name]


class Results:
    """Everything computed from one snapshot. In Jupyter it shows as the report's figures.

    For a likelihood use `precision`, the inverse of `covariance_regularised`. It takes no Hartlap
    factor. An array that cannot be computed yet raises `NotFound`, which says why.
    """

    precision = _NamedArray()
    covariance_regularised = _NamedArray()
    covariance = _NamedArray()
    covariance_error = _NamedArray()
    covariance_sample = _NamedArray()
    precision_sample = _NamedArray()
    variance_reduction = _NamedArray()
    beta = _NamedArray()
    mean = _NamedArray()
    mean_error = _NamedArray()
    mean_lower = _NamedArray()
    mean_upper = _NamedArray()
    fisher = _NamedArray()
    x = _NamedArray()

    def __init__(self, report: Report, arrays: dict[str, Array], page: str | None) -> None:
        self.report = report
        #: Every array that could be computed, by its name in the results folder.
        self.arrays = arrays
        self._page = page

    @property
    def bins_used(self) -> NDArray[np.bool_]:
        """True for the bins in which the covariance has an inverse."""
        return np.asarray(self["bins-used"] == 1)

    def __getitem__(self, name: str) -> Array:
        name = name.replace("_", "-")
        if name in self.arrays:
            return self.arrays[name]
        if name in self.report.missing:
            raise NotFound(f"there is no {name} yet: {self.report.missing[name]}")
        raise NotFound(f"there is no array {name!r}. There are {', '.join(self.arrays)}")

    def __repr__(self) -> str:
        report = self.report
        return (
            f"{report.campaign}: {report.decision}. {report.summary}\n"
            f"From {report.pairs} pairs and {report.surrogates} surrogates:"
            f" {', '.join(self.arrays) or 'no array yet'}."
        )

    def _repr_html_(self) -> str | None:
        if self._page is None:
            return None
        # The frame keeps the report's scripts and styles apart from the notebook's.
        return (
            '<iframe title="Carpool report" sandbox="allow-scripts"'
            ' style="width: 100%; height: 900px; border: 0"'
            f' srcdoc="{html.escape(self._page)}"></iframe>'
        )


def load(folder: str | os.PathLike[str]) -> Results:
    """Reads a results folder, or the .npz file, of `carpool export` or `carpool estimate`."""
    path = Path(folder).expanduser()
    try:
        results = from_npz(path.read_bytes(), None) if path.is_file() else _from_folder(path)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as cause:
        raise BadInput(
            f"{path} cannot be read as results ({cause}). Give the --out of carpool export or"
            " carpool estimate: a folder or an .npz file"
        ) from None
    results.report._warn()
    return results


def from_npz(content: bytes, page: str | None) -> Results:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        raise ValueError("it is not a whole .npz file")
    with np.load(io.BytesIO(content)) as npz:
        arrays = {name: npz[name] for name in npz.files if name not in ("report", "readme")}
        return Results(Report._parse(str(npz["report"])), arrays, page)


def _from_folder(folder: Path) -> Results:
    report = Report._parse((folder / "report.json").read_bytes())
    # Hidden files, such as the ._mean.npy of a copy made on macOS, are not arrays.
    arrays = {file.stem: np.load(file) for file in sorted(folder.glob("[!.]*.npy"))}
    page = folder / "report.html"
    return Results(report, arrays, page.read_text("utf-8") if page.is_file() else None)

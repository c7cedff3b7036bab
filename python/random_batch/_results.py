"""What rbm has written, read into memory, so that a later run does not change it."""

from __future__ import annotations

import base64
import csv
import io
import json
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from ._arguments import Looks, PathLike, flags, operand
from ._program import InputError, call

if TYPE_CHECKING:
    from typing_extensions import Unpack

CHECK_COLUMNS = "case kind in of claim line verdict as_expected hypotheses statistic estimate low high notes figure"
DIAGNOSTIC_COLUMNS = "case point check code scope effect of message set measured"
TEXT_COLUMNS = "case method scheme batches summation caveats notes"
COUNT_COLUMNS = "N p replicas substeps"


def _typed(name: str, cells: list[str]) -> list[Any]:
    """A column of points.csv. Some versions of pandas would lose the last digits."""
    if name == "added" and set(cells) <= {"true", ""}:
        return [cell == "true" for cell in cells]
    if name not in TEXT_COLUMNS.split():
        for kind in [int, float] if name in COUNT_COLUMNS.split() else [float]:
            with suppress(ValueError):
                return [kind(cell) if cell else np.nan for cell in cells]
    return [cell or None for cell in cells]


def _diagnostics(record: dict[str, Any]) -> pd.DataFrame:
    rows = [{"case": case["name"], **found} for case in record["cases"] for found in case["diagnostics"]]
    for column, owners in [("point", record["points"]), ("check", record["checks"])]:
        for index, owner in enumerate(owners):
            rows += [{"case": owner["case"], column: index, **found} for found in owner["diagnostics"]]
    return pd.DataFrame(rows, columns=DIAGNOSTIC_COLUMNS.split()).astype({"point": "Int64", "check": "Int64"})


@dataclass(frozen=True)
class Figure:
    """A figure, which a notebook shows inline."""

    path: Path
    """Its PDF. The SVG and the PNG lie beside it."""
    svg: str = field(repr=False)

    def _repr_html_(self) -> str:
        # As an image it keeps its own fonts, whatever other figures the page has.
        encoded = base64.b64encode(self.svg.encode()).decode()
        return f'<img alt="figure" style="zoom:1.4;max-width:100%" src="data:image/svg+xml;base64,{encoded}">'


def read_figure(pdf: Path) -> Figure:
    return Figure(pdf, pdf.with_suffix(".svg").read_text("utf-8"))


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The particles of one run."""

    times: npt.NDArray[np.float64]
    positions: npt.NDArray[np.float64] = field(repr=False)
    """Of the shape (times, N, d)."""
    figure: Figure

    def _repr_html_(self) -> str:
        return self.figure._repr_html_()


class Results:
    """The results of one experiment. A notebook shows its verdicts and figures inline."""

    path: Path
    """Its folder."""
    points: pd.DataFrame
    """A row for each grid point and method, as in points.csv. Read the `diagnostics` too."""
    checks: pd.DataFrame
    """A row for each verdict, with the `estimate` and its 95% interval from `low` to `high`."""
    diagnostics: pd.DataFrame
    """A row for each diagnostic of a case, a point or a check. `point` and `check` are rows of those tables."""
    figures: dict[str, Figure]
    record: dict[str, Any]
    """All of result.json."""

    def __init__(self, path: PathLike) -> None:
        shown = json.loads(call(["show", operand(path)]))
        self.path, self.record = Path(path), shown["record"]
        self._text: str = shown["text"]
        self._html: str = shown["html"]
        columns = zip(*csv.reader(io.StringIO(shown["points"], newline="")), strict=True)
        self.points = pd.DataFrame({name: _typed(name, cells) for name, *cells in columns})
        # The file guards these names against spreadsheets.
        self.points["case"] = [point["case"] for point in self.record["points"]]
        checks = pd.DataFrame(self.record["checks"], columns=CHECK_COLUMNS.split())
        places = pd.DataFrame([check["at"] for check in self.record["checks"]])
        numbers = dict.fromkeys(["estimate", "low", "high"], float)
        self.checks = checks.astype(numbers).join(places.drop(columns=checks.columns, errors="ignore"))
        self.diagnostics = _diagnostics(self.record)
        self.figures = {name: Figure(self.path / f"{name}.pdf", svg) for name, svg in shown["figures"].items()}

    @property
    def as_expected(self) -> bool:
        """Whether every check got its expected verdict."""
        return bool(self.checks["as_expected"].all())

    def redraw(self, figure: str | None = None, **looks: Unpack[Looks]) -> Results:
        """Draws the figures in the folder again, or the one of that name, and returns what is then there."""
        call(["report", operand(self.path), *flags({"figure": figure, **looks})])
        return Results(self.path)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return self._html + " ".join(figure._repr_html_() for figure in self.figures.values())


def _experiments(folder: Path) -> list[Path]:
    return sorted(file.parent for file in folder.glob("*/result.json"))


def load(path: PathLike) -> Results:
    """The stored results of one experiment, such as "results/mine"."""
    folder = Path(path).parent if Path(path).name == "result.json" else Path(path)
    inside = [] if (folder / "result.json").exists() else _experiments(folder)
    if len(inside) > 1:
        raise InputError(f"{folder} holds several experiments; name one, such as {inside[0]}, or use load_all")
    return Results(inside[0] if inside else folder)


def load_all(path: PathLike = "results") -> dict[str, Results]:
    """The stored results of every experiment in a folder, by name."""
    return {folder.resolve().name: Results(folder) for folder in _experiments(Path(path)) or [Path(path)]}

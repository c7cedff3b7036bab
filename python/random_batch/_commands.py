"""The commands of rbm as functions. `set` overrides keys of the experiment, as in {"sweep.N": 256}."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arguments import Experiment, Looks, Overrides, PathLike, as_file, flags, operand, overrides
from ._program import InputError, call
from ._results import Figure, Results, Trajectory, read_figure

if TYPE_CHECKING:
    from typing_extensions import Unpack


def run(
    experiment: Experiment,
    *,
    out: PathLike = "results",
    name: str | None = None,
    set: Overrides | None = None,
    seed: int | None = None,
    threads: int | None = None,
    quick: bool = False,
    fresh: bool = False,
    replace: bool = False,
    progress: bool = True,
) -> Results:
    """Runs an experiment file, or a dict with the same keys, into the folder `out`.

    A dict is kept as `out/.inputs/NAME.yaml`, where NAME is `name` or else its title. After an interruption the same
    call resumes. A claim that fails raises nothing: see `checks` and `as_expected` of the results.
    """
    folder = Path(out) / "quick" if quick else Path(out)
    file = as_file(experiment, folder / ".inputs", name)
    options = {"out": folder, "set": overrides(set), "seed": seed, "threads": threads}
    switches = {"quick": quick, "fresh": fresh, "replace": replace}
    call(["run", operand(file), *flags(options | switches)], progress)
    return Results(folder / file.stem)


def check(experiment: Experiment, *, set: Overrides | None = None) -> dict[str, Any]:
    """Validates an experiment, and gives the forecast time and memory and the hypotheses of each case."""
    with tempfile.TemporaryDirectory() as folder:
        file = as_file(experiment, Path(folder))
        found: dict[str, Any] = json.loads(call(["check", operand(file), "--json", *flags({"set": overrides(set)})]))
    return found


def simulate(
    experiment: Experiment,
    *,
    out: PathLike = "results/trajectory.npy",
    snapshots: int | None = None,
    case: str | None = None,
    set: Overrides | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Trajectory:
    """Runs the first method once, at the first grid point. The positions are saved as `out`, beside their figure."""
    out = Path(out)
    if out.suffix != ".npy":
        raise InputError(f"`out` must end in .npy, and {out} does not")
    options = {"out": out, "snapshots": snapshots, "case": case, "seed": seed, "threads": threads}
    with tempfile.TemporaryDirectory() as folder:
        file = as_file(experiment, Path(folder))
        printed = call(["simulate", operand(file), *flags({"set": overrides(set), **options})])
    times = np.array(printed.rpartition("\ntimes: ")[2].splitlines()[0].split(), dtype=float)
    return Trajectory(times, np.load(out), read_figure(out.with_name(f"{out.stem}-density.pdf")))


def panels(
    figures: Sequence[Figure | Results | PathLike], out: PathLike, *, columns: int | None = None, **looks: Unpack[Looks]
) -> Figure:
    """Combines stored figures into labelled panels. It writes `out` as .svg, .png and .pdf, and a caption as .tex."""
    paths = [operand(figure.path if isinstance(figure, (Figure, Results)) else figure) for figure in figures]
    written = call(["panels", *paths, *flags({"out": out, "columns": columns, **looks})])
    return read_figure(Path(written.splitlines()[0]).with_suffix(".pdf"))

"""The rbm program, given the model as formulas in a file."""

import csv
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from .workload import HEUN, TAU, Timing, Workload


def experiment_of(work: Workload) -> dict[str, Any]:
    """The content of its file."""
    experiment: dict[str, Any] = {
        "model": {
            "dimension": work.dimension,
            "drift": work.model.drift,
            "interaction": work.model.interaction,
            "sigma": work.model.sigma,
            "initial": {"normal": {}},
        },
        "measure": {"quantity": "moment", "method": "discrete_ips" if work.p == work.n else "discrete_rb_ips"},
        "sweep": {"N": work.n, "p": work.p, "tau": TAU, "T": TAU * work.steps},
        "numerics": {"summation": work.summation},
        "replicas": work.replicas,
    }
    if work.has_two_stages:
        experiment["schemes"] = {"two_stages": {"step": HEUN}}
        experiment["measure"]["scheme"] = "two_stages"
    if work.is_plain:
        del experiment["measure"]["method"], experiment["sweep"]["N"], experiment["sweep"]["p"]
        experiment["replicas"] = work.n * work.replicas
    return experiment


def run(program: str, experiment: dict[str, Any], threads: int = 1) -> tuple[Timing, int]:
    """The timing that rbm reports for simulating one point, and the peak memory of the process in bytes."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "work.yaml").write_text(json.dumps(experiment))
        command = [program, "run", str(folder / "work.yaml"), "--out", name, "--threads", str(threads)]
        with (folder / "log").open("w") as log:
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=log, stderr=log).pid, 0)
        if status != 0:
            raise SystemExit((folder / "log").read_text())
        seconds = json.loads((folder / "work" / "run.json").read_text())["simulation_seconds"]
        point = next(csv.DictReader((folder / "work" / "points.csv").read_text().splitlines()))
    sweep = experiment["sweep"]
    nanoseconds = 1e9 * seconds / (sweep.get("N", 1) * sweep["T"] / sweep["tau"] * experiment["replicas"])
    return Timing(nanoseconds, float(point["value"]), float(point["stderr"] or "nan")), 1024 * usage.ru_maxrss

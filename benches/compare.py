"""Times rbm beside Numba, NumPy and JAX on one core, and checks that they agree.

Usage: compare.py PATH_TO_RBM [avx2]. With `avx2`, rbm and Numba are held to those instructions, and run alone.
RBM_ROWS is a regular expression that picks rows by their names, which for an example begin with "gallery".
"""

import math
import os
import platform
import re
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from peers import gallery, with_arrays, with_numba, with_rbm
from peers.workload import ATAN, GAUSS, LINEAR, PLAIN, SINE, TANH, WEIGHTED, SeparableModel, Timing, Workload

WORKLOADS = [
    Workload("p = 2"),
    Workload("p = 8", p=8),
    Workload("d = 3", dimension=3),
    Workload("N = 16", n=16, replicas=2048),
    Workload("tanh in b", model=TANH),
    Workload("exp in K", model=GAUSS),
    Workload("K(x, y) and σ(x)", model=WEIGHTED),
    Workload("K(x, y) and σ(x), p = 8", p=8, model=WEIGHTED),
    Workload("two stages from a file", has_two_stages=True),
    Workload("plain SDE", model=PLAIN),
    Workload("plain SDE, two stages from a file", model=PLAIN, has_two_stages=True),
    Workload("all pairs, N = 32", n=32, p=32, replicas=512),
    Workload("all pairs, N = 32, d = 3", n=32, p=32, dimension=3, replicas=256),
    Workload("all pairs", p=1024, steps=256, replicas=16),
    Workload("all pairs, d = 3", p=1024, dimension=3, steps=128, replicas=16),
    Workload("all pairs, exp in K", p=1024, steps=64, replicas=16, model=GAUSS),
    Workload("all pairs, N = 256, d = 8", n=256, p=256, dimension=8, steps=128, replicas=16),
    Workload("all pairs, N = 256, d = 32", n=256, p=256, dimension=32, steps=32, replicas=16),
    Workload("through means, K = -z/2", p=1024, model=LINEAR, summation="auto"),
    Workload("through means, K = -2 sin z", p=1024, model=SINE, summation="auto"),
    Workload("through means, atan in b", p=1024, model=ATAN, summation="auto"),
    Workload("all pairs, N = 16384, fast sums", n=16384, p=16384, steps=64, summation="auto"),
    Workload("all pairs, N = 32768, d = 2, fast sums", n=32768, p=32768, dimension=2, steps=8, summation="auto"),
]
HELD_TO = {"avx2": {"RBM_SIMD": "avx2", "NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma"}}
ROUNDS = 5
# Each peer runs replicas for about this long in a round.
SECONDS = 0.4
# A false alarm over all comparisons of one run is rarer than one in a thousand.
AGREEMENT = 5.0


@dataclass(frozen=True)
class Contest:
    """One row. A call of a peer takes a seed, does so many `particle_steps`, and stands for one of rbm's `replicas`."""

    name: str
    experiment: dict[str, Any]
    peers: list[Callable[[int], float]]
    particle_steps: int
    replicas: int


def of_workload(work: Workload, *, with_all_peers: bool) -> Contest:
    """Against Numba, and against NumPy and JAX where they have code."""
    peers = [with_numba.prepare(work)]
    # Whole-array code would need gigabytes for the largest system.
    has_only_a_loop = work.is_plain or work.has_two_stages or isinstance(work.model, SeparableModel)
    if with_all_peers and work.p <= 1024 and work.dimension <= 3 and not has_only_a_loop:
        peers += [with_arrays.prepare_numpy(work), with_arrays.prepare_jax(work)]
    return Contest(work.name, with_rbm.experiment_of(work), peers, work.n * work.steps, work.replicas)


def of_example(row: gallery.Row) -> Contest:
    """Against Numba."""
    return Contest(row.example, row.experiment(), [row.prepare()], row.particle_steps, row.replicas)


def time_peer(replica: Callable[[int], float], contest: Contest, first_seed: int) -> tuple[float, list[float]]:
    """Nanoseconds per particle step, and the result of each replica."""
    start, results = time.perf_counter(), [replica(first_seed)]
    while time.perf_counter() - start < SECONDS:
        results.append(replica(first_seed + len(results)))
    return 1e9 * (time.perf_counter() - start) / (len(results) * contest.particle_steps), results


def disagreement(own: Timing, results: list[float], contest: Contest) -> float:
    """The gap between the means in standard errors. If the laws agree, so do the variances of a replica."""
    return abs(statistics.mean(results) - own.moment) / (own.stderr * math.sqrt(1 + contest.replicas / len(results)))


def compare(program: str, contest: Contest) -> float:
    """Prints one row, and returns the largest disagreement."""
    results = [[replica(0)] for replica in contest.peers]  # compiles
    own, times = [], [math.inf for _ in contest.peers]
    for round_ in range(1, ROUNDS + 1):
        own.append(with_rbm.run(program, contest.experiment)[0])
        for k, replica in enumerate(contest.peers):
            nanoseconds, more = time_peer(replica, contest, round_ * 10**6)
            times[k] = min(times[k], nanoseconds)
            results[k] += more
    best = min(timing.nanoseconds for timing in own)
    gap = max(disagreement(own[0], values, contest) for values in results)
    # A third digit shows on which side of a goal a small ratio lies.
    ratios = [f"{time_ / best:.{2 if time_ < 2 * best else 1}f}" for time_ in times] + [""] * (3 - len(times))
    print(f"| {contest.name} | {best:.2f} | {times[0]:.1f} | {' | '.join(ratios)} | {gap:.1f} |", flush=True)
    return gap


def main(program: str, instructions: str | None = None) -> None:
    """Prints a Markdown table."""
    if instructions is not None and not HELD_TO[instructions].items() <= os.environ.items():
        if platform.machine() not in ("x86_64", "AMD64"):
            return
        # Numba reads its settings when it is imported.
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | HELD_TO[instructions])
    print(f"\nInstructions: {instructions or 'the best of this processor'}\n")
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print("| Work | rbm, ns | Numba, ns | Times Numba | Times NumPy | Times JAX | Largest gap, in errors |")
    print("|---|---|---|---|---|---|---|")
    is_chosen = re.compile(os.environ.get("RBM_ROWS", "")).search
    gaps = [
        compare(program, of_workload(work, with_all_peers=instructions is None))
        for work in WORKLOADS
        if is_chosen(work.name)
    ]
    gaps += [compare(program, of_example(row)) for row in gallery.ROWS if is_chosen(f"gallery {row.example}")]
    if not all(gap <= AGREEMENT for gap in gaps):
        raise SystemExit("an implementation disagrees with rbm about the mean at the end")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Prints how the discrete RB-IPS scales with N and with threads. Usage: scaling.py PATH_TO_RBM

It imports no array library, because a child's peak memory starts from its parent's.
"""

import sys

from peers import with_rbm
from peers.workload import Workload

ROUNDS = 2


def main(program: str) -> None:
    """Prints a Markdown table."""
    print("| N | Replicas | ns per particle step | Speed-up on two threads | Peak memory | Bytes per particle |")
    print("|---|---|---|---|---|---|")
    for n, replicas, steps in [
        (10**3, 64, 8192),
        (10**4, 32, 2048),
        (10**5, 1, 2048),
        (10**6, 1, 512),
        (10**7, 1, 128),
    ]:
        work = with_rbm.experiment_of(Workload("", n=n, replicas=replicas, steps=steps))
        runs = [[with_rbm.run(program, work, threads) for threads in (1, 2)] for _ in range(ROUNDS)]
        one, two = (min(run[k][0].nanoseconds for run in runs) for k in (0, 1))
        peak = max(memory for run in runs for _, memory in run)
        per_particle = f"{peak / n:.0f}" if n >= 10**6 else ""
        print(f"| {n} | {replicas} | {one:.2f} | {one / two:.2f} | {peak / 1e6:.0f} MB | {per_particle} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])

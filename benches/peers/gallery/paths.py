"""The plain SDEs. All paths move at once, so that the arithmetic is vectorised."""

import math
from collections.abc import Callable

import numpy as np

from ..with_numba import jit
from .row import STEPS, Row, System, bump, draw


def on_a_line(start: float, step: Callable[[float, float, float], float]) -> Callable[[int, float], System]:
    """For a `step` from x, tau and dW to the next x."""
    advance = jit(step)

    def loop(n: int, tau: float) -> System:
        def paths(rng: np.random.Generator) -> float:
            x, noise = np.full(n, start), np.empty(n)
            for _ in range(STEPS):
                draw(rng, noise)
                for k in range(n):
                    x[k] = advance(x[k], tau, math.sqrt(tau) * noise[k])
            return bump(x)

        return paths

    return loop


def baoab(n: int, tau: float) -> System:
    """The force at the end of a step serves the next one too."""
    decay = math.exp(-2 * tau)
    spread = math.sqrt(1 - decay**2)

    def paths(rng: np.random.Generator) -> float:
        x, v, noise = 0.77 * rng.standard_normal(n), rng.standard_normal(n), np.empty(n)
        force = -x - np.sin(x)
        for _ in range(STEPS):
            draw(rng, noise)
            for k in range(n):
                before = v[k] + 0.5 * tau * force[k]
                v[k] = decay * before + spread * noise[k]
                x[k] += 0.5 * tau * (before + v[k])
            for k in range(n):
                force[k] = -x[k] - math.sin(x[k])
                v[k] += 0.5 * tau * force[k]
        return bump(x)

    return paths


def sphere(n: int, tau: float) -> System:
    """Itô's form has the drift -x."""

    def paths(rng: np.random.Generator) -> float:
        x, y, z, noise = np.zeros(n), np.zeros(n), np.ones(n), np.empty(3 * n)
        first, second, third = noise[:n], noise[n : 2 * n], noise[2 * n :]
        for _ in range(STEPS):
            draw(rng, noise)
            for k in range(n):
                u = (1 - tau) * x[k] + math.sqrt(tau) * (y[k] * third[k] - z[k] * second[k])
                v = (1 - tau) * y[k] + math.sqrt(tau) * (z[k] * first[k] - x[k] * third[k])
                w = (1 - tau) * z[k] + math.sqrt(tau) * (x[k] * second[k] - y[k] * first[k])
                scale = 1.0 / math.sqrt(u * u + v * v + w * w)
                x[k], y[k], z[k] = scale * u, scale * v, scale * w
        return float(z.mean())

    return paths


def stiff(n: int, tau: float) -> System:
    """Newton's method with the exact derivative, on all paths until the last has converged."""

    def paths(rng: np.random.Generator) -> float:
        x, u, noise = np.full(n, 3.0), np.empty(n), np.empty(n)
        for step in range(STEPS):
            pull, unsolved = 50 * tau * math.cos((step + 1) * tau), n
            u[:] = x
            while unsolved:
                unsolved = 0
                for k in range(n):
                    residual = (1 + 50 * tau + tau * u[k] ** 2) * u[k] - pull - x[k]
                    change = residual / (1 + 50 * tau + 3 * tau * u[k] ** 2)
                    u[k] -= change
                    unsolved += abs(change) > 1e-8
            draw(rng, noise)
            for k in range(n):
                x[k] = u[k] + 0.5 * math.sqrt(tau) * noise[k]
        return bump(x)

    return paths


ROWS = [
    Row("baoab", baoab, 6, measure={"scheme": "baoab"}),
    Row("higham", on_a_line(1.0, lambda x, tau, dw: x * (1 + 2 * tau + dw)), 1),
    Row(
        "multilevel",
        on_a_line(1.0, lambda x, tau, dw: x * (1 + 0.05 * tau + 0.2 * dw + 0.02 * (dw * dw - tau))),
        1,
        measure={"scheme": "milstein"},
    ),
    Row("sphere", sphere, 1, measure={"scheme": "projected"}, test="x3"),
    Row("stiff", stiff, 6, measure={"scheme": "backward"}),
    Row("wall", on_a_line(0.0, lambda x, tau, dw: abs(x - tau * x + dw)), 1, measure={"scheme": "mirrored"}),
]

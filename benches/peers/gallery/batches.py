"""The systems that move in random batches."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..with_numba import Array, jit, shuffle
from .row import STEPS, Row, System, bump, draw

Order = NDArray[np.int64]


def in_pairs(kernel: Callable[[float], float]) -> Callable[[np.random.Generator, Order, Array, Array], None]:
    """Returns a function that draws new pairs, and writes an odd `kernel` of their differences."""
    pull = jit(kernel)

    @jit
    def forces(rng: np.random.Generator, order: Order, x: Array, force: Array) -> None:
        shuffle(order, rng)
        for k in range(0, len(x), 2):
            i, j = order[k], order[k + 1]
            force[i] = pull(x[i] - x[j])
            force[j] = -force[i]

    return forces


def on_a_line(
    initial: Callable[[np.random.Generator, int], Array],
    drift: Callable[[float], float],
    kernel: Callable[[float], float],
    sigma: Callable[[float], float],
) -> Callable[[int, float], System]:
    """Euler's scheme in pairs."""
    start, b, forces, spread = jit(initial), jit(drift), in_pairs(kernel), jit(sigma)

    def loop(n: int, tau: float) -> System:
        def system(rng: np.random.Generator) -> float:
            x, force, noise, order = start(rng, n), np.empty(n), np.empty(n), np.arange(n)
            for _ in range(STEPS):
                forces(rng, order, x, force)
                draw(rng, noise)
                for k in range(n):
                    x[k] += tau * (b(x[k]) + force[k]) + math.sqrt(tau) * spread(x[k]) * noise[k]
            return bump(x)

        return system

    return loop


def consensus(n: int, tau: float) -> System:
    """Batches of 8, in which a particle's own term keeps the weight 1/N."""
    others = (1 - 1 / n) / 7

    def system(rng: np.random.Generator) -> float:
        x, y, order = rng.uniform(-3.0, 3.0, n), rng.uniform(-3.0, 3.0, n), np.arange(n)
        weights, noise = np.empty(n), np.empty(2 * n)
        for _ in range(STEPS):
            shuffle(order, rng)
            draw(rng, noise)
            for k in range(n):
                waves = 2 - math.cos(2 * math.pi * x[k]) - math.cos(2 * math.pi * y[k])
                weights[k] = math.exp(-4 * ((x[k] - 1) ** 2 + (y[k] - 1) ** 2 + waves))
            for first in range(0, n, 8):
                total, total_x, total_y = 0.0, 0.0, 0.0
                for i in order[first : first + 8]:
                    total += others * weights[i]
                    total_x += others * weights[i] * x[i]
                    total_y += others * weights[i] * y[i]
                for i in order[first : first + 8]:
                    own = (1 / n - others) * weights[i]
                    scale = 1 / (total + own)
                    x[i] += (x[i] - (total_x + own * x[i]) * scale) * (0.7 * math.sqrt(tau) * noise[i] - tau)
                    y[i] += (y[i] - (total_y + own * y[i]) * scale) * (0.7 * math.sqrt(tau) * noise[n + i] - tau)
        return bump(x)

    return system


def cucker_smale(n: int, tau: float) -> System:
    """The power is two square roots, and there is no noise."""

    def system(rng: np.random.Generator) -> float:
        x, v, order = rng.uniform(-1.0, 1.0, n), rng.uniform(-1.0, 1.0, n), np.arange(n)
        for _ in range(STEPS):
            shuffle(order, rng)
            for k in range(0, n, 2):
                i, j = order[k], order[k + 1]
                change = tau * (v[j] - v[i]) / math.sqrt(math.sqrt(1 + (x[i] - x[j]) ** 2))
                x[i] += tau * v[i]
                x[j] += tau * v[j]
                v[i] += change
                v[j] -= change
        return bump(x)

    return system


def dyson(n: int, tau: float) -> System:
    """The flow of a pair is known: its squared distance gains 4 tau."""

    def system(rng: np.random.Generator) -> float:
        x, noise, order = rng.standard_normal(n), np.empty(n), np.arange(n)
        for _ in range(STEPS):
            shuffle(order, rng)
            for k in range(0, n, 2):
                i, j = order[k], order[k + 1]
                middle, z = 0.5 * (x[i] + x[j]), x[i] - x[j]
                half = math.copysign(0.5 * math.sqrt(z * z + 4 * tau), z)
                x[i], x[j] = middle + half, middle - half
            draw(rng, noise)
            for k in range(n):
                x[k] += math.sqrt(tau / n) * noise[k] - tau * x[k]
        return bump(x)

    return system


def langevin(n: int, tau: float) -> System:
    """Only the velocities have noise."""
    forces = in_pairs(lambda z: z / (1 + z * z))

    def system(rng: np.random.Generator) -> float:
        x, v, order = rng.standard_normal(n), rng.standard_normal(n), np.arange(n)
        force, noise = np.empty(n), np.empty(n)
        for _ in range(STEPS):
            forces(rng, order, x, force)
            draw(rng, noise)
            for k in range(n):
                x[k], v[k] = x[k] + tau * v[k], v[k] + tau * (force[k] - x[k] - v[k]) + math.sqrt(tau) * noise[k]
        return bump(x)

    return system


def momentum(n: int, tau: float) -> System:
    """The first step has no earlier force to remember."""
    forces = in_pairs(lambda z: z / (0.1 + z * z))

    def system(rng: np.random.Generator) -> float:
        x, v, force, noise, order = rng.standard_normal(n), np.zeros(n), np.empty(n), np.empty(n), np.arange(n)
        for step in range(STEPS):
            forces(rng, order, x, force)
            draw(rng, noise)
            kept = 0.5 if step else 0.0
            for k in range(n):
                v[k] = kept * v[k] + (1 - kept) * force[k]
                x[k] += tau * (v[k] - x[k]) + 0.5 * math.sqrt(tau) * noise[k]
        return bump(x)

    return system


def replacement(n: int, tau: float) -> System:
    """N/2 rounds in a step, each of which draws a pair afresh."""

    def system(rng: np.random.Generator) -> float:
        x = rng.standard_normal(n)
        for _ in range(STEPS * n // 2):
            i, j = int(rng.random() * n), int(rng.random() * (n - 1))
            j += j >= i
            z = x[i] - x[j]
            pull = z / (1 + z * z)
            x[i] += tau * (pull - x[i]) + math.sqrt(tau) * rng.standard_normal()
            x[j] += tau * (-pull - x[j]) + math.sqrt(tau) * rng.standard_normal()
        return bump(x)

    return system


def stein(n: int, tau: float) -> System:
    """Batches of 8. One exponential serves both members of a pair, and there is no noise."""

    def system(rng: np.random.Generator) -> float:
        x, force, order = rng.uniform(0.0, 2.0, n), np.zeros(n), np.arange(n)
        for _ in range(STEPS):
            shuffle(order, rng)
            for first in range(0, n, 8):
                for a in range(8):
                    for b in range(a):
                        i, j = order[first + a], order[first + b]
                        z = x[i] - x[j]
                        weight = math.exp(-0.5 * z * z)
                        force[i] += weight * (z - x[j])
                        force[j] -= weight * (z + x[i])
            for k in range(n):
                x[k] += tau * ((n - 1) / n / 7 * force[k] - x[k] / n)
                force[k] = 0.0
        return bump(x)

    return system


def vortices(n: int, tau: float) -> System:
    """One division serves both coordinates."""

    def system(rng: np.random.Generator) -> float:
        x, y, order = 1 + 0.5 * rng.standard_normal(n), rng.standard_normal(n), np.arange(n)
        on_x, on_y, noise = np.empty(n), np.empty(n), np.empty(2 * n)
        for _ in range(STEPS):
            shuffle(order, rng)
            for k in range(0, n, 2):
                i, j = order[k], order[k + 1]
                u, v = x[i] - x[j], y[i] - y[j]
                scale = 1 / (0.25 + u * u + v * v)
                on_x[i], on_y[i], on_x[j], on_y[j] = -scale * v, scale * u, scale * v, -scale * u
            draw(rng, noise)
            for k in range(n):
                x[k] += tau * (on_x[k] - x[k]) + 0.5 * math.sqrt(tau) * noise[k]
                y[k] += tau * (on_y[k] - 2 * y[k]) + 0.5 * math.sqrt(tau) * noise[n + k]
        return bump(x)

    return system


opinions = on_a_line(
    lambda rng, n: rng.uniform(-1.0, 1.0, n), lambda _: 0.0, lambda z: -8 * z * (abs(z) <= 0.5), lambda _: 0.1
)
double_well = on_a_line(lambda _, n: np.full(n, 0.6), lambda x: x - x**3, lambda z: -z, lambda _: 0.83)
lorentzian = on_a_line(lambda rng, n: rng.standard_normal(n), lambda x: -x, lambda z: z / (1 + z * z), lambda _: 1.0)
wealth = on_a_line(lambda _, n: np.ones(n), lambda _: 0.0, lambda z: -z, lambda x: 0.5 * x)

ROWS = [
    Row("consensus", consensus, 10, n=512, p=8, case="minimum", replicas=8),
    Row("cucker-smale", cucker_smale, 2, n=32, p=2),
    Row("dyson", dyson, 5, n=8192, p=2, measure={"scheme": "split"}, replicas=8),
    Row("langevin", langevin, 1, n=128, p=2),
    Row("momentum", momentum, 1, n=32, p=2, measure={"scheme": "momentum"}),
    Row("opinion-dynamics", opinions, 1, n=64, p=2, case="sharp edge"),
    Row("phase-transition", double_well, 120, n=4096, p=2, model={"sigma": 0.83}, replicas=8),
    Row("replacement", replacement, 1, n=32, p=2, measure={"batches": "replacement"}),
    Row("stein", stein, 2, n=32, p=8),
    Row("vortices", vortices, 1, n=128, p=2),
    Row("weak-error", lorentzian, 1, n=16, p=2),
    Row("wealth", wealth, 4, n=1024, p=2),
]

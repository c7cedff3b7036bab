"""The systems whose particles all interact, through means."""

import math

import numpy as np

from .row import STEPS, Row, System, bump, draw


def consensus_20d(n: int, tau: float) -> System:
    """The coordinates of a particle lie side by side."""
    best = np.sin(np.arange(1.0, 21.0))

    def system(rng: np.random.Generator) -> float:
        x, noise, scores = rng.uniform(-3.0, 3.0, (n, 20)), np.empty(20 * n), np.empty(n)
        for _ in range(STEPS):
            for i in range(n):
                squares, waves = 0.0, 0.0
                for c in range(20):
                    squares += (x[i, c] - best[c]) ** 2
                    waves += math.cos(2 * math.pi * (x[i, c] - best[c]))
                scores[i] = 20 * math.exp(-0.2 * math.sqrt(squares / 20)) + math.exp(waves / 20)
            mean, total, highest = np.zeros(20), 0.0, scores.max()
            for i in range(n):
                weight = math.exp(1e15 * (scores[i] - highest))
                total += weight
                for c in range(20):
                    mean[c] += weight * x[i, c]
            mean /= total
            draw(rng, noise)
            for i in range(n):
                for c in range(20):
                    x[i, c] += (x[i, c] - mean[c]) * (5 * math.sqrt(tau) * noise[20 * i + c] - tau)
        return float(np.tanh(x[:, 0] - best[0]).mean())

    return system


def ensemble_sampler(n: int, tau: float) -> System:
    """The root of a covariance in the plane has a closed form."""

    def system(rng: np.random.Generator) -> float:
        x, y, noise = rng.standard_normal(n), rng.standard_normal(n), np.empty(2 * n)
        for _ in range(STEPS):
            mean_x, mean_y, xx, xy, yy = x.mean(), y.mean(), 0.0, 0.0, 0.0
            for k in range(n):
                xx += (x[k] - mean_x) ** 2 / n
                xy += (x[k] - mean_x) * (y[k] - mean_y) / n
                yy += (y[k] - mean_y) ** 2 / n
            shift = math.sqrt(xx * yy - xy * xy)
            scale = math.sqrt(2 * tau / (xx + yy + 2 * shift))
            draw(rng, noise)
            for k in range(n):
                u, v = 2 * (x[k] - 1) + (y[k] + 2), (x[k] - 1) + 2 * (y[k] + 2)
                kick_x = scale * ((xx + shift) * noise[k] + xy * noise[n + k])
                kick_y = scale * (xy * noise[k] + (yy + shift) * noise[n + k])
                x[k] += tau * (3 / n * (x[k] - mean_x) - xx * u - xy * v) + kick_x
                y[k] += tau * (3 / n * (y[k] - mean_y) - xy * u - yy * v) + kick_y
        return bump(x)

    return system


def halves(n: int, tau: float) -> System:
    """Each sine and cosine is evaluated once."""

    def system(rng: np.random.Generator) -> float:
        x, sines, cosines, noise = 0.5 + rng.standard_normal(n), np.empty(n), np.empty(n), np.empty(n)
        for _ in range(STEPS):
            for k in range(n):
                sines[k], cosines[k] = math.sin(x[k]), math.cos(x[k])
            s, c = sines.mean(), cosines.mean()
            draw(rng, noise)
            for k in range(n):
                x[k] += tau * (s * cosines[k] - c * sines[k] - x[k]) + math.sqrt(tau) * noise[k]
        return bump(x)

    return system


def interbank(n: int, tau: float) -> System:
    """One more normal number serves all banks."""

    def system(rng: np.random.Generator) -> float:
        x, noise = np.zeros(n), np.empty(n + 1)
        for _ in range(STEPS):
            draw(rng, noise)
            shared = 2 * tau * x.mean() + 0.2 * math.sqrt(tau) * noise[n]
            for k in range(n):
                x[k] += shared - 2 * tau * x[k] + math.sqrt(0.12 * tau) * noise[k]
        return bump(x)

    return system


def kuramoto(n: int, tau: float) -> System:
    """The frequencies stay as they are, and the phases are not wrapped."""

    def system(rng: np.random.Generator) -> float:
        x, frequencies = 1.3 * rng.standard_normal(n), rng.uniform(-0.5, 0.5, n)
        sines, cosines, noise = np.empty(n), np.empty(n), np.empty(n)
        for _ in range(STEPS):
            for k in range(n):
                sines[k], cosines[k] = math.sin(x[k]), math.cos(x[k])
            s, c = 1.5 * sines.mean(), 1.5 * cosines.mean()
            draw(rng, noise)
            for k in range(n):
                x[k] += tau * (frequencies[k] + s * cosines[k] - c * sines[k]) + math.sqrt(tau) * noise[k]
        return float(np.cos(x).mean())

    return system


def leimkuhler_matthews(n: int, tau: float) -> System:
    """Each normal number serves two steps."""

    def system(rng: np.random.Generator) -> float:
        x, noise, following = 0.4 * rng.standard_normal(n), np.empty(n), rng.standard_normal(n)
        for _ in range(STEPS):
            noise, following, mean = following, noise, x.mean()
            draw(rng, following)
            for k in range(n):
                force = 0.5 * mean - 1.5 * x[k] - math.tanh(4 * x[k])
                x[k] += tau * force + 0.5 * math.sqrt(tau) * (noise[k] + following[k])
        return bump(x)

    return system


def particle_descent(n: int, tau: float) -> System:
    """The first coordinate is the parameter, and has no noise."""
    observed = 1 + 2 * np.sin(np.arange(2.0, 101.0) ** 2)

    def system(rng: np.random.Generator) -> float:
        parameter, latent, noise = np.zeros(n), np.zeros((n, 99)), np.empty(99 * n)
        for _ in range(STEPS):
            slope = latent.sum() / n - 99 * parameter.mean()
            draw(rng, noise)
            for i in range(n):
                own, kicks = latent[i], noise[99 * i : 99 * (i + 1)]
                for c in range(99):
                    own[c] += tau * (observed[c] + parameter[i] - 2 * own[c]) + math.sqrt(2 * tau) * kicks[c]
                parameter[i] += tau * slope
        return bump(parameter)

    return system


def superlinear(n: int, tau: float) -> System:
    """The tamed Euler scheme."""

    def system(rng: np.random.Generator) -> float:
        x, noise = rng.uniform(-2.0, 2.0, n), np.empty(n)
        for _ in range(STEPS):
            mean = x.mean()
            draw(rng, noise)
            for k in range(n):
                push = tau * ((mean - x[k]) * (n / (n - 1)) - x[k] ** 3)
                x[k] += push / (1 + abs(push)) + math.sqrt(tau) * noise[k]
        return bump(x)

    return system


def tamed_milstein(n: int, tau: float) -> System:
    """Milstein's term is x (dW^2 - tau)/8."""

    def system(rng: np.random.Generator) -> float:
        x, noise = 1 + 0.25 * rng.standard_normal(n), np.empty(n)
        for _ in range(STEPS):
            mean = x.mean()
            draw(rng, noise)
            for k in range(n):
                push, jump = tau * (x[k] - x[k] ** 3 + 0.5 * mean), math.sqrt(tau) * noise[k]
                x[k] += push / (1 + abs(push)) + x[k] * (0.5 * jump + 0.125 * (jump * jump - tau))
        return bump(x)

    return system


ROWS = [
    Row("consensus-20d", consensus_20d, 10, n=100, test="tanh(x1 - best1)", replicas=6),
    Row("ensemble-sampler", ensemble_sampler, 8, n=16),
    Row("halves", halves, 1, n=512),
    Row("interbank", interbank, 1, n=64),
    Row("kuramoto", kuramoto, 4, n=16384, model={"constants": {"spread": 0.5, "k": 1.5}}, test="cos(x1)", replicas=8),
    Row("leimkuhler-matthews", leimkuhler_matthews, 2, n=32768, measure={"scheme": "leimkuhler_matthews"}, replicas=8),
    Row("particle-descent", particle_descent, 7, n=32, replicas=1),
    Row("superlinear", superlinear, 0.5, n=32, measure={"scheme": "tamed"}, case="order"),
    Row("tamed-milstein", tamed_milstein, 1, n=256, measure={"scheme": "tamed_milstein"}),
]

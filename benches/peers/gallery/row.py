"""What is simulated of one example, by rbm and by its loop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from ..with_numba import Array, jit

EXAMPLES = Path(__file__).parents[3] / "examples"
STEPS = 4096
# A call from Python runs about so many particles, in as many systems as that takes.
PARTICLES = 1024

# One system, or many paths of a plain SDE: from a generator to the mean of the test function at the end.
System = Callable[[np.random.Generator], float]


@jit
def draw(rng: np.random.Generator, noise: Array) -> None:
    """Fills `noise` with standard normal numbers."""
    for k in range(len(noise)):
        noise[k] = rng.standard_normal()


@jit
def bump(x: Array) -> float:
    """The mean of the usual test function, which is bounded so that no tail upsets the comparison."""
    return float((1.0 / (1.0 + x * x)).mean())


@dataclass(frozen=True)
class Row:
    """`loop` takes N and tau. Without an N the equation is a plain SDE, and without a p all particles interact."""

    example: str
    loop: Callable[[int, float], System]
    horizon: float
    n: int | None = None
    p: int | None = None
    measure: dict[str, str] = field(default_factory=dict)
    # The case of the file that completes its model, and what the file sweeps.
    case: str | None = None
    model: dict[str, Any] = field(default_factory=dict)
    test: str = "1 / (1 + x1^2)"
    # The calls of the loop that one run of rbm stands for.
    replicas: int = 16

    @property
    def systems(self) -> int:
        """Those in one call of the loop."""
        return max(1, PARTICLES // (self.n or PARTICLES))

    @property
    def particle_steps(self) -> int:
        """Those in one call of the loop."""
        return (self.n or PARTICLES) * self.systems * STEPS

    def experiment(self) -> dict[str, Any]:
        """The example's model and schemes, with one point to measure."""
        file = yaml.safe_load((EXAMPLES / f"{self.example}.yaml").read_text(encoding="utf-8"))
        model = file["model"] | (file["cases"][self.case]["model"] if self.case else {}) | self.model
        measure = {"quantity": "expectation", "test": self.test} | self.measure
        sweep: dict[str, float] = {"tau": self.horizon / STEPS, "T": self.horizon}
        if self.n:
            measure["method"] = "discrete_rb_ips" if self.p else "discrete_ips"
            sweep |= {"N": self.n} | ({"p": self.p} if self.p else {})
        replicas = self.replicas * (self.systems if self.n else PARTICLES)
        schemes = file.get("schemes", {})
        return {"model": model, "schemes": schemes, "measure": measure, "sweep": sweep, "replicas": replicas}

    def prepare(self) -> Callable[[int], float]:
        """A function from a seed to the result of one call."""
        system, systems = jit(self.loop(self.n or PARTICLES, self.horizon / STEPS)), self.systems

        @jit
        def several(rng: np.random.Generator) -> float:
            total = 0.0
            for _ in range(systems):
                total += system(rng)
            return total / systems

        return lambda seed: float(several(np.random.Generator(np.random.SFC64(seed))))

"""A hand-written Numba loop for the model of each file in examples/, with that file's method and scheme.

Each does what a good author would: it draws noise only where there is some, turns a linear kernel into a mean,
evaluates an odd kernel once for a pair, and keeps the noise apart from the arithmetic, so that this is vectorised.
"""

from . import batches, means, paths
from .row import Row

__all__ = ["ROWS", "Row"]

ROWS: list[Row] = sorted([*paths.ROWS, *means.ROWS, *batches.ROWS], key=lambda row: row.example)

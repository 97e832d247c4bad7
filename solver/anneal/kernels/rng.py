"""Random numbers from the high bits of a 64-bit linear congruential generator, one for each thread."""

import numpy as np

from solver.anneal.kernels.records import Control
from solver.problem.jit import inlined

_MULTIPLIER = np.uint64(6364136223846793005)
_INCREMENT = np.uint64(1442695040888963407)


@inlined
def _bits(control: Control) -> np.int64:
    control.random = control.random * _MULTIPLIER + _INCREMENT
    return np.int64(control.random >> np.uint64(32))


@inlined
def below(control: Control, limit: int) -> int:
    return int((_bits(control) * limit) >> 32)


@inlined
def uniform(control: Control) -> float:
    """Strictly between 0 and 1."""
    return float((_bits(control) + 0.5) / 2.0**32)


@inlined
def happens(control: Control, probability: float) -> bool:
    return uniform(control) < probability

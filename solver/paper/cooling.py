"""Table 2's parameters in the instance's own money, and lines 6, 7 and 20 to 24 of Figure 7."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.model import PaperOptions
from solver.paper.chain import BEST, BEST_FEASIBLE, Chain
from solver.paper.coding import Coding
from solver.problem.algorithm import Budget

_MOVES = 6000
_TEMPERATURE_SHARE = 1 / 6
"""Of an average leg's cost. That gives about Table 2's 10 on Cordeau's instances."""
_PENALTY_TEMPERATURES = 100
_STOP_SHARE = 0.015
_FROZEN = 0.05
"""Of the temperature that suits the legs. Below it a solution hardly changes."""
_NODES_PER_SLICE = 5_000_000
"""Moves times the permutation's length, between two looks at the clock. Not a time, so that a seed repeats exactly."""
_MOST_PER_SLICE = 50_000


@dataclass(frozen=True)
class Parameters:
    initial_temperature: float
    cooling_rate: float
    non_improving_limit: int
    moves: int
    penalty: float
    patient_above: float
    """A temperature above this does not count as non-improving: it is choosing the fleet, and the routes are noise."""
    frozen: float | None
    """The temperature to reach within the job's limits, with fewer moves if need be. None if the moves are given."""
    graded: bool
    """Whether an extra vehicle counts by its stops. Not if the penalty is given."""

    def stop_share(self, temperature: float) -> float:
        """The share of the penalty for each stop of an extra vehicle. It grows as the search cools."""
        return _STOP_SHARE * self.initial_temperature / max(temperature, 1e-300) if self.graded else math.inf

    @classmethod
    def of(cls, given: PaperOptions, coding: Coding, length: int) -> "Parameters":
        fine, coarse = _temperatures(coding)
        start = given.initial_temperature or coarse
        by_size = (
            given.moves_per_temperature is None if given.moves_scale_with_size is None else given.moves_scale_with_size
        )
        return cls(
            initial_temperature=float(start),
            cooling_rate=given.cooling_rate,
            non_improving_limit=given.non_improving_limit,
            moves=(given.moves_per_temperature or _MOVES) * (length if by_size else 1),
            penalty=_PENALTY_TEMPERATURES * coarse if given.penalty is None else given.penalty,
            patient_above=math.inf if given.initial_temperature else fine,
            graded=given.penalty is None,
            frozen=None if given.moves_per_temperature else _FROZEN * min(fine, start),
        )


def schedule(parameters: Parameters, chain: Chain, budget: Budget, last_move: float) -> Iterator[tuple[float, int]]:
    """A temperature and a number of moves, slice by slice, until the best has stood for long enough."""
    per_slice = min(_NODES_PER_SLICE // len(chain.current.order), _MOST_PER_SLICE)
    temperature, non_improving = parameters.initial_temperature, 0
    while non_improving < parameters.non_improving_limit:
        best_before, moves, ends = chain.values[BEST], parameters.moves, math.inf
        if parameters.frozen and temperature > parameters.frozen:
            left = math.ceil(math.log(parameters.frozen / temperature, parameters.cooling_rate))
            moves, ends = (
                math.ceil(min(moves, max((last_move - budget.iterations) / left, 1))),
                time.monotonic() + budget.seconds_left / left,
            )
        for done in range(0, moves, per_slice):
            yield temperature, min(per_slice, moves - done)
            if time.monotonic() >= ends:
                break
        awaited = math.isinf(chain.values[BEST_FEASIBLE]) and parameters.stop_share(temperature) < 1
        patient = awaited or temperature > parameters.patient_above
        non_improving = 0 if patient or chain.values[BEST] < best_before else non_improving + 1
        temperature *= parameters.cooling_rate


def _temperatures(coding: Coding) -> tuple[float, float]:
    """The one that suits a change of legs or of banks, and the one that also suits a change in the vehicles used."""
    network, paid = coding.network, coding.services.compensation
    depots, ways = network.depots[network.depots["vehicles"] > 0], network.distance[np.isfinite(network.distance)]
    leg = float(depots["distance_cost"].mean() * ways.mean()) if len(depots) and coding.fetchers.any() else 0.0
    vehicle = float(depots["fixed_cost"].max(initial=0))
    small = leg or float(paid.max(initial=0)) or vehicle or 1.0
    return _TEMPERATURE_SHARE * small, _TEMPERATURE_SHARE * (small + vehicle)

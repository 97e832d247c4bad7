"""The problem as the paper's kernels read it. Places are banks, then residents."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import Problem
from solver.problem.geography import Floats, Ints

Records = NDArray[Any]

PICKUP = -1
"""In place of a bank: a vehicle comes to the resident."""
SLACK = 1e-9
"""By how much rounding may carry a sum past its limit."""

_END_OF_TIME = 1e30
"""Stands for an open end, so that a leg with no way through, which takes twice as long, fits no route."""
_HOME = np.dtype([(name, np.float64) for name in ("amount", "service_time", "opens", "closes")])
_DEPOT = np.dtype(
    [
        (name, np.float64)
        for name in ("vehicles", "capacity", "fixed_cost", "distance_cost", "max_duration", "opens", "closes")
    ]
)


class Network(NamedTuple):
    distance: Floats
    duration: Floats
    homes: Records
    """By place: a resident's amount, service time and window."""
    depots: Records
    """By bank: its vehicles and their limits. Without vehicles, it closes before it opens."""
    bank_capacity: Floats
    is_metric: bool
    """Whether a leg costs the same both ways and from every bank, and no stop on the way makes it cheaper."""

    @staticmethod
    def of(problem: Problem) -> "Network":
        geography = problem.geography
        distance, duration = geography.tables()
        homes = np.zeros(len(distance), _HOME)
        residents = homes[problem.bank_count :]
        residents["amount"], residents["service_time"] = problem.amount, problem.service_time
        residents["opens"], residents["closes"] = np.reshape([window for [window] in problem.windows], (-1, 2)).T

        depots = np.zeros(problem.bank_count, _DEPOT)
        depots["closes"] = -1
        for fleet in problem.fleets:
            spec, count = fleet.spec, min(fleet.spec.count, problem.resident_count)
            hours = fleet.earliest, min(fleet.latest, _END_OF_TIME)
            depots[fleet.bank] = count, spec.capacity, spec.fixed_cost, spec.distance_cost, fleet.max_duration, *hours
        exact = not (geography.tabulated or (geography.on_earth and geography.metric == "manhattan"))
        is_metric = exact and len({fleet.spec.distance_cost for fleet in problem.fleets}) == 1
        duration = np.minimum(duration, 2 * _END_OF_TIME)
        return Network(distance, duration, homes, depots, problem.bank_capacity, is_metric)


class Services(NamedTuple):
    """The values that sigma2 can take: for each resident, `PICKUP` if that is possible, then each bank in range."""

    first: Ints
    """By place, and one more: where the resident's values begin in `bank` and `compensation`."""
    bank: Ints
    compensation: Floats
    deliverers: Ints
    """The places of the residents who have a bank in range."""

    @staticmethod
    def of(problem: Problem, can_be_picked_up: NDArray[np.bool_]) -> "Services":
        paid = problem.compensation(np.arange(problem.resident_count)[:, None], np.arange(problem.bank_count))
        in_range = np.isfinite(paid) & (problem.amount[:, None] <= problem.bank_capacity + SLACK)
        possible = np.column_stack([can_be_picked_up, in_range])
        return Services(
            first=np.concatenate([np.zeros(problem.bank_count + 1, np.int64), possible.sum(axis=1).cumsum()]),
            bank=np.nonzero(possible)[1] + PICKUP,
            compensation=np.column_stack([np.zeros(len(paid)), paid])[possible],
            deliverers=problem.bank_count + np.flatnonzero(in_range.any(axis=1)),
        )

    def values(self, place: int) -> list[int]:
        return [int(bank) for bank in self.bank[self.first[place] : self.first[place + 1]]]

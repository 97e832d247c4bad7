"""What an earlier plan has done for good, worked out from its made stops."""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.structs import Flags, Floats, Integers
from solver.problem import Problem
from solver.problem.plan import site_of


@dataclass(frozen=True)
class Done:
    pickups: Integers
    drop_offs: Integers
    """For each resident, the days of such visits, a bit for each."""
    received: Floats
    """By intake and measure. What an open tour has on board is not yet received."""
    held_open: Flags
    on_board: dict[int, Floats]
    """By measure, for each open tour that is loaded."""
    longest: float
    """At most the longest of the closed tours."""

    @classmethod
    def of(cls, problem: Problem) -> "Done":
        commitments, amounts, sites = problem.commitments, problem.amounts, len(problem.site_places)
        pickups, drop_offs = np.zeros((2, problem.resident_count), np.int64)
        received = np.zeros((problem.day_count, sites, amounts.shape[1]))
        held_open, on_board, longest = np.zeros(sites, np.bool_), {}, 0.0
        for position, tour in enumerate(commitments.tours):
            trip: list[int] = []
            for stop in tour.made:
                if (site := site_of(stop, tour.bank)) is None:
                    trip.append(stop)
                    pickups[stop] |= 1 << tour.day
                else:
                    received[tour.day, site] += amounts[trip].sum(axis=0)
                    held_open[site], trip = True, []
            held_open[tour.bank] |= bool(tour.made)
            if tour.closed:
                received[tour.day, tour.bank] += amounts[trip].sum(axis=0)
                longest = max(longest, tour.underway.ready - tour.underway.start if tour.underway else 0.0)
            elif trip:
                on_board[position] = amounts[trip].sum(axis=0)
        for day, told in enumerate(commitments.daily_drop_offs):
            for resident, bank in told.items():
                drop_offs[resident] |= 1 << day
                received[day, bank] += amounts[resident]
                held_open[bank] = True
        return cls(pickups, drop_offs, received.reshape(-1, amounts.shape[1]), held_open, on_board, longest)

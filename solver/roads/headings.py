"""Which way a truck drives along each street where it may serve both sides.

A leg knows only its two ends. If a stop could be reached in one direction and left in the other, the truck would turn
round in the street, so each street gets one direction: that of a tour which always goes on to the nearest street left.
In a re-plan, stops keep the directions of the earlier routes instead.
"""

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import RoadTables

_NO_WAY = 1e9
"""Finite, so that the rest of a tour still counts."""


def one_way_round(headings: NDArray[np.void], legs: Floats, residents: Ints, start: int) -> Ints:
    """For each of these residents, which of their two headings. `start` is a place."""
    columns = headings["column"][residents]
    count = headings["column"].max() + 1
    segments, opposite = np.zeros(count, headings.dtype), np.arange(count)
    segments[columns], opposite[columns] = headings[residents], columns[:, ::-1]
    left, chosen = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    left[columns] = True
    at = headings[start, 0]
    while left.any():
        near = np.flatnonzero(left[at["first"] :][: at["width"]])
        column = at["first"] + near[legs[at["row"] + near].argmin()] if len(near) else left.argmax()
        chosen[column], left[[column, opposite[column]]], at = True, False, segments[column]
    return np.asarray(chosen[columns].argmax(axis=1))


def as_driven(headings: NDArray[np.void], legs: Floats, tour: Ints) -> Ints:
    """For each place of a given tour, which of its two headings makes the tour quickest."""
    alone = RoadTables(("truck",), headings[tour].reshape(1, -1, 1).repeat(2, axis=2), legs, np.empty(0), np.empty(0))
    stops = np.arange(2 * len(tour)).reshape(-1, 2)
    soonest, came_by = np.zeros(2), []
    for step in np.minimum(alone.between(0, stops[:-1, :, None], stops[1:, None, :]), _NO_WAY):
        arrivals = soonest[:, None] + step
        soonest = arrivals.min(axis=0)
        came_by.append(arrivals.argmin(axis=0))
    chosen = [soonest.argmin()]
    for choices in reversed(came_by):
        chosen.append(choices[chosen[-1]])
    return np.array(chosen[::-1])

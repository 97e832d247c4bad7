"""Which way a truck drives along each street where it may serve both sides.

A leg knows only its two ends. If a stop could be reached in one direction and left in the other, the truck would turn
round in the street, so each street gets one direction: that of a tour which always goes on to the nearest street left.
"""

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints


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

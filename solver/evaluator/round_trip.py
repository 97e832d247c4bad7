"""Whether there is time for short trips, many at once: the arithmetic of `schedule`, on arrays that broadcast."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.evaluator.records import SLACK
from solver.evaluator.ways import Floats

Flags = NDArray[np.bool_]
Times = Floats | float


class Leg(NamedTuple):
    """A drive, and the stop at its end."""

    drive: Times
    opens: Times
    closes: Times
    stay: Times


class Pause(NamedTuple):
    opens: float
    closes: float
    duration: float
    max_work: float


class _Segment(NamedTuple):
    work: Times
    first: Times
    """The first start that does not wait."""
    last: Times
    """The last start that is in time; minus infinity if none is."""


def in_time(earliest: Times, legs: Sequence[Leg], max_duration: float, pause: Pause | None) -> Flags:
    """Whether some start, and some break, gets a vehicle through the legs. The last of them is the return."""
    work, first, last = _segment(earliest, legs)
    least = work + np.maximum(0, first - last)
    if pause is None:
        return np.asarray(np.isfinite(least) & (least <= max_duration + SLACK))
    exempt = (first + work <= pause.closes + SLACK) | (last >= pause.opens - SLACK)
    possible = exempt & np.isfinite(least) & (least <= min(max_duration, pause.max_work) + SLACK)
    for position in range(1, len(legs)):
        head, tail = _segment(earliest, legs[:position]), _segment(0.0, legs[position:])
        resume = tail.first - pause.duration
        soonest = np.maximum(np.maximum(head.first + head.work, pause.opens), resume + tail.work - pause.max_work)
        latest = np.minimum(pause.closes, tail.last - pause.duration)
        start = np.minimum(head.last, latest - head.work)
        end = np.maximum(np.maximum(start + head.work, soonest), resume) + pause.duration + tail.work
        rested = (soonest <= latest + SLACK) & (np.maximum(head.work, tail.work) <= pause.max_work + SLACK)
        can_start = np.maximum(np.maximum(earliest, soonest - pause.max_work), end - max_duration) <= start + SLACK
        possible = possible | (rested & can_start)
    return np.asarray(possible)


def _segment(earliest: Times, legs: Sequence[Leg]) -> _Segment:
    segment = _Segment(0.0, earliest, np.inf)
    for drive, opens, closes, stay in legs:
        work = segment.work + drive
        first = np.maximum(segment.first, opens - work)
        last = np.where(first + work <= closes + SLACK, np.minimum(segment.last, closes - work), -np.inf)
        segment = _Segment(work + stay, first, last)
    return segment

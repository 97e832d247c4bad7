"""Summaries of consecutive stops that join in constant time (after Vidal et al., 2013).

A vehicle that arrives at time `t` leaves the segment at `max(min(t, latest) + span, finish)`. Where it would miss a
window it is set back in time to the window's end; `warp` is the sum of the set-backs that no start time avoids.
"""

from typing import NamedTuple

from solver.anneal.kernels.records import SLACK, StoredSegment, Visit
from solver.problem.jit import inlined


class DurationSegment(NamedTuple):
    span: float
    warp: float
    finish: float
    latest: float


class Timing(NamedTuple):
    lateness: float
    """Warp, plus the time over the longest duration."""
    duration: float


@inlined
def larger(a: float, b: float) -> float:
    return a if a > b else b


@inlined
def smaller(a: float, b: float) -> float:
    return a if a < b else b


@inlined
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@inlined
def halt(early: float, late: float, stay: float) -> DurationSegment:
    return DurationSegment(stay, 0.0, early + stay, late)


@inlined
def halt_at(visit: Visit) -> DurationSegment:
    return halt(visit.early, visit.late, visit.stay)


@inlined
def join(first: DurationSegment, travel: float, second: DurationSegment) -> DurationSegment:
    arrival = first.finish + travel
    start = smaller(arrival, second.latest)
    warp = arrival - start
    reach = first.span + travel - warp
    return DurationSegment(
        reach + second.span,
        first.warp + second.warp + warp,
        larger(start + second.span, second.finish),
        smaller(first.latest, second.latest - reach),
    )


@inlined
def timing(route: DurationSegment, max_duration: float) -> Timing:
    """Of a whole route that starts at the time that makes it shortest."""
    duration = larger(route.span, route.finish - route.latest)
    return Timing(excess(route.warp + larger(duration - max_duration, 0.0), 0.0), duration + route.warp)


@inlined
def read(stored: StoredSegment) -> DurationSegment:
    return DurationSegment(stored.span, stored.warp, stored.finish, stored.latest)


@inlined
def write(stored: StoredSegment, segment: DurationSegment) -> None:
    stored.span, stored.warp, stored.finish, stored.latest = segment

"""The best start and break for a fixed order of stops.

A vehicle serves each stop as early as it can, so a schedule follows from its start and the place of its break. All
starts are followed at once, as a few ranges within each of which the time spent so far is the same.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from solver.evaluator.records import SLACK
from solver.model import DriverBreak, Window

_SLACK = SLACK / 2
"""Less than the audit's, so that rounding cannot fail a schedule that was found here."""
_TIE = 1e-9

Visit = tuple[float, Sequence[Window], float]
"""Minutes of driving to a stop, its windows in order and apart, and minutes spent there."""
Starts = tuple[float, float, float]
"""Any start from the first to the second has the vehicle free again the third's minutes later."""


class Choice(NamedTuple):
    start: float
    break_before: int | None
    """A position among the visits."""


def choose(starts: Starts, visits: Sequence[Visit], pause: DriverBreak | None) -> Choice | None:
    """The shortest schedule, and the earliest of those; None if there is none. The last visit is the return."""
    ranges = [starts] if starts[0] <= starts[1] + _SLACK else []
    for visit in visits:
        ranges = _after(ranges, visit)
    if not ranges:
        return None
    shortest = _best([(spent, first) for first, _, spent in ranges])
    if pause is None:
        return Choice(shortest[1], None)
    exempt = _exempt(ranges, pause.window)
    if shortest in exempt:
        return Choice(shortest[1], None)
    options = exempt + [(spent, first) for first, _, spent in _with_break(starts, visits, pause)]
    if not options:
        return None
    best = _best(options)
    if any(math.dist(best, option) <= _TIE for option in exempt):
        return Choice(best[1], None)
    return Choice(best[1], _break_position(best[1] + starts[2], visits, pause))


def service_start(arrival: float, windows: Sequence[Window]) -> float | None:
    """None if the last window has closed."""
    for opens, closes in windows:
        if arrival <= closes + SLACK:
            return arrival if arrival > opens else opens
    return None


def _after(ranges: list[Starts], visit: Visit) -> list[Starts]:
    """A start that has to wait is dropped for a later one that is free at the same time."""
    drive, windows, stay = visit
    extended: list[Starts] = []
    if drive == math.inf:
        return extended
    for first, last, spent in ranges:
        spent += drive
        for opens, closes in windows:
            if first + spent > closes + _SLACK:
                continue
            if last + spent < opens:
                extended.append((last, last, opens - last + stay))
                break
            earliest = first if first + spent > opens else opens - spent
            if last + spent <= closes:
                extended.append((earliest, last, spent + stay))
                break
            extended.append((earliest, max(earliest, closes - spent), spent + stay))
            if last + spent <= closes + _SLACK:
                break
    return extended


def _best(options: list[tuple[float, float]]) -> tuple[float, float]:
    """Of durations and starts."""
    least = min(options)[0]
    return min((option for option in options if option[0] <= least + _TIE), key=lambda option: option[1])


def _exempt(ranges: list[Starts], window: Window) -> list[tuple[float, float]]:
    """The durations and starts of schedules on which no break is due."""
    opens, closes = window
    early = [(spent, first) for first, _, spent in ranges if first + spent <= closes + _SLACK]
    return early + [(spent, min(last, max(first, opens))) for first, last, spent in ranges if last >= opens - _SLACK]


def _with_break(starts: Starts, visits: Sequence[Visit], pause: DriverBreak) -> list[Starts]:
    rest: Visit = (0.0, [pause.window], pause.duration)
    working: list[Starts] = [starts]
    rested: list[Starts] = []
    for visit in visits:
        rested = _after(_pruned(rested + _after(working, rest)), visit)
        working = _after(working, visit)
    return rested


def _pruned(ranges: list[Starts]) -> list[Starts]:
    """Joins ranges that overlap, and drops one if another starts as late, takes no longer and is free as soon."""
    kept: list[Starts] = []
    for first, last, spent in sorted(ranges, key=lambda starts: (round(starts[2], 9), starts[0])):
        if kept and abs(kept[-1][2] - spent) <= _TIE and first <= kept[-1][1]:
            kept[-1] = (kept[-1][0], max(kept[-1][1], last), kept[-1][2])
        elif not any(other[1] >= last and other[0] + other[2] <= first + spent for other in kept):
            kept.append((first, last, spent))
    return kept


def _break_position(clock: float, visits: Sequence[Visit], pause: DriverBreak) -> int:
    """Where the break gets the vehicle home soonest."""
    rested, position = math.inf, 0
    for i, visit in enumerate(visits):
        if (after_break := _free_again(clock, (0.0, [pause.window], pause.duration))) < rested:
            rested, position = after_break, i
        clock, rested = _free_again(clock, visit), _free_again(rested, visit)
    return position


def _free_again(clock: float, visit: Visit) -> float:
    start = service_start(clock + visit[0], visit[1])
    return math.inf if start is None else start + visit[2]

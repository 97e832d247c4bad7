"""The best start and break for a fixed order of stops.

A vehicle serves each stop as early as it can, so a schedule follows from its start and the place and time of its
break. A run of stops is summed up as a duration segment (Vidal, Crainic, Gendreau and Prins, 2013), and each place for
the break joins the segment before it to the one after.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, product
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
_Segment = tuple[float, list[Window]]
"""Minutes of work, and for each good choice of windows the first start that does not wait and the last in time."""


class Choice(NamedTuple):
    start: float
    break_before: int | None = None
    """A position among the visits."""
    break_start: float = 0.0
    """It may be later than the vehicle is free, to keep the work after it within `max_work`."""


_Option = tuple[float, Choice]
"""With its duration."""


def choose(
    starts: Starts, visits: Sequence[Visit], pause: DriverBreak | None, break_before: int | None = None
) -> Choice | None:
    """The shortest schedule, and the earliest of those; None if there is none. The last visit is the return.

    With `break_before`, the break is taken there.
    """
    if starts[0] > starts[1] + _SLACK or any(drive == math.inf for drive, _, _ in visits):
        return None
    *heads, (work, spans) = accumulate(visits, _appended, initial=(starts[2], [(starts[0], starts[1])]))
    free = _best([_option(work, first, starts[0], last) for first, last in spans])
    if free is None or pause is None:
        return free[1] if free else None
    options = list(_without_break(starts[0], (work, spans), pause)) if break_before is None else []
    if free not in options:
        rested = _with_break(starts, heads, visits, pause)
        options += [option for option in rested if break_before in (None, option[1].break_before)]
    best = _best(options)
    return best[1]._replace(start=min(best[1].start, max(starts[:2]))) if best else None


def service_start(arrival: float, windows: Sequence[Window]) -> float | None:
    """None if the last window has closed."""
    for opens, closes in windows:
        if arrival <= closes + SLACK:
            return arrival if arrival > opens else opens
    return None


def _appended(segment: _Segment, visit: Visit) -> _Segment:
    (work, spans), (drive, windows, stay) = segment, visit
    work += drive
    longer = [
        (max(first, opens - work), min(last, closes - work))
        for first, last in spans
        for opens, closes in windows
        if first + work <= closes + _SLACK
    ]
    return work + stay, _undominated(longer) if len(longer) > 1 else longer


def _prepended(segment: _Segment, visit: Visit) -> _Segment:
    (work, spans), (drive, windows, stay) = segment, visit
    longer = [
        (max(first - stay, opens) - drive, min(last - stay, closes) - drive)
        for first, last in spans
        for opens, closes in windows
        if opens + stay <= last + _SLACK
    ]
    return drive + stay + work, _undominated(longer) if len(longer) > 1 else longer


def _undominated(spans: list[Window]) -> list[Window]:
    """Drops a span if another is done as soon and may start as late."""
    kept: list[Window] = []
    for first, last in sorted(spans, key=lambda span: (span[0], -span[1])):
        if not kept or last > kept[-1][1]:
            kept.append((first, last))
    return kept


def _option(work: float, prompt: float, earliest: float, latest: float) -> _Option:
    """The start within bounds that waits least, where none from `prompt` on waits at all."""
    start = max(earliest, min(prompt, latest))
    return work + max(0.0, prompt - start), Choice(start)


def _best(options: list[_Option]) -> _Option | None:
    """The shortest, then the earliest, then the first."""
    least = min((duration for duration, _ in options), default=0.0)
    shortest = [option for option in options if option[0] <= least + _TIE]
    soonest = min((choice.start for _, choice in shortest), default=0.0)
    return next((option for option in shortest if option[1].start <= soonest + _TIE), None)


def _without_break(earliest: float, route: _Segment, pause: DriverBreak) -> Iterator[_Option]:
    """None is due on a route that ends by the window's close, or starts once it is open."""
    (work, spans), (opens, closes) = route, pause.window
    for first, last in spans:
        options = []
        if first + work <= closes + _SLACK:
            options.append(_option(work, first, earliest, last))
        if last >= opens - _SLACK:
            options.append(_option(work, first, max(earliest, opens), last))
        yield from (option for option in options if pause.max_work is None or option[0] <= pause.max_work + _SLACK)


def _with_break(
    starts: Starts, heads: list[_Segment], visits: Sequence[Visit], pause: DriverBreak
) -> Iterator[_Option]:
    (opens, closes), rest = pause.window, pause.duration
    most = math.inf if pause.max_work is None else pause.max_work
    tails = list(accumulate(reversed(visits), _prepended, initial=(0.0, [(0.0, math.inf)])))[:0:-1]
    for position, ((before, head_spans), (after, tail_spans)) in enumerate(zip(heads, tails, strict=True)):
        if max(before, after) > most + _SLACK:
            continue
        for (first, last), (resume_first, resume_last) in product(head_spans, tail_spans):
            soonest = max(first + before, opens, resume_first + after - rest - most)
            latest = min(closes, resume_last - rest)
            earliest_start, latest_start = max(starts[0], soonest - most), min(last, latest - before)
            if soonest <= latest + _SLACK and earliest_start <= latest_start + _SLACK:
                prompt = max(first, opens - before, resume_first - rest - before)
                duration, (start, *_) = _option(before + rest + after, prompt, earliest_start, latest_start)
                yield duration, Choice(start, position, max(start + before, soonest))

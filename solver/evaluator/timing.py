"""Gives a tour its times."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solver.evaluator.context import ANY_TIME, Context
from solver.evaluator.records import BREAK, Call, Timetable
from solver.evaluator.schedule import Choice, Starts, Visit, choose, service_start
from solver.model import DriverBreak
from solver.problem.plan import UNLOAD, Tour


def timetable(context: Context, tour: Tour, start: float | None = None) -> Timetable:
    """The tour's best times, from `start` if one is given. Where no times are valid, ones that show why not.

    The driver's break is placed here, unless the tour's stops hold a `BREAK`.
    """
    vehicle, past = context.vehicles[tour.vehicle], context.past(tour.continues)
    underway = context.commitments.tours[tour.continues].underway if tour.continues is not None else None
    if underway and past.end is not None and not tour.stops:
        return Timetable(tour.bank, tour.vehicle, underway.start, past.calls, past.end, tour.continues, tour.day)

    (opens, closes), pause = context.hours(tour.bank, vehicle), vehicle.driver_break
    if underway:
        starts = (underway.start, underway.start, underway.ready - underway.start)
        if pause and underway.break_end is not None:
            closes = closes if pause.max_work is None else min(closes, underway.break_end + pause.max_work)
            pause = None
    elif start is None:
        now = context.now(tour.day)
        starts = (max(opens, now) if now < math.inf else opens, math.inf, 0.0)
    else:
        starts = (start, start, 0.0)
    stops, placed = list(tour.stops), None
    if pause and BREAK in stops:
        placed = stops.index(BREAK)
        del stops[placed]
    visits = visits_of(context, replace(tour, stops=tuple(stops)), underway.place if underway else tour.bank)
    choice = _least_bad(starts, visits, closes, pause, placed)
    if pause and choice.break_before is not None:
        stops.insert(choice.break_before, BREAK)
        visits.insert(choice.break_before, (0.0, [(choice.break_start, math.inf)], pause.duration))
    *times, end = earliest_times(choice.start + starts[2], visits)
    calls = [*past.before(more=bool(tour.stops)), *map(Call, stops, times)]
    return Timetable(tour.bank, tour.vehicle, choice.start, calls, end, tour.continues, tour.day)


def tidy(stops: Sequence[int], loaded: bool) -> tuple[int, ...]:
    """Of pickups and unloads: without the unloads that have nothing to unload, nor a last one at the own bank."""
    kept = [stop for i, stop in enumerate(stops) if stop >= 0 or (stops[i - 1] >= 0 if i else loaded)]
    return tuple(kept[:-1] if kept and kept[-1] == UNLOAD else kept)


def visits_of(context: Context, tour: Tour, place: int) -> list[Visit]:
    """One for each stop, and one for the return."""
    vehicle, drive = context.vehicles[tour.vehicle], context.drive
    visits: list[Visit] = []
    for stop in tour.stops:
        target, windows, stay = context.terms(stop, tour.bank, vehicle, place)
        visits.append((drive(vehicle, place, target)[1], windows, stay))
        place = target
    visits.append((drive(vehicle, place, tour.bank)[1], [ANY_TIME], 0.0))
    return visits


def earliest_times(clock: float, visits: Sequence[Visit], stated: Sequence[float | None] = ()) -> list[float]:
    """When each visit starts: as stated, or else as soon as it may, or else on arrival."""
    times = []
    for (drive, windows, stay), start in zip(visits, stated or [None] * len(visits), strict=True):
        if start is None:
            arrival = clock + drive if drive < math.inf else clock
            start = service_start(arrival, windows)
            start = arrival if start is None else start
        times.append(start)
        clock = start + stay
    return times


def _least_bad(
    starts: Starts, visits: list[Visit], closes: float, pause: DriverBreak | None, placed: int | None
) -> Choice:
    """Where no schedule is valid, one that works too long, or lacks its break, or sets off as soon as is of use."""
    in_time = [*visits[:-1], (visits[-1][0], [(0.0, closes)], 0.0)]
    if choice := choose(starts, in_time, pause, placed):
        return choice
    pause = pause.model_copy(update={"max_work": None}) if pause else None
    if choice := choose(starts, in_time, pause, placed):
        return choice
    if not (choice := choose(starts, in_time, None)):
        drive, windows, _ = visits[0]
        start = min(starts[1], max(starts[0], windows[0][0] - drive))
        choice = choose((start, start, starts[2]), visits, pause, placed) or Choice(start)
    if pause and placed is not None:
        return Choice(choice.start, placed, pause.window[0])
    return choice

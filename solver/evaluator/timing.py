"""Gives a tour its times."""

import math
from collections.abc import Sequence

from solver.evaluator.day import ANY_TIME, Day
from solver.evaluator.records import BREAK, Call, Timetable
from solver.evaluator.schedule import Choice, Starts, Visit, choose, service_start
from solver.model import DriverBreak
from solver.problem.plan import UNLOAD, Tour


def timetable(day: Day, tour: Tour, start: float | None = None) -> Timetable:
    """The tour's best times, from `start` if one is given. Where no times are valid, ones that show why not.

    The driver's break is placed here, unless the tour's stops hold a `BREAK`.
    """
    vehicle, past = day.vehicles[tour.vehicle], day.past(tour.continues)
    underway = day.commitments.tours[tour.continues].underway if tour.continues is not None else None
    if underway and past.end is not None and not tour.stops:
        return Timetable(tour.bank, tour.vehicle, underway.start, past.calls, past.end, tour.continues)

    opens, closes = day.hours(tour.bank, vehicle)
    if underway:
        starts = (underway.start, underway.start, underway.ready - underway.start)
    else:
        starts = (max(opens, day.commitments.now), math.inf, 0.0) if start is None else (start, start, 0.0)
    stops = list(tour.stops)
    visits = visits_of(day, tour, underway.place if underway else tour.bank)
    pause = None if BREAK in stops or (underway and underway.had_break) else vehicle.driver_break
    choice = _least_bad(starts, visits, closes, pause)
    if pause and choice.break_before is not None:
        stops.insert(choice.break_before, BREAK)
        visits.insert(choice.break_before, (0.0, [pause.window], pause.duration))
    *times, end = earliest_times(choice.start + starts[2], visits)
    calls = [*past.before(more=bool(tour.stops)), *map(Call, stops, times)]
    return Timetable(tour.bank, tour.vehicle, choice.start, calls, end, tour.continues)


def tidy(stops: Sequence[int], loaded: bool) -> tuple[int, ...]:
    """Without the unloads that have nothing to unload, or no trip after them."""
    kept = [stop for i, stop in enumerate(stops) if stop != UNLOAD or (stops[i - 1] != UNLOAD if i else loaded)]
    return tuple(kept[:-1] if kept and kept[-1] == UNLOAD else kept)


def visits_of(day: Day, tour: Tour, place: int) -> list[Visit]:
    """One for each stop, and one for the return."""
    vehicle, drive = day.vehicles[tour.vehicle], day.travel.drive
    visits: list[Visit] = []
    for stop in tour.stops:
        target, windows, stay = day.terms(stop, tour.bank, vehicle, place)
        visits.append((drive(place, target)[1] / vehicle.speed_factor, windows, stay))
        place = target
    visits.append((drive(place, tour.bank)[1] / vehicle.speed_factor, [ANY_TIME], 0.0))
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


def _least_bad(starts: Starts, visits: list[Visit], closes: float, pause: DriverBreak | None) -> Choice:
    """Where no schedule is valid, one without the break, or else one that sets off as soon as is of any use."""
    in_time = [*visits[:-1], (visits[-1][0], [(0.0, closes)], 0.0)]
    choice = choose(starts, in_time, pause) or choose(starts, in_time, None)
    if choice:
        return choice
    drive, windows, _ = visits[0]
    start = min(starts[1], max(starts[0], windows[0][0] - drive))
    first = (start, start, starts[2])
    return choose(first, visits, pause) or Choice(start, None)

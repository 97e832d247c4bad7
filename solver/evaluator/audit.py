"""The rules that no single route can be checked against."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.evaluator.attendance import Attendance
from solver.evaluator.context import Context
from solver.evaluator.receipts import Receipts
from solver.evaluator.records import Drop, Rule, Timetable, Violation, drop_offs_of, exceeds
from solver.evaluator.replay import Driven
from solver.model.fields import clock, figure
from solver.problem.plan import EarlierTour


def audit(
    context: Context, routes: Sequence[Driven], drop_offs: Sequence[Drop], receipts: Receipts, attendance: Attendance
) -> list[Violation]:
    return [
        *(replace(v, path=f"routes[{i}]{v.path}") for i, driven in enumerate(routes) for v in driven.violations),
        *attendance.violations,
        *_site_capacities(context, receipts),
        *_vehicle_counts(context, [driven.timetable for driven in routes]),
        *_earlier_tours(context, routes),
        *_told_banks(context, drop_offs),
    ]


def drop_off_violations(context: Context, resident: int, bank: int, distance: float) -> Iterator[Violation]:
    """Their paths are left empty."""
    name, bank_id = context.residents[resident].id, context.banks[bank].id
    reach = context.instance.self_delivery.max_distance
    if context.residents[resident].service == "pickup":
        yield Violation("service", "", f"{name} must be picked up, but is sent to bank {bank_id}")
    if distance == math.inf:
        yield Violation("no_way", "", f"there is no way from {name} to bank {bank_id}")
    elif reach is not None and exceeds(distance, reach):
        message = f"{name} is {figure(distance)} from bank {bank_id}, beyond the range of {figure(reach)}"
        yield Violation("max_distance", "", message)


def _site_capacities(context: Context, receipts: Receipts) -> Iterator[Violation]:
    for site, day, (_, held, limit) in receipts.excesses():
        message = context.dated(day, f"{context.site_name(site)} receives {held}, over its capacity of {limit}")
        rule: Rule = "bank_capacity" if site < len(context.banks) else "dump_capacity"
        yield Violation(rule, context.site_path(site), message)


def _vehicle_counts(context: Context, timetables: Sequence[Timetable]) -> Iterator[Violation]:
    continued, tours = {timetable.continues for timetable in timetables}, context.commitments.tours
    withdrawn = Counter(_fleet(tour) for i, tour in enumerate(tours) if tour.closed and i not in continued)
    for (day, bank, index), used in Counter(map(_fleet, timetables)).items():
        vehicle = context.vehicles[index]
        if used > (available := vehicle.count - withdrawn[day, bank, index]):
            message = f"bank {context.banks[bank].id} sends out {used} of {vehicle.id}, but has {available} in service"
            yield Violation("vehicle_count", "routes", context.dated(day, message))


def _fleet(route: Timetable | EarlierTour) -> tuple[int, int, int]:
    return route.day, route.bank, route.vehicle


def _earlier_tours(context: Context, routes: Sequence[Driven]) -> Iterator[Violation]:
    tours, continued = context.commitments.tours, set()
    for i, driven in enumerate(routes):
        if (k := driven.timetable.continues) is None:
            continue
        if k in continued or _fleet(driven.timetable) != _fleet(tours[k]):
            message = "an earlier route goes on in one route, with the same vehicle, bank and day"
            yield Violation("earlier_route", f"routes[{i}].earlier_route", message)
        continued.add(k)
        yield from _kept_tour(context, tours[k], driven, f"routes[{i}]")
    for k, tour in enumerate(tours):
        if k not in continued and tour.underway:
            yield Violation("made_stop", "routes", f"{_name(context, tour)} has set off, but no route goes on with it")
        if k not in continued:
            yield from _locks(context, tour, [], "routes")


def _kept_tour(context: Context, tour: EarlierTour, driven: Driven, path: str) -> Iterator[Violation]:
    timetable, past = driven.timetable, context.past(driven.timetable.continues)
    settled = past.before(more=len(timetable.calls) > len(past.calls))
    if tour.underway and _differ(timetable.start, tour.underway.start):
        yield Violation("made_stop", f"{path}.start", f"{_name(context, tour)} set off at {clock(tour.underway.start)}")
    for j, made in enumerate(settled):
        call = timetable.calls[j] if j < len(timetable.calls) else None
        if call is None or call.stop != made.stop or _differ(call.start, made.start):
            message = f"this stop of {_name(context, tour)}, at {clock(made.start)}, can no longer be changed"
            yield Violation("made_stop", f"{path}.stops[{j}]", message)
            break
    if tour.closed and any(call.stop >= 0 for call in timetable.calls[len(past.calls) :]):
        if past.end is None and (not tour.underway or tour.underway.trips_left > 0):
            yield Violation("out_of_service", path, f"{_name(context, tour)} is out of service")
        else:
            yield Violation("made_stop", path, f"{_name(context, tour)} has set off for home, and its day is over")
    yield from _locks(context, tour, driven.pickups, path)


def _locks(context: Context, tour: EarlierTour, pickups: Sequence[int], path: str) -> Iterator[Violation]:
    locked = context.commitments.locked
    wanted = [stop for stop in tour.rest if stop in locked]
    if wanted != [stop for stop in pickups if stop in locked and stop not in tour.made]:
        names = ", ".join(context.residents[stop].id for stop in wanted) or "nobody"
        yield Violation("locked", path, f"the locked stops of {_name(context, tour)} are, in this order: {names}")


def _told_banks(context: Context, drop_offs: Sequence[Drop]) -> Iterator[Violation]:
    if not context.revision:
        return
    told, sent = set(drop_offs_of(context.commitments.daily_drop_offs)), set(drop_offs)
    for day, resident, bank in sorted(told - sent):
        message = f"{context.residents[resident].id} has been told to go to bank {context.banks[bank].id}"
        yield Violation("told_bank", "self_deliveries", context.dated(day, message))
    for day, resident, _ in sorted(sent - told):
        if day < context.commitments.day:
            message = f"{context.residents[resident].id} is sent to a bank on {context.days[day]}, which is over"
            yield Violation("in_the_past", "self_deliveries", message)


def _differ(time: float, other: float) -> bool:
    return exceeds(time, other) or exceeds(other, time)


def _name(context: Context, tour: EarlierTour) -> str:
    return f"{context.vehicles[tour.vehicle].id} of bank {context.banks[tour.bank].id}"

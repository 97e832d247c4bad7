"""The rules that no single route can be checked against."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from solver.evaluator.day import Day
from solver.evaluator.records import Timetable, Violation, exceeds
from solver.evaluator.replay import Driven
from solver.model.fields import clock, figure
from solver.problem.plan import EarlierTour

DropOffs = Sequence[tuple[int, int]]
"""Residents and their banks."""


def audit(day: Day, routes: Sequence[Driven], drop_offs: DropOffs, loads: Mapping[int, float]) -> list[Violation]:
    return [
        *(replace(v, path=f"routes[{i}]{v.path}") for i, driven in enumerate(routes) for v in driven.violations),
        *_repeated_residents(day, routes, drop_offs),
        *_bank_capacities(day, loads),
        *_vehicle_counts(day, [driven.timetable for driven in routes]),
        *_earlier_tours(day, routes),
        *_told_banks(day, drop_offs),
    ]


def drop_off_violations(day: Day, resident: int, bank: int, distance: float) -> Iterator[Violation]:
    """Their paths are left empty."""
    name, bank_id, reach = day.residents[resident].id, day.banks[bank].id, day.instance.self_delivery.max_distance
    if day.residents[resident].service == "pickup":
        yield Violation("service", "", f"{name} must be picked up, but is sent to bank {bank_id}")
    if distance == math.inf:
        yield Violation("no_way", "", f"there is no way from {name} to bank {bank_id}")
    elif reach is not None and exceeds(distance, reach):
        message = f"{name} is {figure(distance)} from bank {bank_id}, beyond the range of {figure(reach)}"
        yield Violation("max_distance", "", message)


def _repeated_residents(day: Day, routes: Sequence[Driven], drop_offs: DropOffs) -> Iterator[Violation]:
    served = [resident for driven in routes for resident in driven.pickups] + [resident for resident, _ in drop_offs]
    if len(set(served)) < len(served):
        for resident, count in Counter(served).items():
            if count > 1:
                yield Violation("repeated_resident", "", f"{day.residents[resident].id} is served {count} times")


def _bank_capacities(day: Day, loads: Mapping[int, float]) -> Iterator[Violation]:
    for i, load in sorted(loads.items()):
        bank = day.banks[i]
        if bank.capacity is not None and exceeds(load, bank.capacity):
            message = f"bank {bank.id} receives {figure(load)}, over its capacity of {figure(bank.capacity)}"
            yield Violation("bank_capacity", f"banks[{i}]", message)


def _vehicle_counts(day: Day, timetables: Sequence[Timetable]) -> Iterator[Violation]:
    continued = {timetable.continues for timetable in timetables}
    tours = day.commitments.tours
    withdrawn = Counter((tour.bank, tour.vehicle) for i, tour in enumerate(tours) if tour.closed and i not in continued)
    for (bank, index), used in Counter((timetable.bank, timetable.vehicle) for timetable in timetables).items():
        vehicle = day.vehicles[index]
        if used > (available := vehicle.count - withdrawn[bank, index]):
            message = f"bank {day.banks[bank].id} sends out {used} of {vehicle.id}, but has {available} in service"
            yield Violation("vehicle_count", "routes", message)


def _earlier_tours(day: Day, routes: Sequence[Driven]) -> Iterator[Violation]:
    tours, continued = day.commitments.tours, set()
    for i, driven in enumerate(routes):
        if (k := driven.timetable.continues) is None:
            continue
        if k in continued or (driven.timetable.bank, driven.timetable.vehicle) != (tours[k].bank, tours[k].vehicle):
            message = "an earlier route goes on in one route, with the same vehicle and bank"
            yield Violation("earlier_route", f"routes[{i}].earlier_route", message)
        continued.add(k)
        yield from _kept_tour(day, tours[k], driven, f"routes[{i}]")
    for k, tour in enumerate(tours):
        if k not in continued and tour.underway:
            yield Violation("made_stop", "routes", f"{_name(day, tour)} has set off, but no route goes on with it")
        if k not in continued:
            yield from _locks(day, tour, [], "routes")


def _kept_tour(day: Day, tour: EarlierTour, driven: Driven, path: str) -> Iterator[Violation]:
    timetable, past = driven.timetable, day.past(driven.timetable.continues)
    settled = past.before(more=len(timetable.calls) > len(past.calls))
    if tour.underway and _differ(timetable.start, tour.underway.start):
        yield Violation("made_stop", f"{path}.start", f"{_name(day, tour)} set off at {clock(tour.underway.start)}")
    for j, made in enumerate(settled):
        call = timetable.calls[j] if j < len(timetable.calls) else None
        if call is None or call.stop != made.stop or _differ(call.start, made.start):
            message = f"this stop of {_name(day, tour)}, at {clock(made.start)}, can no longer be changed"
            yield Violation("made_stop", f"{path}.stops[{j}]", message)
            break
    if tour.closed and any(call.stop >= 0 for call in timetable.calls[len(past.calls) :]):
        if past.end is None:
            yield Violation("out_of_service", path, f"{_name(day, tour)} is out of service")
        else:
            yield Violation("made_stop", path, f"{_name(day, tour)} has set off for home, and its day is over")
    yield from _locks(day, tour, driven.pickups, path)


def _locks(day: Day, tour: EarlierTour, pickups: Sequence[int], path: str) -> Iterator[Violation]:
    locked = day.commitments.locked
    wanted = [stop for stop in tour.rest if stop in locked]
    if wanted != [stop for stop in pickups if stop in locked and stop not in tour.made]:
        names = ", ".join(day.residents[stop].id for stop in wanted) or "nobody"
        yield Violation("locked", path, f"the locked stops of {_name(day, tour)} are, in this order: {names}")


def _told_banks(day: Day, drop_offs: DropOffs) -> Iterator[Violation]:
    sent = dict(drop_offs) if day.commitments.drop_offs else {}
    for resident, bank in day.commitments.drop_offs.items():
        if sent.get(resident) != bank:
            message = f"{day.residents[resident].id} has been told to go to bank {day.banks[bank].id}"
            yield Violation("told_bank", "self_deliveries", message)


def _differ(time: float, other: float) -> bool:
    return exceeds(time, other) or exceeds(other, time)


def _name(day: Day, tour: EarlierTour) -> str:
    return f"{day.vehicles[tour.vehicle].id} of bank {day.banks[tour.bank].id}"

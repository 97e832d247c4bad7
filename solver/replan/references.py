"""Whom and what the terms of a re-plan refer to."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from solver.errors import Fault
from solver.evaluator.context import Context
from solver.evaluator.records import BREAK, stop_at
from solver.model import Instance
from solver.model.faults import shown
from solver.model.user_plan import OutOfService, Replan, StatedSolution, StatedStop
from solver.solution import Assignment


@dataclass
class Withdrawn:
    """The vehicles that are out of service."""

    routes: set[int] = field(default_factory=set)
    idle: list[tuple[str, str, str | None]] = field(default_factory=list)
    """The bank, type and day of each that had no route."""
    faults: list[Fault] = field(default_factory=list)


def stop_code(context: Context, stop: StatedStop, bank: int) -> int | None:
    """None for a resident or a site that the instance does not have."""
    if stop.resident is not None:
        return context.resident_index.get(stop.resident)
    if stop.type == "break":
        return BREAK
    site = bank if stop.site is None else context.site_index.get(stop.site)
    return None if site is None else stop_at(site, bank)


def unknown_days(context: Context, solution: StatedSolution) -> Iterator[Fault]:
    for i, route in enumerate(solution.routes):
        yield from unknown_day(context, f"routes[{i}].day", route.day)
    for i, delivery in enumerate(solution.self_deliveries):
        yield from unknown_day(context, f"self_deliveries[{i}].day", delivery.day)


def unknown_day(context: Context, path: str, day: str | None) -> Iterator[Fault]:
    if day in context.day_index:
        return
    if day is None:
        yield Fault(path, "missing", "is required, because the instance has several days")
    elif days := context.instance.days:
        yield Fault(path, "unknown_id", f"there is no day {shown(day)}; the days are {', '.join(days)}")
    else:
        yield Fault(path, "unknown_id", f"there is no day {shown(day)}: the instance lists no days")


def today(instance: Instance, replan: Replan) -> str | None:
    return replan.day or (instance.days[0] if instance.days else None)


def _assignments(replan: Replan, first_day: str | None) -> Iterator[tuple[str, str, Assignment | None]]:
    """The path of each mention of a resident in the earlier solution, their id, and how they were served."""
    solution = replan.solution
    for i, route in enumerate(solution.routes):
        bank, day, vehicle = route.bank, route.day or first_day, route.vehicle
        for j, stop in enumerate(route.stops):
            if stop.resident is not None:
                pickup = Assignment(service="pickup", bank=bank, day=day, vehicle=vehicle, route=i, start=stop.start)
                yield f"routes[{i}].stops[{j}]", stop.resident, pickup
    for i, delivery in enumerate(solution.self_deliveries):
        drop_off = Assignment(service="self_delivery", bank=delivery.bank, day=delivery.day or first_day)
        yield f"self_deliveries[{i}]", delivery.resident, drop_off
    for i, unserved in enumerate(solution.unserved or ()):
        yield f"unserved[{i}]", unserved.resident, None
    for i, skipped in enumerate(solution.skipped or ()):
        yield f"skipped[{i}]", skipped.resident, None


def _clashes(visits: list[Assignment], visit: Assignment | None, several_days: bool) -> bool:
    """Over several days, somebody whose visits were cut short is also listed as unserved."""
    if not visits or not several_days:
        return True
    return visit is not None and any(it.day == visit.day or it.service != visit.service for it in visits)


def read_before(instance: Instance, replan: Replan, faults: list[Fault]) -> dict[str, list[Assignment]]:
    """The visits that each resident had. Adds to `faults` those who are named twice, or locked without cause."""
    before: dict[str, list[Assignment]] = {}
    for path, resident, assignment in _assignments(replan, instance.days[0] if instance.days else None):
        if resident in before and _clashes(before[resident], assignment, instance.day_count > 1):
            message = f'"{resident}" appears more than once in the earlier solution'
            faults.append(Fault(f"replan.solution.{path}.resident", "duplicate_id", message))
        before.setdefault(resident, []).extend([assignment] if assignment else [])
    known = {resident.id for resident in instance.residents}
    for name, keys in ("locked", replan.locked), ("released", replan.released):
        for i, key in enumerate(keys):
            if key not in known:
                faults.append(Fault(f"replan.{name}[{i}]", "unknown_id", f'there is no resident "{key}"'))
            elif name == "locked" and not before.get(key):
                message = f'"{key}" is not served in the earlier solution, so there is nothing to keep'
                faults.append(Fault(f"replan.locked[{i}]", "not_in_plan", message))
    return before


def withdrawn(instance: Instance, replan: Replan) -> Withdrawn:
    found, routes = Withdrawn(), replan.solution.routes
    found.routes = {entry.route for entry in replan.out_of_service if entry.route is not None}
    for i, entry in enumerate(replan.out_of_service):
        if entry.route is None:
            message = _withdraw_by_type(instance, replan, entry, found)
        elif entry.route >= len(routes):
            message = f"there is no route {entry.route}: the earlier solution has {len(routes)}, numbered from 0"
        else:
            route = routes[entry.route]
            agrees = entry.vehicle in (None, route.vehicle) and entry.bank in (None, route.bank)
            message = None if agrees else f"route {entry.route} is driven by {route.vehicle} of bank {route.bank}"
            if entry.day and route.day not in (None, entry.day):
                message = f"route {entry.route} is on {route.day}"
        if message:
            found.faults.append(Fault(f"replan.out_of_service[{i}]", "unknown_vehicle", message))
    return found


def _withdraw_by_type(instance: Instance, replan: Replan, entry: OutOfService, found: Withdrawn) -> str | None:
    """Returns what is wrong with the entry, if anything."""
    vehicle = next((vehicle for vehicle in instance.vehicles if vehicle.id == entry.vehicle), None)
    if vehicle is None:
        return f'there is no vehicle "{entry.vehicle}"' if entry.vehicle else "must name a route, or a vehicle"
    bank = entry.bank or vehicle.bank or (instance.banks[0].id if len(instance.banks) == 1 else None)
    if bank is None:
        return f"every bank has {vehicle.id}, so name the bank too"
    if vehicle.bank not in (None, bank) or all(other.id != bank for other in instance.banks):
        return f'there is no bank "{bank}" with {vehicle.id}'
    day = entry.day or today(instance, replan)
    fleet, routes = (bank, vehicle.id, day), replan.solution.routes
    driving = {i for i, route in enumerate(routes) if (route.bank, route.vehicle, route.day or day) == fleet}
    if len(driving) + Counter(found.idle)[fleet] < vehicle.count:
        found.idle.append(fleet)
    elif len(left := sorted(driving - found.routes)) == 1:
        found.routes.update(left)
    elif left:
        return f"each {vehicle.id} of bank {bank} has a route, so name one of the routes {left}"
    else:
        return f"bank {bank} has no {vehicle.id} left in service"
    return None

"""Whom and what the terms of a re-plan refer to."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from solver.errors import Fault
from solver.model import Instance
from solver.model.user_plan import OutOfService, Replan
from solver.solution import Assignment


@dataclass
class Withdrawn:
    """The vehicles that are out of service."""

    routes: set[int] = field(default_factory=set)
    idle: list[tuple[str, str]] = field(default_factory=list)
    """The bank and type of each that had no route."""
    faults: list[Fault] = field(default_factory=list)


def _assignments(replan: Replan) -> Iterator[tuple[str, str, Assignment | None]]:
    """The path of each mention of a resident in the earlier solution, their id, and how they were served."""
    solution = replan.solution
    for i, route in enumerate(solution.routes):
        for j, stop in enumerate(route.stops):
            if stop.resident is not None:
                pickup = Assignment(service="pickup", bank=route.bank, vehicle=route.vehicle, route=i, start=stop.start)
                yield f"routes[{i}].stops[{j}]", stop.resident, pickup
    for i, delivery in enumerate(solution.self_deliveries):
        yield f"self_deliveries[{i}]", delivery.resident, Assignment(service="self_delivery", bank=delivery.bank)
    for i, unserved in enumerate(solution.unserved or ()):
        yield f"unserved[{i}]", unserved.resident, None


def read_before(instance: Instance, replan: Replan, faults: list[Fault]) -> dict[str, Assignment | None]:
    """How each resident was served. Adds to `faults` those who are named twice, or locked without cause."""
    before: dict[str, Assignment | None] = {}
    for path, resident, assignment in _assignments(replan):
        if resident in before:
            message = f'"{resident}" appears more than once in the earlier solution'
            faults.append(Fault(f"replan.solution.{path}.resident", "duplicate_id", message))
        before[resident] = assignment
    known = {resident.id for resident in instance.residents}
    for name, keys in ("locked", replan.locked), ("released", replan.released):
        for i, key in enumerate(keys):
            if key not in known:
                faults.append(Fault(f"replan.{name}[{i}]", "unknown_id", f'there is no resident "{key}"'))
            elif name == "locked" and before.get(key) is None:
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
    fleet = (bank, vehicle.id)
    driving = {i for i, route in enumerate(replan.solution.routes) if (route.bank, route.vehicle) == fleet}
    if len(driving) + Counter(found.idle)[fleet] < vehicle.count:
        found.idle.append(fleet)
    elif len(left := sorted(driving - found.routes)) == 1:
        found.routes.update(left)
    elif left:
        return f"each {vehicle.id} of bank {bank} has a route, so name one of the routes {left}"
    else:
        return f"bank {bank} has no {vehicle.id} left in service"
    return None

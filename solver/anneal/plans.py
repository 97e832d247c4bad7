"""Between the problem's plans and the kernels' numbering."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.anneal.kernels.records import DROP_OFF, NONE
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.problem.plan import UNLOAD, Plan, Tour, site_of, unload_at


def plan_of(layout: Layout, solution: SolutionArrays) -> Plan:
    city, calls, bounds = layout.city, solution.calls, solution.bounds.tolist()
    unloads = np.where(~calls == city.vehicles.bank[solution.routes_of_calls], UNLOAD, unload_at(0) - ~calls)
    stops = np.where(calls < 0, unloads, city.visits.resident[calls.clip(0)]).tolist()
    tours = []
    for route in np.flatnonzero((solution.sizes > 0) | city.vehicles.underway).tolist():
        slot, own = layout.slots[route], tuple(stops[bounds[route] : bounds[route + 1]])
        tours.append(Tour(slot.fleet.bank, slot.fleet.vehicle, own, slot.continues, slot.day))
    told, daily = layout.problem.commitments.daily_drop_offs, []
    for day, route_of in enumerate(solution.route_of.reshape(city.facts.days, -1)):
        dropping = np.flatnonzero(route_of <= DROP_OFF)
        drop_offs = dict(zip(dropping.tolist(), (DROP_OFF - route_of[dropping]).tolist(), strict=True))
        daily.append({**(told[day] if day < len(told) else {}), **drop_offs})
    return Plan(tuple(tours), daily[0], tuple(daily[1:]))


def starting_solution(layout: Layout) -> SolutionArrays:
    """The problem's own start, or else what is left of the earlier plan. It may break rules."""
    earlier = enumerate(layout.problem.commitments.tours)
    rests = tuple(Tour(tour.bank, tour.vehicle, tour.rest, i, tour.day) for i, tour in earlier)
    return arrays_of(layout, layout.problem.start or Plan(rests))


def arrays_of(layout: Layout, plan: Plan) -> SolutionArrays:
    """Leaves out what the layout has no place for."""
    vacant: dict[tuple[int, int, int | None, int], list[int]] = {}
    for route, slot in reversed(list(enumerate(layout.slots if plan.tours else ()))):
        vacant.setdefault((slot.fleet.bank, slot.fleet.vehicle, slot.continues, slot.day), []).append(route)
    routes = {}
    for tour in plan.tours:
        if candidates := vacant.get((tour.bank, tour.vehicle, tour.continues, tour.day)):
            route = candidates.pop()
            routes[route] = list(_calls(layout, route, tour.stops))
    banks, told = layout.city.drop_offs.id, layout.problem.commitments.daily_drop_offs
    drop_offs = {
        day * len(layout.free) + who: bank
        for day, own in enumerate(plan.daily_drop_offs)
        for who, bank in own.items()
        if layout.free[who] and bank in banks[who] and not (day < len(told) and who in told[day])
    }
    return SolutionArrays.of(layout, routes, drop_offs).consistent(layout.city)


def _calls(layout: Layout, route: int, stops: Sequence[int]) -> Iterator[int]:
    """Leaves out those whom the vehicle may not serve, and meets each of the others in the first window it can."""
    city, problem = layout.city, layout.problem
    vehicle, visits, residents = city.vehicles[route], city.visits, np.clip(np.array(stops, np.int64), 0, None)
    allowed = (layout.free[residents] & city.stops.may_pick_up[residents]).tolist() if len(layout.free) else []
    admitted = city.admits[city.stops.access[residents], vehicle.kind].tolist() if allowed else []
    geography, has_choices = (
        problem.geography.for_vehicle(layout.slots[route].fleet.spec),
        len(layout.residents.visits) > len(layout.free),
    )
    clock, place = layout.blank.segments[vehicle.head].upto.finish, int(layout.setting.garage.starts[route])
    for i, stop in enumerate(stops):
        site = site_of(stop, int(vehicle.bank))
        if site is None and not (allowed[i] and admitted[i]):
            continue
        visit = stop if site is None else int(city.sites[site].visit)
        if has_choices:
            previous, place = place, int(city.points[visit].place)
            clock += vehicle.slowness * float(geography.duration(previous, place))
            choices = [visit]
            while site is None and visits[choices[-1]].other != NONE:
                choices.append(int(visits[choices[-1]].other))
            visit = min(choices, key=lambda choice: (max(clock - visits[choice].late, 0), visits[choice].early))
            clock = max(clock, visits[visit].early) + visits[visit].stay
        yield visit if site is None else ~site

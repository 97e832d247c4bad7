"""Sets any two plans side by side: their totals, and who is served otherwise."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence

from pydantic import BaseModel, ConfigDict

from solver.replan.crews import Crew
from solver.solution import Assignment, Change, ChangeKind, Solution

_Visits = dict[str, list[Assignment]]


class _Part(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Totals(_Part):
    cost: float
    distance: float
    hours: float
    """From each route's start to its end."""
    vehicles: int
    """On the busiest day."""
    co2: float | None
    """Null unless a vehicle has `co2_per_distance`."""
    served: int
    unserved: int


class Comparison(_Part):
    before: Totals
    after: Totals
    saving: Totals
    """`before` minus `after`."""
    changes: list[Change]
    """One for each resident who is served otherwise. A mere change of time is not listed."""
    out_of_service: list[int]
    """The routes of `before` whose vehicles have since been taken out of service."""


def compare(
    before: Solution, after: Solution, crews_before: Sequence[Crew] = (), crews_after: Sequence[Crew] = ()
) -> Comparison:
    """Where the plans share no crew, a route counts as the one with which it shares most residents."""
    visits = _visits(before), _visits(after)
    number = {crew.id: i for i, crew in enumerate(crews_before[: len(before.routes)])}
    same = {i: number[crew.id] for i, crew in enumerate(crews_after) if crew.id in number}
    out = [j for i, j in same.items() if crews_after[i].out_of_service and not crews_before[j].out_of_service]
    first, second = _totals(before, visits[0]), _totals(after, visits[1])
    saving = {name: None if None in (old, new := getattr(second, name)) else old - new for name, old in first}
    return Comparison(
        before=first,
        after=second,
        saving=Totals.model_validate(saving),
        changes=list(_changes(*visits, same or _by_overlap(*visits))),
        out_of_service=sorted(out),
    )


def _totals(solution: Solution, visits: _Visits) -> Totals:
    routes = solution.routes
    return Totals(
        cost=solution.cost.total,
        distance=math.fsum(route.distance for route in routes),
        hours=math.fsum(route.end - route.start for route in routes) / 60,
        vehicles=max(Counter(route.day for route in routes).values(), default=0),
        co2=solution.co2,
        served=sum(map(bool, visits.values())),
        unserved=len(solution.unserved),
    )


def _visits(solution: Solution) -> _Visits:
    visits: _Visits = {left.resident: [] for left in (*solution.unserved, *(solution.skipped or ()))}
    for i, route in enumerate(solution.routes):
        pickup = Assignment(service="pickup", bank=route.bank, vehicle=route.vehicle, route=i, day=route.day)
        for stop in route.stops:
            if stop.resident is not None:
                visits.setdefault(stop.resident, []).append(pickup)
    for each in solution.self_deliveries:
        visits.setdefault(each.resident, []).append(Assignment(service="self_delivery", bank=each.bank, day=each.day))
    return visits


def _by_overlap(before: _Visits, after: _Visits) -> dict[int, int]:
    shared = Counter(
        (new.route, old.route)
        for resident, visits in after.items()
        for new in visits
        for old in before.get(resident, ())
        if new.route is not None and old.route is not None and (new.bank, new.day) == (old.bank, old.day)
    )
    same: dict[int, int] = {}
    taken = set()
    for (new_route, old_route), _ in shared.most_common():
        if new_route not in same and old_route not in taken:
            same[new_route] = old_route
            taken.add(old_route)
    return same


def _changes(before: _Visits, after: _Visits, same: Mapping[int, int]) -> Iterator[Change]:
    def key(visit: Assignment, route: int | None) -> Hashable:
        return visit.service, visit.day, visit.bank, route

    for resident in after | before:
        old = {key(visit, visit.route): visit for visit in before.get(resident, ())}
        new = {key(v, None if v.route is None else same.get(v.route)): v for v in after.get(resident, ())}
        kind: ChangeKind
        if resident not in before or resident not in after:
            kind = "added" if resident in after else "cancelled"
        elif old.keys() == new.keys():
            continue
        else:
            kind = "moved" if old and new else "now_served" if new else "now_unserved"
        was, has = (
            next((v for k, v in one.items() if k not in other), None) for one, other in ((old, new), (new, old))
        )
        yield Change(resident=resident, kind=kind, before=was, after=has)

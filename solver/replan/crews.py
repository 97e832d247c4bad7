"""Tells which vehicle is which across the revisions of a day, whose routes are numbered afresh each time."""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

from solver.model import Instance
from solver.replan.references import withdrawn
from solver.solution import Solution


class Crew(NamedTuple):
    """One vehicle and its people, on one day."""

    id: str
    bank: str
    vehicle: str
    day: str | None
    out_of_service: bool = False


def crews_of(solution: Solution, plan_id: str, earlier: Sequence[Crew] = ()) -> list[Crew]:
    """One for each route, in order, and then those of the `earlier` plan that are left without a route.

    A route that continues no earlier one goes to such a crew if there is one of its kind, and else to a new one.
    """
    continued = {route.earlier_route for route in solution.routes}
    idle: defaultdict[tuple[str, str, str | None], deque[Crew]] = defaultdict(deque)
    for i, crew in enumerate(earlier):
        if i not in continued and not crew.out_of_service:
            idle[crew.bank, crew.vehicle, crew.day].append(crew)
    crews = []
    for i, route in enumerate(solution.routes):
        kind = route.bank, route.vehicle, route.day
        if earlier and route.earlier_route is not None:
            crews.append(earlier[route.earlier_route])
        else:
            crews.append(idle[kind].popleft() if idle[kind] else Crew(f"{plan_id[:12]}.{i}", *kind))
    driving = set(crews)
    return crews + [crew for crew in earlier if crew not in driving]


def handed_over(crews: Sequence[Crew], revised: Instance) -> list[Crew]:
    """The crews of a plan, with those marked that its revision takes out of service."""
    out = withdrawn(revised, revised.replan).routes if revised.replan else set()
    return [crew._replace(out_of_service=True) if i in out else crew for i, crew in enumerate(crews)]

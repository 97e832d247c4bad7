"""What a re-plan changes for each resident."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from solver.solution import Assignment, Change, ChangeKind, Solution

_NOTICEABLE_MINUTES = 1.0
_Pair = tuple[Assignment | None, Assignment | None]


def changes(before: Mapping[str, Sequence[Assignment]], solution: Solution) -> list[Change]:
    """One for each visit that differs."""
    found, now = [], _assignments(solution)
    for resident, visits in now.items():
        for earlier, later in _paired(before.get(resident, ()), visits):
            if kind := _kind(earlier, later, solution) if resident in before else "added":
                found.append(Change(resident=resident, kind=kind, before=earlier, after=later))
    for resident, cancelled in before.items():
        if resident not in now:
            found += [Change(resident=resident, kind="cancelled", before=visit) for visit, _ in _paired(cancelled, ())]
    return found


def _assignments(solution: Solution) -> dict[str, list[Assignment]]:
    visits = defaultdict(list)
    for i, route in enumerate(solution.routes):
        bank, day, vehicle = route.bank, route.day, route.vehicle
        for stop in route.stops:
            if stop.resident is not None:
                pickup = Assignment(service="pickup", bank=bank, day=day, vehicle=vehicle, route=i, start=stop.start)
                visits[stop.resident].append(pickup)
    for drop in solution.self_deliveries:
        visits[drop.resident].append(Assignment(service="self_delivery", bank=drop.bank, day=drop.day))
    for key in (*(it.resident for it in solution.unserved), *(it.resident for it in solution.skipped or ())):
        visits.setdefault(key, [])
    return visits


def _paired(before: Sequence[Assignment], after: Sequence[Assignment]) -> Iterator[_Pair]:
    """Visits on the same day, then the others in order. Somebody who has none gets one empty pair."""
    earlier, later = {visit.day: visit for visit in before}, {visit.day: visit for visit in after}
    for day in [day for day in earlier if day in later]:
        yield earlier.pop(day), later.pop(day)
    yield from zip_longest(earlier.values(), later.values()) if before or after else [(None, None)]


def _kind(before: Assignment | None, after: Assignment | None, solution: Solution) -> ChangeKind | None:
    if before is None or after is None:
        return "now_served" if after else "now_unserved" if before else None
    earlier_route = None if after.route is None else solution.routes[after.route].earlier_route
    if (before.service, before.bank, before.day, before.route) != (after.service, after.bank, after.day, earlier_route):
        return "moved"
    if before.start is None or after.start is None or abs(before.start - after.start) < _NOTICEABLE_MINUTES:
        return None
    return "retimed"

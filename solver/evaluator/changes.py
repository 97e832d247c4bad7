"""What a re-plan changes for each resident."""

from collections.abc import Iterator, Mapping

from solver.solution import Assignment, Change, ChangeKind, Solution

_NOTICEABLE_MINUTES = 1.0


def changes(before: Mapping[str, Assignment | None], solution: Solution) -> list[Change]:
    cancelled = dict(before)
    found = []
    for resident, after, earlier_route in _assignments(solution):
        earlier = cancelled.pop(resident, None)
        if kind := _kind(earlier, after, earlier_route) if resident in before else "added":
            found.append(Change(resident=resident, kind=kind, before=earlier, after=after))
    return found + [Change(resident=key, kind="cancelled", before=earlier) for key, earlier in cancelled.items()]


def _assignments(solution: Solution) -> Iterator[tuple[str, Assignment | None, int | None]]:
    for i, route in enumerate(solution.routes):
        for stop in route.stops:
            if stop.resident is not None:
                pickup = Assignment(service="pickup", bank=route.bank, vehicle=route.vehicle, route=i, start=stop.start)
                yield stop.resident, pickup, route.earlier_route
    for delivery in solution.self_deliveries:
        yield delivery.resident, Assignment(service="self_delivery", bank=delivery.bank), None
    for unserved in solution.unserved:
        yield unserved.resident, None, None


def _kind(before: Assignment | None, after: Assignment | None, earlier_route: int | None) -> ChangeKind | None:
    if before is None or after is None:
        return "now_served" if after else "now_unserved" if before else None
    if (before.service, before.bank, before.route) != (after.service, after.bank, earlier_route):
        return "moved"
    if before.start is None or after.start is None or abs(before.start - after.start) < _NOTICEABLE_MINUTES:
        return None
    return "retimed"

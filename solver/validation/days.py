"""Checks of the days that residents and vehicles name against the instance's, on loaded JSON."""

from collections.abc import Iterator

from solver.errors import Fault
from solver.model.faults import printable, shown
from solver.model.fields import MAX_DAYS
from solver.validation.loaded import Json, as_id, as_list, entries


def day_faults(data: Json) -> Iterator[Fault]:
    listed = data.get("days")
    if not isinstance(listed, list | tuple | None) or len(as_list(listed)) > MAX_DAYS:
        return
    days = [key for day in as_list(listed) if (key := as_id(day))]
    yield from _name_faults("days", listed, days)
    for i, vehicle in entries(data, "vehicles"):
        yield from _name_faults(f"vehicles[{i}].days", vehicle.get("days"), days)
    for i, resident in entries(data, "residents"):
        if "visits" in resident or "day_patterns" in resident:
            yield from _visit_faults(f"residents[{i}]", resident, days)


def _name_faults(path: str, names: object, days: list[str]) -> Iterator[Fault]:
    seen = set()
    for i, key in enumerate(map(as_id, as_list(names))):
        if key and not days:
            yield Fault(f"{path}[{i}]", "unknown_id", f"there is no day {shown(key)}: the instance lists no days")
        elif key and key not in days:
            listing = ", ".join(map(printable, days))
            yield Fault(f"{path}[{i}]", "unknown_id", f"there is no day {shown(key)}; the days are {listing}")
        elif key and key in seen:
            yield Fault(f"{path}[{i}]", "duplicate_id", f"the day {shown(key)} is named twice")
        seen.add(key)


def _visit_faults(path: str, resident: Json, days: list[str]) -> Iterator[Fault]:
    given = resident.get("visits")
    visits = int(given) if isinstance(given, int | float) and 1 <= given <= 10**6 and given == int(given) else 1
    if visits > 1 and not days:
        yield Fault(f"{path}.visits", "out_of_range", f"asks for {visits} visits, but the instance lists no days")
    elif visits > max(1, len(days)):
        message = f"asks for {visits} visits, but there are only {len(days)} days, and at most one visit on each"
        yield Fault(f"{path}.visits", "out_of_range", message)
    for j, pattern in enumerate(as_list(resident.get("day_patterns"))):
        yield from _name_faults(f"{path}.day_patterns[{j}]", pattern, days)
        if visits > 1 and len(as_list(pattern)) not in (0, visits):
            message = f"has {len(pattern)} days, but visits is {visits}; make them agree, or leave visits out"
            yield Fault(f"{path}.day_patterns[{j}]", "wrong_size", message)

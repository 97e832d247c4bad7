"""Costs a plan that a user made, and names each rule that it breaks."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from pydantic import BaseModel, ConfigDict

from solver import validation
from solver.errors import Fault, InputError
from solver.evaluator import Evaluator, Violation
from solver.evaluator.context import Context
from solver.evaluator.records import Call, Timetable
from solver.evaluator.replay import replay
from solver.evaluator.schedule import Visit
from solver.evaluator.timing import earliest_times, timetable, visits_of
from solver.model import Instance
from solver.model.faults import shown, under
from solver.model.fields import Model, figure
from solver.model.gc_pause import gc_paused
from solver.model.user_plan import StatedRoute, StatedSolution
from solver.problem.plan import Tour
from solver.replan import revision_of
from solver.replan.references import stop_code, unknown_days
from solver.solution import Solution
from solver.validation import parse_instance, warnings_for


class ReviewRequest(Model):
    instance: Instance
    solution: StatedSolution


class _Envelope(Model):
    """A `ReviewRequest` whose parts are validated apart, so that the faults of both are found."""

    instance: object
    solution: object


class Review(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    valid: bool
    violations: list[Violation]
    solution: Solution
    """The plan with its times, loads and costs, valid or not. A leg with no way through counts as 0."""


def read_request(data: object, parse: Callable[[object], Instance] = parse_instance) -> tuple[Instance, StatedSolution]:
    """Raises one `InputError` for both parts, with paths from the request's top."""
    envelope = validation.parse(_Envelope, data)
    faults: list[Fault] = []
    try:
        instance = parse(envelope.instance)
    except InputError as error:
        faults += under("instance", error.faults)
    try:
        stated = validation.parse(StatedSolution, envelope.solution)
    except InputError as error:
        faults += under("solution", error.faults)
    if faults:
        raise InputError(faults)
    return instance, stated


@gc_paused()
def review(instance: Instance, stated: StatedSolution) -> Review:
    """Stated times are checked, and missing ones chosen. Raises `InputError` for ids that the instance lacks."""
    evaluator = Evaluator(instance, revision_of(instance))
    context = evaluator.context
    if faults := under("solution", [*_unknown_ids(context, stated), *unknown_days(context, stated)]):
        raise InputError(faults)
    routes = [replay(context, _timetable(context, route)) for route in stated.routes]
    days, residents, banks = context.day_index, context.resident_index, context.bank_index
    drop_offs = [(days[drop.day], residents[drop.resident], banks[drop.bank]) for drop in stated.self_deliveries]
    solution, violations = evaluator.assemble(routes, drop_offs)
    violations += _absence_violations(stated, solution)
    solution.warnings = warnings_for(instance) + solution.warnings
    claimed, total = stated.cost.total if stated.cost else None, solution.cost.total
    if claimed is not None and not math.isclose(claimed, total, rel_tol=1e-6, abs_tol=1e-4):
        solution.warnings.append(f"cost.total is stated as {figure(claimed)}, but comes to {figure(total)}.")
    return Review(valid=not violations, violations=violations, solution=solution)


def _unknown_ids(context: Context, stated: StatedSolution) -> Iterator[Fault]:
    indexes = {
        "bank": context.bank_index,
        "vehicle": context.vehicle_index,
        "resident": context.resident_index,
        "site": context.site_index,
    }

    def check(path: str, **keys: str | None) -> Iterator[Fault]:
        for field, key in keys.items():
            if key is not None and key not in indexes[field]:
                yield Fault(f"{path}.{field}", "unknown_id", f"there is no {field} {shown(key)}")

    for i, route in enumerate(stated.routes):
        yield from check(f"routes[{i}]", bank=route.bank, vehicle=route.vehicle)
        for j, stop in enumerate(route.stops):
            yield from check(f"routes[{i}].stops[{j}]", resident=stop.resident, site=stop.site)
    for i, delivery in enumerate(stated.self_deliveries):
        yield from check(f"self_deliveries[{i}]", resident=delivery.resident, bank=delivery.bank)
    for i, unserved in enumerate(stated.unserved or ()):
        yield from check(f"unserved[{i}]", resident=unserved.resident)
    for i, skipped in enumerate(stated.skipped or ()):
        yield from check(f"skipped[{i}]", resident=skipped.resident)


def _timetable(context: Context, route: StatedRoute) -> Timetable:
    bank, vehicle = context.bank_index[route.bank], context.vehicle_index[route.vehicle]
    continues = None
    if context.revision and route.earlier_route is not None:
        continues = context.revision.tour_of_route.get(route.earlier_route)
    stops = tuple(code for stop in route.stops if (code := stop_code(context, stop, bank)) is not None)
    tour = Tour(bank, vehicle, stops, day=context.day_index[route.day])
    past = context.past(continues)
    settled = past.before(more=len(stops) > len(past.calls))
    times = [*(stop.start for stop in route.stops), route.end]
    if all(time is None for time in times) and stops[: len(settled)] == tuple(call.stop for call in settled):
        return timetable(context, replace(tour, stops=stops[len(settled) :], continues=continues), route.start)

    visits = visits_of(context, tour, bank)
    start = route.start if route.start is not None else _implied_start(context, tour, visits, times)
    *starts, end = earliest_times(start, visits, times)
    calls = [Call(code, time, stop.arrival) for code, time, stop in zip(stops, starts, route.stops, strict=True)]
    return Timetable(bank, vehicle, start, calls, end, continues, tour.day)


def _implied_start(context: Context, tour: Tour, visits: list[Visit], times: list[float | None]) -> float:
    """Just in time for a first stop that states its time. Otherwise the best start that misses no stated time."""
    latest = math.inf
    for (drive, _, stay), time in zip(reversed(visits), reversed(times), strict=True):
        latest = (latest - stay if time is None else time) - (drive if drive < math.inf else 0.0)
    return max(0.0, latest if times[0] is not None else min(latest, timetable(context, tour).start))


def _absence_violations(stated: StatedSolution, solution: Solution) -> Iterator[Violation]:
    """A plan that lists its unserved or its skipped residents must list them all, once."""
    absent = dict.fromkeys((entry.resident for entry in solution.unserved), "unserved")
    absent |= dict.fromkeys((entry.resident for entry in solution.skipped or ()), "skipped")
    for name, listing in ("unserved", stated.unserved), ("skipped", stated.skipped):
        if listing is None:
            continue
        left = {key: None for key, part in absent.items() if part == name}
        for i, key in enumerate(entry.resident for entry in listing):
            if absent.get(key, name) != name:
                message = f"{key} belongs in {absent[key]}: skipped is for exactly those with a skip_cost"
                yield Violation("missing_resident", f"{name}[{i}]", message)
            elif key not in left:
                message = f"{key} is listed as {name}, but appears elsewhere too"
                yield Violation("repeated_resident", f"{name}[{i}]", message)
            left.pop(key, None)
        for key in left:
            yield Violation("missing_resident", name, f"{key} is neither served nor listed as {name}")

"""Applies a dispatcher's changes to a solved instance, giving the instance that re-plans it."""

from collections.abc import Iterator
from typing import Any

from pydantic import ConfigDict, Field

from solver.errors import Fault, InputError
from solver.model import Instance, Options, Resident, Travel
from solver.model.faults import parse, shown, under
from solver.model.fields import Id, Model, clock
from solver.model.gc_pause import gc_paused
from solver.model.user_plan import ReplanTerms, StatedSolution
from solver.replan.references import today, withdrawn
from solver.solution import Solution

_Json = dict[str, Any]
_INHERITED = {"now", "day", "move_cost", "keep_drop_offs"}


class ResidentChange(Model):
    """A resident's `id` and any of their other fields. Each replaces the old value; `null` restores the default."""

    model_config = ConfigDict(extra="allow")

    id: Id


class Amendment(ReplanTerms):
    """What has changed since a job was planned. Routes are numbered as in that job's solution.

    If the job was itself a re-plan, its vehicles stay out of service, and `now`, `day`, `locked`, `move_cost` and
    `keep_drop_offs` carry over unless they are given. A later `day` starts at midnight.
    """

    add: list[Resident] = Field(default_factory=list)
    change: list[ResidentChange] = Field(default_factory=list)
    cancel: list[Id] = Field(default_factory=list)
    """Ids of residents."""
    travel: Travel | None = None
    """Replaces the instance's. To add to a matrix, give tables of banks, remaining residents, added ones, dumps."""
    options: Options = Options()
    """Those given replace the job's. The algorithm becomes `anneal`, the one that re-plans."""


@gc_paused()
def amend(instance: Instance, solution: Solution, data: object) -> _Json:
    """The new instance as JSON, for `parse_instance`. `data` is an `Amendment`; its faults raise `InputError`."""
    amendment = parse(Amendment, data)
    amended = instance.model_dump(exclude_defaults=True, exclude={"replan": True, "travel": {"distances", "durations"}})
    residents = {resident["id"]: resident for resident in amended["residents"]}
    faults = [*_change_residents(residents, amendment), *_other_faults(instance, amendment)]
    if faults:
        raise InputError(faults)
    options = instance.options.model_dump(exclude_defaults=True, exclude={"algorithm", "paper"})
    return amended | {
        "travel": _travel(instance, amendment),
        "residents": list(residents.values()),
        "options": options | amendment.options.model_dump(exclude_unset=True),
        "replan": _terms(instance, solution, amendment),
    }


def _change_residents(residents: dict[str, _Json], amendment: Amendment) -> Iterator[Fault]:
    for i, change in enumerate(amendment.change):
        if change.id not in residents:
            yield Fault(f"change[{i}].id", "unknown_id", f"there is no resident {shown(change.id)}")
            continue
        fields = residents[change.id] | (change.model_extra or {})
        changed = {key: value for key, value in fields.items() if value is not None or key not in Resident.model_fields}
        try:
            residents[change.id] = parse(Resident, changed).model_dump(exclude_defaults=True)
        except InputError as error:
            yield from under(f"change[{i}]", error.faults)
    for i, resident in enumerate(amendment.add):
        if resident.id in residents:
            yield Fault(f"add[{i}].id", "duplicate_id", f"there is already a resident {shown(resident.id)}")
        residents[resident.id] = resident.model_dump(exclude_defaults=True)
    for i, key in enumerate(amendment.cancel):
        if residents.pop(key, None) is None:
            yield Fault(f"cancel[{i}]", "unknown_id", f"there is no resident {shown(key)} to cancel")


def _other_faults(instance: Instance, amendment: Amendment) -> Iterator[Fault]:
    if amendment.add and instance.metric == "matrix" and amendment.travel is None:
        yield Fault("travel", "missing", "is required to add residents to a matrix: give the tables that include them")
    if not (earlier := instance.replan):
        return
    days, then = instance.days or [], today(instance, earlier)
    if amendment.day in (None, then):
        if earlier.now is not None and amendment.now is not None and amendment.now < earlier.now:
            yield Fault("now", "out_of_range", f"is before {clock(earlier.now)}, when this plan was made")
    elif then and amendment.day in days[: days.index(then)]:
        yield Fault("day", "out_of_range", f"is before {then}, when this plan was made")


def _travel(instance: Instance, amendment: Amendment) -> _Json:
    travel = amendment.travel or instance.travel
    data = {name: value for name, value in travel if value is not None}
    if amendment.cancel and amendment.travel is None:
        cancelled = set(amendment.cancel)
        places = [i for i, it in enumerate(instance.places) if not (isinstance(it, Resident) and it.id in cancelled)]
        for name in data.keys() & {"distances", "durations"}:
            data[name] = [[data[name][i][j] for j in places] for i in places]
    return data


def _terms(instance: Instance, solution: Solution, amendment: Amendment) -> _Json:
    terms = amendment.model_dump(include=set(ReplanTerms.model_fields), exclude_unset=True, exclude_none=True)
    terms["solution"] = parse(StatedSolution, solution.model_dump()).model_dump(exclude_none=True)
    if not (earlier := instance.replan):
        return terms
    out, cancelled = withdrawn(instance, earlier), set(amendment.cancel)
    still_driving = {
        route.earlier_route: i for i, route in enumerate(solution.routes) if route.earlier_route in out.routes
    }
    parked = [earlier.solution.routes[i] for i in sorted(out.routes.difference(still_driving))]
    banks, vehicles = {bank.id for bank in instance.banks}, {each.id for each in instance.vehicles if each.count}
    idle = out.idle + [
        (route.bank, route.vehicle, route.day) for route in parked if route.bank in banks and route.vehicle in vehicles
    ]
    terms["out_of_service"] = [
        *({"vehicle": vehicle, "bank": bank} | ({"day": day} if day else {}) for bank, vehicle, day in idle),
        *terms.get("out_of_service", ()),
        *({"route": i} for i in still_driving.values()),
    ]
    locked = [key for key in earlier.locked if key not in cancelled]
    inherited = _INHERITED if amendment.day in (None, today(instance, earlier)) else _INHERITED - {"now"}
    return earlier.model_dump(include=inherited, exclude_none=True) | {"locked": locked} | terms

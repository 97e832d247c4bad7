"""Pydantic's findings as faults: a path, a stable code and a sentence that says what to do."""

import difflib
import functools
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from solver.errors import Fault, InputError
from solver.model.gc_pause import gc_paused

_Parsed = TypeVar("_Parsed", bound=BaseModel)

_WORDINGS = {
    "missing": ("missing", "is required"),
    "float_type": ("wrong_type", "must be a number, not {given}"),
    "int_type": ("wrong_type", "must be a whole number, not {given}"),
    "bool_type": ("wrong_type", "must be true or false, not {given}"),
    "string_type": ("wrong_type", "must be a string, not {given}"),
    "list_type": ("wrong_type", "must be a list, not {given}"),
    "dict_type": ("wrong_type", "must be an object, not {given}"),
    "model_type": ("wrong_type", "must be an object, not {given}"),
    "finite_number": ("not_finite", "must be a finite number, not {given}"),
    "greater_than": ("out_of_range", "must be more than {gt:g}, not {given}"),
    "greater_than_equal": ("out_of_range", "must be at least {ge:g}, not {given}"),
    "less_than": ("out_of_range", "must be less than {lt:g}, not {given}"),
    "less_than_equal": ("out_of_range", "must be at most {le:g}, not {given}"),
    "literal_error": ("unknown_value", "must be {expected}, not {given}"),
    "too_short": ("empty", "must not be empty"),
    "string_too_short": ("empty", "must not be empty"),
    "too_long": ("too_long", "may have at most {max_length} entries"),
    "string_too_long": ("too_long", "may have at most {max_length} characters"),
    "string_unicode": ("invalid_text", "has half of a surrogate pair, which is not a character"),
}
_OTHER_NAMES = {
    "amount": "demand weight quantity load size volume kg",
    "banks": "depots",
    "bank": "depot",
    "residents": "customers clients jobs households",
    "vehicles": "fleet vehicle_types",
    "id": "name",
    "lat": "latitude",
    "lon": "lng long longitude",
    "location": "lat lon lng x y latitude longitude coordinates position",
    "service": "type",
    "service_time": "duration service_duration",
    "time_windows": "window windows tw",
    "hours": "time_window time_windows opening_hours",
    "shift": "time_window time_windows hours",
    "count": "number num_available quantity",
    "driver_break": "break breaks",
    "distances": "matrix distance_matrix",
    "time_limit": "timeout max_runtime",
    "dumps": "landfills facilities intermediate_facilities disposal_sites transfer_stations reload_depots",
    "unload_at": "dump dumps landfill landfills facilities reload_depots reloads",
    "unload_time": "service_time service_duration",
    "fee_per_amount": "fee gate_fee tipping_fee",
    "amounts": "demands pickup loads load_demands dimensions materials",
    "capacities": "compartments load_limits",
    "rates": "prices",
    "skip_cost": "prize penalty penalty_cost priority required optional drop_penalty",
    "max_stops": "max_tasks max_jobs max_visits max_activities",
    "max_distance": "range route_distance_limit",
    "max_amount": "max_load daily_capacity",
    "overtime": "max_overtime unit_overtime_cost",
    "max_work": "max_driving_time max_inter_break_duration",
    "longest_route": "balance makespan global_span_cost",
    "days": "horizon periods num_days weekdays working_days",
    "visits": "frequency num_visits",
    "day_patterns": "days patterns combinations visit_combinations schedules",
}
"""What other routing engines call our fields."""
_MOST_HINTS = 1000
_LONGEST_SHOWN = 60


@gc_paused()
def parse(model: type[_Parsed], data: object) -> _Parsed:
    """Validates loaded JSON, raising `InputError` with every field's fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        findings = error.errors(include_url=False)
    raise InputError(_fault(model, finding, number < _MOST_HINTS) for number, finding in enumerate(findings))


def path_of(steps: Iterable[int | str]) -> str:
    parts = (f"[{step}]" if isinstance(step, int) else f".{printable(step)}" for step in steps)
    return "".join(parts).removeprefix(".")


def under(path: str, faults: Iterable[Fault]) -> list[Fault]:
    """The faults of a part, with paths from the top of the whole."""
    return [replace(fault, path=f"{path}.{fault.path}" if fault.path else path) for fault in faults]


def shown(value: object) -> str:
    """A value as its writer would recognise it."""
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, str):
        return printable(json.dumps(value[:_LONGEST_SHOWN], ensure_ascii=False))
    if isinstance(value, int) and abs(value) > 10**30:
        return "a number of over 30 digits"
    return json.dumps(value) if value is None or isinstance(value, int | float) else f"a {type(value).__name__}"


def printable(text: str) -> str:
    text = text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "..."
    return text if text.isprintable() else ascii(text)[1:-1]


def _fault(model: type[BaseModel], finding: Mapping[str, Any], with_hint: bool) -> Fault:
    kind, steps, given = finding["type"], finding["loc"], finding["input"]
    if kind in ("extra_forbidden", "invalid_key"):
        owner = _model_at(model, tuple(step for step in steps[:-1] if isinstance(step, str)))
        hint = _hint(owner, str(steps[-1])[:_LONGEST_SHOWN]) if owner and with_hint else ""
        return Fault(path_of(steps), "unknown_field", f"is not a known field{hint}")
    if steps[-1:] == ("[key]",):
        fault = _fault(model, {**finding, "loc": steps[:-2]}, with_hint)
        return replace(fault, message=f"has a name that {fault.message}")
    if kind == "float_type" and type(given) is int:
        return Fault(path_of(steps), "out_of_range", "is too large a number")
    if kind not in _WORDINGS:
        return Fault(path_of(steps), kind, finding["msg"])
    code, template = _WORDINGS[kind]
    message = template.format(given=shown(given), **finding.get("ctx", {}))
    if not steps:
        message = f"the input {message}"
    return Fault(path_of(steps), code, message)


@functools.lru_cache(maxsize=256)
def _model_at(model: type[BaseModel], names: tuple[str, ...]) -> type[BaseModel] | None:
    if not names:
        return model
    field = model.model_fields.get(names[0])
    inner = _model_within(field.annotation) if field else None
    return inner and _model_at(inner, names[1:])


def _model_within(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_within, get_args(annotation))), None)


@functools.lru_cache(maxsize=256)
def _hint(model: type[BaseModel], name: str) -> str:
    known = list(model.model_fields)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|[ -]", "_", name.strip()).lower()
    renamed = [field for field in known if name in _OTHER_NAMES.get(field, "").split()]
    if name == "name" and "metadata" in known:
        renamed = ["metadata"]
    if close := renamed or difflib.get_close_matches(name, known, n=1):
        return f'; did you mean "{close[0]}"?'
    nearest = difflib.get_close_matches(name, known, n=1, cutoff=0)[0]
    return f'; the nearest is "{nearest}"' + (
        ', and data of your own goes in "metadata"' if "metadata" in known else ""
    )

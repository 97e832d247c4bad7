"""Which of an instance's fields the paper's model lacks."""

from collections.abc import Iterator, Sequence

from solver.errors import Fault
from solver.model import Instance, Model

_BANK_FIELDS = ("unload_time", "opening_cost")
_VEHICLE_FIELDS = ("duration_cost", "shift", "speed_factor", "max_trips", "driver_break", "co2_per_distance")


def beyond_paper(instance: Instance) -> list[Fault]:
    """One fault for each use of a dispatch feature."""
    uses = [
        *([("travel.metric", "road travel")] if instance.metric == "road" else []),
        *_set_fields("banks", instance.banks, _BANK_FIELDS),
        *_set_fields("vehicles", instance.vehicles, _VEHICLE_FIELDS),
        *_set_fields("residents", instance.residents, ("allowed_vehicles",)),
        *(
            (f"residents[{i}].time_windows", "more than one window")
            for i, resident in enumerate(instance.residents)
            if len(resident.time_windows) > 1
        ),
        *([("replan", "re-planning")] if instance.replan else []),
    ]
    algorithm = instance.options.algorithm
    return [
        Fault(path, "unsupported", f'{feature} is beyond the model of algorithm "{algorithm}"; use "anneal"')
        for path, feature in uses
    ]


def _set_fields(name: str, entries: Sequence[Model], fields: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    for i, entry in enumerate(entries):
        for field in fields:
            if getattr(entry, field) != type(entry).model_fields[field].default:
                yield f"{name}[{i}].{field}", field

"""What an algorithm supports, as data, and the faults of an instance that asks for more."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from solver.errors import Fault
from solver.model import AlgorithmName, Instance, Model

_Uses = Iterator[tuple[str, str]]
"""Paths, each with what is asked for there."""


def _default(model: Model, field: str) -> object:
    return type(model).model_fields[field].get_default(call_default_factory=True)


def _settings(*paths: str) -> dict[str, Callable[[Instance], _Uses]]:
    def finder(path: str) -> Callable[[Instance], _Uses]:
        def uses(instance: Instance) -> _Uses:
            part, _, field = path.rpartition(".")
            owner: Model = getattr(instance, part) if part else instance
            if getattr(owner, field) != _default(owner, field):
                yield path, path

        return uses

    return {path: finder(path) for path in paths}


def _fields(name: str, *fields: str) -> dict[str, Callable[[Instance], _Uses]]:
    def finder(field: str) -> Callable[[Instance], _Uses]:
        def uses(instance: Instance) -> _Uses:
            entries: Sequence[Model] = getattr(instance, name)
            default = _default(entries[0], field) if entries else None
            yield from (
                (f"{name}[{i}].{field}", field) for i, it in enumerate(entries) if getattr(it, field) != default
            )

        return uses

    return {f"{name}.{field}": finder(field) for field in fields}


def _roads(instance: Instance) -> _Uses:
    if instance.metric == "road":
        yield "travel.metric", "road travel"


def _several_windows(instance: Instance) -> _Uses:
    for i, resident in enumerate(instance.residents):
        if len(resident.time_windows) > 1 and resident.service != "self_delivery":
            yield f"residents[{i}].time_windows", "more than one window"


def _max_work(instance: Instance) -> _Uses:
    for i, vehicle in enumerate(instance.vehicles):
        if vehicle.driver_break and vehicle.driver_break.max_work is not None:
            yield f"vehicles[{i}].driver_break.max_work", "max_work"


def _replanning(instance: Instance) -> _Uses:
    if instance.replan:
        yield "replan", "re-planning"


def _mixed_fleets(instance: Instance) -> _Uses:
    """Banks may differ from each other: a fleet is mixed where one bank has several types."""
    equipped: set[str] = set()
    for position, vehicle in enumerate(instance.vehicles):
        if vehicle.count:
            banks = {bank.id for bank in instance.banks} if vehicle.bank is None else {vehicle.bank}
            if shared := banks & equipped:
                yield f"vehicles[{position}]", f"a mixed fleet at bank {min(shared)!r}"
            equipped |= banks


FEATURES: Mapping[str, Callable[[Instance], _Uses]] = {
    "roads": _roads,
    **_settings("dumps", "days", "prices.co2", "prices.longest_route"),
    **_settings("travel.approach", "self_delivery.rates", "self_delivery.profile"),
    **_fields("banks", "unload_time", "opening_cost", "capacities"),
    **_fields("vehicles", "duration_cost", "shift", "speed_factor", "max_trips", "driver_break", "co2_per_distance"),
    **_fields("vehicles", "unload_at", "capacities", "max_stops", "max_distance", "max_amount", "overtime"),
    **_fields("vehicles", "days", "profile"),
    "vehicles.driver_break.max_work": _max_work,
    **_fields("residents", "allowed_vehicles", "amounts", "skip_cost", "visits", "day_patterns"),
    "several_windows": _several_windows,
    "replanning": _replanning,
    "mixed_fleets": _mixed_fleets,
}
"""All that goes beyond the paper's model. An algorithm refuses a new entry until its scope names it."""


@dataclass(frozen=True)
class SizeLimit:
    what: str
    most: int
    measure: Callable[[Instance], int]


@dataclass(frozen=True)
class Scope:
    algorithm: AlgorithmName
    supports: frozenset[str]
    """Keys of `FEATURES`."""
    limits: tuple[SizeLimit, ...] = ()

    def refusals(self, instance: Instance) -> list[Fault]:
        """One fault for each use of a feature that is not supported, and one if the instance is too large."""
        name, advice = f'algorithm "{self.algorithm}"', 'use "anneal"'
        faults = [
            Fault(path, "unsupported", f"{asked} is beyond the model of {name}; {advice}")
            for feature, uses in FEATURES.items()
            if feature not in self.supports
            for path, asked in uses(instance)
        ]
        for limit in self.limits:
            if (size := limit.measure(instance)) > limit.most:
                message = f"{name} takes at most {limit.most:,} {limit.what}, not {size:,}; {advice}"
                return [*faults, Fault("options.algorithm", "too_large", message)]
        return faults

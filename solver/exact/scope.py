"""Which instances the exact algorithm takes."""

from collections.abc import Iterator

from solver.errors import Fault
from solver.model import Instance

_MAX_PICKUPS = 100
"""Pickup and flexible residents."""
_MAX_LEGS = 60_000
"""Those residents squared, times the pairs of a bank and a vehicle type."""
_MAX_DROP_OFFS = 50_000
"""Residents times banks."""


def refusals(instance: Instance) -> list[Fault]:
    features = [
        Fault(path, "unsupported", f'{feature} is beyond the model of algorithm "exact"; use "anneal"')
        for path, feature in _features_beyond(instance)
    ]
    sizes = [
        Fault("options.algorithm", "too_large", f'algorithm "exact" takes at most {most:,} {what}, not {size:,}')
        for what, size, most in _sizes(instance)
        if size > most
    ]
    return features + sizes[:1]


def _features_beyond(instance: Instance) -> Iterator[tuple[str, str]]:
    if instance.replan is not None:
        yield "replan", "re-planning"
    for v, vehicle in enumerate(instance.vehicles):
        if vehicle.max_trips > 1:
            yield f"vehicles[{v}].max_trips", "more than one trip"
        if vehicle.driver_break is not None:
            yield f"vehicles[{v}].driver_break", "a driver's break"
        if vehicle.duration_cost:
            yield f"vehicles[{v}].duration_cost", "a cost per minute"
    for r, resident in enumerate(instance.residents):
        if len(resident.time_windows) > 1 and resident.service != "self_delivery":
            yield f"residents[{r}].time_windows", "more than one window"


def _sizes(instance: Instance) -> Iterator[tuple[str, int, int]]:
    pickups = sum(resident.service != "self_delivery" for resident in instance.residents)
    banks = len(instance.banks)
    fleets = sum(banks if vehicle.bank is None else 1 for vehicle in instance.vehicles if vehicle.count)
    yield "pickup and flexible residents", pickups, _MAX_PICKUPS
    yield "legs (pickup and flexible residents squared, times vehicle types at banks)", pickups**2 * fleets, _MAX_LEGS
    yield "pairs of a resident and a bank", len(instance.residents) * banks, _MAX_DROP_OFFS

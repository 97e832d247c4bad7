"""Warnings: what is allowed in an instance, but probably not what its writer meant."""

import math
from collections.abc import Iterator

from solver.model import Instance
from solver.model.days import thinned
from solver.validation.measures import measure_warnings
from solver.validation.outliers import outlier_warnings


def warnings_for(instance: Instance) -> list[str]:
    checks = outlier_warnings, measure_warnings, _idle_vehicles, _idle_dumps, _few_patterns, _idle_options
    return [warning for check in checks for warning in check(instance)]


def _idle_vehicles(instance: Instance) -> Iterator[str]:
    if not any(vehicle.count for vehicle in instance.vehicles):
        if any(resident.service == "pickup" for resident in instance.residents):
            yield "There are no vehicles, so nobody can be picked up."
        return
    hours = {bank.id: bank.hours or (0, math.inf) for bank in instance.banks}
    every_bank = set(hours.values())
    for vehicle in instance.vehicles:
        spans = [hours[vehicle.bank]] if vehicle.bank else every_bank
        if (shift := vehicle.shift) and not any(opens <= shift[1] and shift[0] <= closes for opens, closes in spans):
            yield f"Vehicle {vehicle.id} cannot be used: its shift is outside its bank's hours."


def _idle_dumps(instance: Instance) -> Iterator[str]:
    named = {key for vehicle in instance.vehicles for key in vehicle.unload_at or ()}
    for i, dump in enumerate(instance.dumps):
        if dump.id not in named:
            yield f"dumps[{i}]: no vehicle has {dump.id} in its unload_at, so nothing is taken there."


def _few_patterns(instance: Instance) -> Iterator[str]:
    """The patterns that are not tried are missed only if the days differ."""
    if any(vehicle.days for vehicle in instance.vehicles):
        first = {it.visits: i for i, it in reversed(list(enumerate(instance.residents))) if not it.day_patterns}
        for visits, i in sorted(first.items()):
            if thinned(visits, instance.day_count):
                yield (
                    f"residents[{i}].visits: of all ways to spread {visits} visits over {instance.day_count} days, "
                    "only the most regular are tried; give day_patterns to fit the days on which vehicles work."
                )


def _idle_options(instance: Instance) -> Iterator[str]:
    options = instance.options
    if options.paper and options.algorithm != "paper":
        yield f'options.paper has no effect on algorithm "{options.algorithm}".'
    for i, vehicle in enumerate(instance.vehicles if instance.prices.co2 else ()):
        if vehicle.co2_per_distance is None:
            yield f"vehicles[{i}] has no co2_per_distance, so prices.co2 takes {vehicle.id} to emit nothing."
    if instance.metric != "road":
        profiles = {f"vehicles[{i}].profile": vehicle.profile for i, vehicle in enumerate(instance.vehicles)}
        profiles["self_delivery.profile"] = instance.self_delivery.profile
        idle = [path for path, profile in profiles.items() if profile != "car"]
        for path in idle + (["travel.approach"] if instance.travel.approach != "any" else []):
            yield f'{path} has no effect unless travel.metric is "road".'

"""Makes the instance that a scenario describes."""

import random
from collections.abc import Callable, Iterator

import numpy as np

from solver.errors import Fault, InputError
from solver.model import Bank, Instance
from solver.problem.geography import Geography
from solver.studies.banks import close_sites, least_missed, most_needed
from solver.studies.model import Mix, Scenario
from solver.synthetic.generate import apportion, nearest_banks

_NO_ROOM_IN_MATRIX = "a matrix has no distances to a new bank; put it in the instance and close it in a scenario"


def vary(instance: Instance, scenario: Scenario, check: Callable[[Instance], object]) -> Instance:
    """Raises InputError, with paths that begin in the scenario. So must `check`, for an instance that is not valid."""
    if faults := list(_faults(instance, scenario)):
        raise InputError(faults)
    varied = _with_vehicle_counts(instance, scenario.vehicle_counts)
    varied = _with_banks(close_sites(varied, {*scenario.close_banks, *scenario.close_dumps}), scenario.add_banks)
    if scenario.add_banks:
        check(varied)  # the steps below measure distances to the new banks
    if scenario.bank_count is not None:
        varied = _with_bank_count(varied, scenario.bank_count)
    for name in "self_delivery", "prices":
        if (changes := getattr(scenario, name)) is not None:
            terms = getattr(varied, name).model_copy(update=changes.model_dump(exclude_unset=True))
            varied = varied.model_copy(update={name: terms})
    if scenario.mix is not None:
        varied = _with_mix(varied, scenario.mix)
    check(varied)
    return varied


def _unknown_ids(instance: Instance, scenario: Scenario) -> Iterator[Fault]:
    bank_ids, vehicle_ids = {bank.id for bank in instance.banks}, {vehicle.id for vehicle in instance.vehicles}
    for position, name in enumerate(scenario.close_banks):
        if name not in bank_ids:
            yield Fault(f"close_banks[{position}]", "unknown_bank", f"there is no bank {name!r}")
    for position, name in enumerate(scenario.close_dumps):
        if all(dump.id != name for dump in instance.dumps):
            yield Fault(f"close_dumps[{position}]", "unknown_id", f"there is no dump {name!r}")
    for name in scenario.vehicle_counts:
        if name not in vehicle_ids:
            yield Fault(f"vehicle_counts.{name}", "unknown_vehicle", f"there is no vehicle {name!r}")


def _faults(instance: Instance, scenario: Scenario) -> Iterator[Fault]:
    yield from _unknown_ids(instance, scenario)
    if scenario.mix is not None and not any(scenario.mix.model_dump().values()):
        yield Fault("mix", "empty", "give at least one type of resident a share above 0")

    remaining = len({bank.id for bank in instance.banks} - set(scenario.close_banks)) + len(scenario.add_banks)
    if remaining == 0:
        yield Fault("close_banks", "no_banks", "this closes every bank; keep or add at least one")
    if scenario.add_banks and instance.metric == "matrix":
        yield Fault("add_banks", "unsupported", _NO_ROOM_IN_MATRIX)
    if (scenario.bank_count or 0) > remaining:
        if instance.metric == "matrix":
            yield Fault("bank_count", "unsupported", _NO_ROOM_IN_MATRIX)
        elif not instance.residents:
            yield Fault("bank_count", "unsupported", "new banks open where residents live, and there are none")


def _with_vehicle_counts(instance: Instance, counts: dict[str, int]) -> Instance:
    vehicles = [each.model_copy(update={"count": counts.get(each.id, each.count)}) for each in instance.vehicles]
    return instance.model_copy(update={"vehicles": vehicles})


def _with_banks(instance: Instance, banks: list[Bank]) -> Instance:
    return instance.model_copy(update={"banks": instance.banks + banks})


def _with_bank_count(instance: Instance, count: int) -> Instance:
    surplus = len(instance.banks) - count
    if surplus > 0:
        return close_sites(instance, least_missed(instance, surplus))
    return _with_banks(instance, most_needed(instance, -surplus))


def _with_mix(instance: Instance, mix: Mix) -> Instance:
    """Deals self-delivery, flexible and pickup in one random order, the same for every mix, so that mixes nest.

    Residents with no bank in range come last, and so are the last to be asked to deliver.
    """
    geography, banks, count = Geography.of(instance), len(instance.banks), len(instance.residents)
    homes = banks + np.arange(count)
    ways = geography.distance(homes, nearest_banks(geography, homes, banks))
    reach = instance.self_delivery.max_distance
    out_of_range = np.isinf(ways) if reach is None else ways > reach
    order = random.Random(instance.options.seed).sample(range(count), count)
    order.sort(key=lambda resident: out_of_range[resident])
    dealt = apportion(count, {"self_delivery": mix.self_delivery, "flexible": mix.flexible, "pickup": mix.pickup})
    services = dict(zip(order, dealt, strict=True))
    residents = [resident.model_copy(update={"service": services[i]}) for i, resident in enumerate(instance.residents)]
    return instance.model_copy(update={"residents": residents})

"""Which instances the exact algorithm takes."""

from solver.model import Instance
from solver.problem.scope import Scope, SizeLimit


def _pickups(instance: Instance) -> int:
    return sum(resident.service != "self_delivery" for resident in instance.residents)


def _legs(instance: Instance) -> int:
    fleets = sum(len(instance.banks) if vehicle.bank is None else 1 for vehicle in instance.vehicles if vehicle.count)
    return _pickups(instance) ** 2 * fleets


SCOPE = Scope(
    "exact",
    supports=frozenset(
        {
            "roads",
            "travel.approach",
            "self_delivery.profile",
            "vehicles.profile",
            "mixed_fleets",
            "banks.unload_time",
            "banks.opening_cost",
            "vehicles.shift",
            "vehicles.speed_factor",
            "vehicles.co2_per_distance",
            "residents.allowed_vehicles",
        }
    ),
    limits=(
        SizeLimit("pickup and flexible residents", 1_000, _pickups),
        SizeLimit("legs (pickup and flexible residents squared, times vehicle types at banks)", 10_000_000, _legs),
        SizeLimit("pairs of a resident and a bank", 50_000, lambda it: len(it.residents) * len(it.banks)),
    ),
)

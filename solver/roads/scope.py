"""Which instances can be planned on roads."""

from collections.abc import Iterator

from solver.errors import Fault
from solver.model import Instance, Profile
from solver.roads.source import Roads

MOST_PLACES_ON_A_SERVER = 2_000


def refusals(instance: Instance) -> list[Fault]:
    """What is wrong whatever the roads come from."""
    if instance.metric == "road" and not instance.on_earth:
        return [Fault("travel.metric", "invalid", "'road' needs locations with lat and lon")]
    return []


def shortcomings(instance: Instance, roads: Roads | None) -> list[Fault]:
    """What the instance needs and the operator's roads do not have."""
    if instance.metric != "road" or (roads and roads.map):
        return []
    if roads is None:
        message = "'road' needs a map, and none is configured: the operator sets WASTEBANK_MAP or WASTEBANK_OSRM_URL"
        return [Fault("travel.metric", "roads_not_configured", message)]
    message = "needs a map file (--map), since an OSRM server has only the one profile that it was built with"
    faults = [Fault(path, "needs_a_map", message) for path, profile in _uses(instance) if profile != "car"]
    if (places := len(instance.places)) > MOST_PLACES_ON_A_SERVER:
        message = (
            f"with an OSRM server 'road' takes at most {MOST_PLACES_ON_A_SERVER:,} places, and there are {places:,}: "
            "a map file (--map) takes a whole town"
        )
        faults.append(Fault("travel.metric", "too_large", message))
    return faults


def profiles_in(instance: Instance) -> list[Profile]:
    """The vehicles' come first. There is always one."""
    return list(dict.fromkeys(profile for _, profile in _uses(instance))) or ["car"]


def anyone_delivers(instance: Instance) -> bool:
    return any(resident.service != "pickup" for resident in instance.residents)


def _uses(instance: Instance) -> Iterator[tuple[str, Profile]]:
    for number, vehicle in enumerate(instance.vehicles):
        yield f"vehicles[{number}].profile", vehicle.profile
    if anyone_delivers(instance):
        yield "self_delivery.profile", instance.self_delivery.profile

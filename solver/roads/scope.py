"""Which instances can be planned on roads."""

from solver.errors import Fault
from solver.model import Instance

MAX_PLACES = 2_000


def refusals(instance: Instance, configured: bool = True) -> list[Fault]:
    """`configured` says whether there is an OSRM server to ask."""
    if instance.metric != "road":
        return []
    faults = []
    if not configured:
        message = "'road' needs an OSRM server, and none is configured: the operator sets WASTEBANK_OSRM_URL"
        faults.append(Fault("travel.metric", "roads_not_configured", message))
    if not instance.on_earth:
        faults.append(Fault("travel.metric", "invalid", "'road' needs locations with lat and lon"))
    if (places := len(instance.banks) + len(instance.residents)) > MAX_PLACES:
        message = (
            f"'road' takes at most {MAX_PLACES:,} banks and residents together, and there are {places:,}: "
            "split the city into districts, or use 'manhattan' or 'haversine'"
        )
        faults.append(Fault("travel.metric", "too_large", message))
    return faults

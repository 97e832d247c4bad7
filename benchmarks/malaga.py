"""A night's refuse collection in Málaga.

The containers' places and sizes are real (© OpenStreetMap contributors, ODbL). How full they are, the depot, the
landfill, the fleet and the prices are assumptions, in kilograms and euros. Legs are straight lines, at a speed that
allows for detours.
"""

import gzip
import json
from pathlib import Path

from benchmarks.common import Json

_USUAL_CUBIC_METRES = 1.1
_KG_A_CUBIC_METRE = 45
_NIGHT = ("22:00", "30:00")


def night(containers: Path) -> Json:
    features = json.loads(gzip.decompress(containers.read_bytes()))["features"]
    truck = {
        "id": "truck",
        "count": 70,
        "capacity": 8000,
        "max_trips": 3,
        "unload_at": ["landfill"],
        "max_duration": 450,
        "driver_break": {"window": ("25:00", "27:00"), "duration": 30},
        "fixed_cost": 200,
        "distance_cost": 1.2,
        "duration_cost": 0.7,
    }
    return {
        "name": "Málaga's refuse containers (© OpenStreetMap contributors, ODbL), with an assumed fleet",
        "travel": {"speed": 23},
        "banks": [{"id": "depot", "location": {"lat": 36.70, "lon": -4.47}, "hours": _NIGHT}],
        "dumps": [{"id": "landfill", "location": {"lat": 36.72, "lon": -4.53}, "unload_time": 15}],
        "vehicles": [truck],
        "residents": [_container(feature) for feature in features],
    }


def _container(feature: Json) -> Json:
    lon, lat = feature["geometry"]["coordinates"]
    size = float(feature["properties"].get("capacity", _USUAL_CUBIC_METRES))
    return {
        "id": feature["id"],
        "location": {"lat": lat, "lon": lon},
        "amount": round(_KG_A_CUBIC_METRE * size),
        "service_time": round(0.6 + 0.2 * size, 2),
    }

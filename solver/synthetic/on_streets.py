"""A synthetic street map, and synthetic households along the streets of any map."""

import math
import random
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from solver.roads import cache
from solver.roads.plane import Flat, Plane
from solver.roads.streets import Rank, Streets

Json = dict[str, Any]

_CORNER = 110.35, -7.81
_COLUMNS, _ROWS, _BLOCK_DEGREES = 13, 10, 0.0011
_TREES = [
    "Acacia",
    "Banyan",
    "Cedar",
    "Durian",
    "Ebony",
    "Fig",
    "Guava",
    "Hibiscus",
    "Ironwood",
    "Jackfruit",
    "Kapok",
    "Lime",
    "Mango",
]
_BIRDS = ["Avocet", "Bulbul", "Crane", "Dove", "Egret", "Finch", "Gull", "Heron", "Ibis", "Jay"]
_FRONTAGE_METRES, _SETBACK_METRES = 18, 6
_DISTRICT_METRES = 1000
_HOUSEHOLDS_A_TRUCK = 250


def street_map() -> str:
    """OpenStreetMap XML of an invented town: a bent grid with main roads, one-way streets and gaps."""
    rng = random.Random(0)
    crossings = {crossing: number for number, crossing in enumerate(product(range(_COLUMNS), range(_ROWS)), 1)}
    parts = ['<osm version="0.6" generator="wastebank (synthetic)">']
    for (x, y), number in crossings.items():
        lon = _CORNER[0] + _BLOCK_DEGREES * (x + 0.5 * math.sin(y / 2.5) + rng.uniform(-0.06, 0.06))
        lat = _CORNER[1] + _BLOCK_DEGREES * (y + 0.4 * math.sin(x / 3) + rng.uniform(-0.06, 0.06))
        parts.append(f'<node id="{number}" lat="{lat:.6f}" lon="{lon:.6f}"/>')
    avenues = [(tree, x, [(x, y) for y in range(_ROWS)]) for x, tree in enumerate(_TREES)]
    streets = [(bird, y, [(x, y) for x in range(_COLUMNS)]) for y, bird in enumerate(_BIRDS)]
    for name, rank, line in avenues + streets:
        main, one_way = rank % 3 == 0, rank % 6 in (1, 5)
        tags = {"highway": "tertiary" if main else "residential", "name": f"{name} {'Road' if main else 'Street'}"}
        tags |= {"oneway": "yes" if rank % 6 == 1 else "-1"} if one_way else {}
        gap = rng.randrange(2, len(line) - 1)
        for stretch in [line] if main or one_way else [line[:gap], line[gap:]]:
            nodes = "".join(f'<nd ref="{crossings[crossing]}"/>' for crossing in stretch)
            labels = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
            parts.append(f'<way id="{len(parts)}">{nodes}{labels}</way>')
    return "\n".join([*parts, "</osm>"])


def street_map_file() -> Path:
    """Written anew, into the cache."""
    path = cache.folder_for("synthetic") / "synthetic-town.osm"
    path.write_text(street_map())
    return path


def day(streets: Streets, households: int, seed: int = 0) -> Json:
    """A door-to-door day around the map's densest district. A small map may hold fewer households."""
    rng, plane = random.Random(seed), Plane(streets.points)
    lived_in = np.flatnonzero(streets.ranks == Rank.STREET)
    lived_in = lived_in if len(lived_in) else np.arange(len(streets.ranks))
    lines = [plane.flat(streets.line(street)) for street in lived_in.tolist()]
    middles = np.array([line.mean() for line in lines])
    _, district, counts = np.unique(np.round(middles / _DISTRICT_METRES), return_inverse=True, return_counts=True)
    order = np.argsort(np.abs(middles - middles[district == counts.argmax()].mean()))
    residents: list[Json] = []
    for street in order:
        for house in _houses(lines[street], rng):
            if len(residents) < households:
                location = _location(plane, house)
                residents.append(
                    {
                        "id": f"H{len(residents) + 1}",
                        "location": location,
                        "amount": rng.randint(4, 16),
                        "service_time": 0.4,
                    }
                )
        if len(residents) == households:
            break
    truck = {"id": "truck", "count": len(residents) // _HOUSEHOLDS_A_TRUCK + 2, "capacity": 3000, "max_trips": 2}
    costs = {"fixed_cost": 100, "distance_cost": 2, "duration_cost": 0.2, "max_duration": 330, "speed_factor": 0.7}
    yard = _location(plane, lines[order[0]][:2].mean())
    return {
        "name": f"{len(residents):,} synthetic households, door to door",
        "travel": {"metric": "road"},
        "banks": [{"id": "yard", "location": yard, "hours": ["06:00", "18:00"], "unload_time": 15}],
        "vehicles": [truck | costs],
        "residents": residents,
    }


def _houses(line: Flat, rng: random.Random) -> Iterator[complex]:
    """Down both sides."""
    along = np.cumsum(np.abs(np.diff(line, prepend=line[:1])))
    for side in 1j, -1j:
        for metres in np.arange(
            _FRONTAGE_METRES * rng.uniform(0.5, 1), along[-1] - _FRONTAGE_METRES / 2, _FRONTAGE_METRES
        ):
            here, ahead = np.interp([metres, metres + 1], along, line)
            yield here + side * (ahead - here) * _SETBACK_METRES


def _location(plane: Plane, point: complex) -> Json:
    lon, lat = plane.degrees(np.array(point)).round(6).tolist()
    return {"lat": lat, "lon": lon}

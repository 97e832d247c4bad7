"""Seeded synthetic days with a mixed fleet or repeat trips, using only what PyVRP can express exactly.

Places are kilometres in a square town that grows with its residents, so that every size is equally dense.
"""

import math
import random
from typing import Any

Json = dict[str, Any]
SIZES = (200, 1000)

_OPENS, _NOON, _CLOSES = 7 * 60, 12 * 60, 17 * 60
_RESIDENTS_A_BANK = 100
_RESIDENTS_A_SQUARE_KM = 2.5
_NEIGHBOURHOOD = 25
_WINDOW = 180

_VEHICLE_FIELDS = ("id", "count", "capacity", "fixed_cost", "distance_cost", "duration_cost", "speed_factor", "shift")
_MIXED = (
    ("cart", 6, 80, 150, 4, 1, 0.5, (_OPENS, _NOON + 120)),
    ("tricycle", 5, 200, 400, 10, 1, 1.0, (_OPENS, _CLOSES)),
    ("truck", 2, 450, 700, 24, 2, 1.25, (_OPENS + 120, _CLOSES)),
)
_REPEATING = (("tricycle", 6, 100, 400, 10, 0, 1.0, (_OPENS, _CLOSES)),)


def mixed_fleet(residents: int, seed: int = 0) -> Json:
    """Each bank has carts, tricycles and trucks, with their own capacity, costs, speed and shift."""
    return _day("mixed", residents, seed, _vehicles(_MIXED, max_duration=420))


def repeat_trips(residents: int, seed: int = 0) -> Json:
    """Small vehicles that may make four trips, unloading for ten minutes between them."""
    return _day("trips", residents, seed, _vehicles(_REPEATING, max_duration=480, max_trips=4))


def instances(seeds: int = 2) -> dict[str, Json]:
    """Both kinds at both sizes, by names such as `trips-200-0`."""
    days = [kind(size, seed) for kind in (mixed_fleet, repeat_trips) for size in SIZES for seed in range(seeds)]
    return {day["name"]: day for day in days}


def _vehicles(rows: tuple[tuple[object, ...], ...], **shared: int) -> list[Json]:
    return [dict(zip(_VEHICLE_FIELDS, row, strict=True)) | shared for row in rows]


def _day(family: str, residents: int, seed: int, vehicles: list[Json]) -> Json:
    rng = random.Random(f"{family}-{residents}-{seed}")
    side = math.sqrt(residents / _RESIDENTS_A_SQUARE_KM)
    centres = [_anywhere(rng, side) for _ in range(math.ceil(residents / _NEIGHBOURHOOD))]
    banks = [
        {"id": f"B{number}", "location": _anywhere(rng, side), "hours": (_OPENS, _CLOSES), "unload_time": 10}
        for number in range(1, math.ceil(residents / _RESIDENTS_A_BANK) + 1)
    ]
    homes = [_near(rng, rng.choice(centres)) if number % 2 else _anywhere(rng, side) for number in range(residents)]
    return {
        "name": f"{family}-{residents}-{seed}",
        "metadata": {"synthetic": True, "family": family, "seed": seed},
        "travel": {"speed": 20},
        "banks": banks,
        "vehicles": vehicles,
        "residents": [_resident(rng, number, home) for number, home in enumerate(homes, 1)],
    }


def _anywhere(rng: random.Random, side: float) -> Json:
    return {axis: round(rng.uniform(0, side), 3) for axis in "xy"}


def _near(rng: random.Random, centre: Json) -> Json:
    return {axis: round(rng.gauss(centre[axis], 0.5), 3) for axis in "xy"}


def _resident(rng: random.Random, number: int, home: Json) -> Json:
    """Half of them are at home for three hours only."""
    opens = rng.randrange(_OPENS, _CLOSES - _WINDOW, 30)
    return {
        "id": f"R{number}",
        "location": home,
        "amount": rng.randint(2, 18),
        "service_time": rng.randint(2, 8),
        "time_windows": [(opens, opens + _WINDOW)] if rng.random() < 0.5 else [],
    }

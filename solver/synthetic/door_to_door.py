"""Seeded synthetic door-to-door rounds, as instance JSON: households in rows along streets, hundreds to a route.

A town is a lattice of districts, and a district a set of parallel streets at an angle of its own. Places are
kilometres. A household's id is its address, such as `D3-S2-14`, with a letter for each flat of one building.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

Json = dict[str, Any]

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat")

_DISTRICT_SIZE = 300
"""Households, about."""
_DISTRICT_SPACING = 1.2
_STREET_SPACING = 0.07
_STREET_WIDTH = 0.01
_FRONTAGE = 0.015
_HOUSES_A_STREET = (16, 60)
_SHARE_WITH_FLATS = 0.04
_HOUSEHOLDS_A_TRUCK = 250
"""A truck can serve about twice as many, so the fleet never binds."""


@dataclass(frozen=True)
class _Household:
    district: int
    street: int
    number: str
    place: complex


def day(households: int, seed: int = 0, *, shift: bool = False) -> Json:
    """One trip a truck, paid by distance. `shift` adds repeat trips, lunch, wages and mornings-only streets."""
    rng = random.Random(seed)
    homes = _town(households, rng)
    residents = [_resident(home, rng) for home in homes]
    if shift:
        for home, resident in zip(homes, residents, strict=True):
            if home.district % 4 == 0 and home.street <= 3:
                resident["time_windows"] = [["06:00", "10:00"]]
    return _instance("shift" if shift else "day", residents, _truck(households, shift), seed)


def week(households: int, seed: int = 0) -> Json:
    """Six days with one to three visits: a street has its usual number, and one household in ten has its own."""
    rng = random.Random(seed)
    homes = _town(households, rng)
    usual = {street: _visits(rng) for street in sorted({(home.district, home.street) for home in homes})}
    residents = [
        _resident(home, rng) | {"visits": _visits(rng) if rng.random() < 0.1 else usual[home.district, home.street]}
        for home in homes
    ]
    return _instance("week", residents, _truck(households // 2, shift=False), seed) | {"days": list(WEEKDAYS)}


def district_of(resident_id: str) -> str:
    return resident_id.partition("-")[0]


def _town(households: int, rng: random.Random) -> list[_Household]:
    """In random order, so that the list gives no route away."""
    if households < 1:
        raise ValueError("a town has at least 1 household")
    districts = math.ceil(households / _DISTRICT_SIZE)
    across = math.ceil(math.sqrt(districts))
    homes: list[_Household] = []
    for district in range(districts):
        row, column = divmod(district, across)
        centre = _DISTRICT_SPACING * complex(column + rng.uniform(0.8, 1.2), row + rng.uniform(0.8, 1.2))
        homes += islice(_district(district + 1, centre, rng), (households + district) // districts)
    rng.shuffle(homes)
    return homes


def _district(district: int, centre: complex, rng: random.Random) -> Iterator[_Household]:
    """Street after street, without end. Odd numbers face even ones."""
    angle = rng.uniform(0, math.pi)
    heading = complex(math.cos(angle), math.sin(angle))
    for street in count(1):
        mouth = complex(rng.uniform(-0.3, -0.1), (street - 4) * _STREET_SPACING)
        for house in range(rng.randint(*_HOUSES_A_STREET)):
            plot, side = divmod(house, 2)
            place = centre + heading * (mouth + complex(plot * _FRONTAGE, side * _STREET_WIDTH))
            for flat in "abcd"[: rng.randint(2, 4)] if rng.random() < _SHARE_WITH_FLATS else [""]:
                yield _Household(district, street, f"{house + 1}{flat}", place)


def _visits(rng: random.Random) -> int:
    return rng.choices((1, 2, 3), weights=(6, 3, 1))[0]


def _resident(home: _Household, rng: random.Random) -> Json:
    return {
        "id": f"D{home.district}-S{home.street}-{home.number}",
        "location": {"x": round(home.place.real, 4), "y": round(home.place.imag, 4)},
        "amount": rng.randint(5, 15),
        "service_time": 0.5,
    }


def _truck(households: int, shift: bool) -> Json:
    truck = {
        "id": "truck",
        "count": 2 + households // _HOUSEHOLDS_A_TRUCK,
        "capacity": 6000,
        "fixed_cost": 120,
        "distance_cost": 2.5,
        "max_duration": 450,
    }
    lunch = {"window": ["10:00", "12:00"], "duration": 30}
    return truck | ({"capacity": 2500, "max_trips": 3, "duration_cost": 0.25, "driver_break": lunch} if shift else {})


def _instance(family: str, residents: list[Json], truck: Json, seed: int) -> Json:
    return {
        "name": f"Door-to-door {family}, {len(residents)} households, seed {seed} (synthetic)",
        "metadata": {"synthetic": True, "family": f"door-to-door {family}", "seed": seed},
        "travel": {"speed": 20},
        "banks": [{"id": "depot", "location": {"x": 0, "y": 0}, "hours": ["06:00", "17:00"], "unload_time": 12}],
        "vehicles": [truck],
        "residents": residents,
    }

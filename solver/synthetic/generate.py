"""Seeded synthetic instances in the families of the paper's section 5.1, as instance JSON.

Everybody can be served, by construction: the range, the bank capacity and the fleet are sized from a plain plan in
which each resident uses the nearest bank.
"""

import math
import random
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.model import Instance, Service
from solver.model.fields import clock
from solver.problem.geography import Geography, Ints

Json = dict[str, Any]

MAX_RESIDENTS = 50_000
MAX_BANKS = 1_000

_LATITUDES = (-7.840, -7.766)
_LONGITUDES = (110.345, 110.405)
_SPEED = 20
_OPENS, _CLOSES = 8 * 60, 17 * 60
_LONGEST_ROUTE = 7 * 60
_VEHICLE_COST = 61_905
"""What the paper's Table 7 implies. It publishes no other rate, so the others here are the project's choice."""
_HEADROOM = 1.25
_THIRDS: Mapping[Service, float] = {"self_delivery": 1, "flexible": 1, "pickup": 1}


def example() -> Json:
    """The bundled example, at the size of the paper's case study: 55 banks and 201 residents in Yogyakarta."""
    return city(201, 55) | {"name": "Yogyakarta (synthetic)"}


def small(seed: int = 0) -> Json:
    """4 banks and 15 residents."""
    return _yogyakarta("small", 15, 4, 50, seed)


def medium(seed: int = 0) -> Json:
    """6 banks and 25 residents."""
    return _yogyakarta("medium", 25, 6, 50, seed)


def city(residents: int = 201, banks: int | None = None, seed: int = 0) -> Json:
    """Without `banks`: the case study's 55, fewer below its 201 residents, and one to 100 residents in a large city."""
    if banks is None:
        banks = max(1, min(55, math.ceil(residents * 55 / 201)), residents // 100)
    if not (1 <= residents <= MAX_RESIDENTS and 1 <= banks <= MAX_BANKS):
        raise ValueError(f"a city has 1 to {MAX_RESIDENTS:,} residents and 1 to {MAX_BANKS:,} banks")
    return _yogyakarta("city", residents, banks, 100, seed)


def with_resident_types(instance: Instance, seed: int = 0) -> Json:
    """A routing instance, such as a Cordeau file, with resident types, a self-delivery range and costs added."""
    data = instance.model_dump(mode="json", exclude_defaults=True)
    _deal_services(data["residents"], random.Random(seed))
    for vehicle in data.get("vehicles", []):
        vehicle.update(fixed_cost=_VEHICLE_COST, distance_cost=25)
    geography, homes = Geography.of(instance), len(instance.banks) + np.arange(len(instance.residents))
    ways = geography.distance(homes, nearest_banks(geography, homes, len(instance.banks)))
    reach = math.ceil(ways[np.isfinite(ways)].max(initial=0))
    return data | {
        "name": f"{instance.name or 'Instance'} with resident types, seed {seed} (synthetic)",
        "self_delivery": {"max_distance": reach, "rate_per_distance": 5, "rate_per_amount": 5},
        "metadata": (instance.metadata or {}) | _label("cordeau", seed),
    }


def apportion(count: int, shares: Mapping[Service, float]) -> list[Service]:
    """`count` services in the given proportions and order, rounded by largest remainder."""
    exact = {service: count * (share / sum(shares.values())) for service, share in shares.items()}
    whole = {service: int(quota) for service, quota in exact.items()}
    by_remainder = sorted(exact, key=lambda service: whole[service] - exact[service])
    for service in by_remainder[: count - sum(whole.values())]:
        whole[service] += 1
    return [service for service, number in whole.items() for _ in range(number)]


def nearest_banks(geography: Geography, homes: Ints, bank_count: int) -> Ints:
    """Each home's nearest bank, found in blocks so that no table of all pairs is held."""
    blocks = np.array_split(homes, 1 + len(homes) * bank_count // 200_000)
    return np.concatenate([geography.distance(block[:, None], np.arange(bank_count)).argmin(1) for block in blocks])


def _yogyakarta(family: str, resident_count: int, bank_count: int, cart_capacity: int, seed: int) -> Json:
    rng = random.Random(seed)
    residents = [_resident(number, rng) for number in range(1, resident_count + 1)]
    _deal_services(residents, rng)
    sites = _spread_sites(bank_count, rng)
    points = [(at["lon"], at["lat"]) for at in sites + [resident["location"] for resident in residents]]
    geography = Geography("manhattan", on_earth=True, pace=60 / _SPEED, points=np.radians(points))

    nearest = nearest_banks(geography, bank_count + np.arange(resident_count), bank_count)
    longest_way = geography.distance(bank_count + np.arange(resident_count), nearest).max()
    heaviest_load = np.bincount(nearest, [resident["amount"] for resident in residents]).max()
    rounds: dict[int, dict[int, Json]] = defaultdict(dict)
    for place, (resident, bank) in enumerate(zip(residents, nearest.tolist(), strict=True), bank_count):
        if resident["service"] == "pickup":
            rounds[bank][place] = resident
    carts = max((_carts_needed(geography, bank, homes, cart_capacity) for bank, homes in rounds.items()), default=0)

    bank_terms = {"capacity": math.ceil(_HEADROOM * heaviest_load), "hours": _window(_OPENS, _CLOSES)}
    return {
        "name": f"Yogyakarta, {resident_count} residents, {bank_count} banks, seed {seed} (synthetic)",
        "metadata": _label(family, seed),
        "travel": {"metric": "manhattan", "speed": _SPEED},
        "self_delivery": {
            "max_distance": math.ceil(10 * _HEADROOM * longest_way) / 10,
            "rate_per_distance": 600,
            "rate_per_amount": 100,
        },
        "banks": [{"id": f"B{number}", "location": site, **bank_terms} for number, site in enumerate(sites, 1)],
        "vehicles": [
            {
                "id": "cart",
                "count": max(2, int(_HEADROOM * carts)),
                "capacity": cart_capacity,
                "fixed_cost": _VEHICLE_COST,
                "distance_cost": 1000,
                "max_duration": _LONGEST_ROUTE,
            }
        ],
        "residents": [resident | {"time_windows": [_window(*resident["time_windows"][0])]} for resident in residents],
    }


def _label(family: str, seed: int) -> Json:
    return {"synthetic": True, "family": family, "seed": seed}


def _window(*ends: int) -> list[str]:
    return [clock(minutes) for minutes in ends]


def _site(rng: random.Random) -> Json:
    return {"lat": round(rng.uniform(*_LATITUDES), 5), "lon": round(rng.uniform(*_LONGITUDES), 5)}


def _spread_sites(count: int, rng: random.Random) -> list[Json]:
    """Each site is the one of ten random ones that lies farthest from those before it."""
    taken = np.full((count, 2), np.inf)
    sites = []
    for number in range(count):
        candidates = [_site(rng) for _ in range(10)]
        site = max(candidates, key=lambda at: np.abs(taken - (at["lat"], at["lon"])).sum(axis=1).min())
        taken[number] = site["lat"], site["lon"]
        sites.append(site)
    return sites


def _resident(number: int, rng: random.Random) -> Json:
    """The window leaves a cart time to cross the whole city, which takes 45 minutes, and to come back."""
    opens = rng.randrange(_OPENS + 30, 14 * 60 + 1, 30)
    return {
        "id": f"R{number}",
        "location": _site(rng),
        "amount": rng.randint(2, 18),
        "service_time": rng.randint(2, 8),
        "time_windows": [(opens, opens + rng.choice((60, 90, 120)))],
    }


def _deal_services(residents: list[Json], rng: random.Random) -> None:
    services = apportion(len(residents), _THIRDS)
    rng.shuffle(services)
    for resident, service in zip(residents, services, strict=True):
        resident["service"] = service


def _carts_needed(geography: Geography, bank: int, homes: dict[int, Json], capacity: int) -> int:
    """Visits the homes, keyed by place, in order of their windows, taking a new cart whenever the next does not fit."""
    places = np.array(sorted(homes, key=lambda place: homes[place]["time_windows"]))
    legs, ways_back = geography.duration(np.roll(places, 1), places), geography.duration(places, bank)
    carts, load, departure, clock = 0, math.inf, 0.0, 0.0
    for place, leg, way_back in zip(places.tolist(), legs.tolist(), ways_back.tolist(), strict=True):
        home = homes[place]
        [(opens, closes)] = home["time_windows"]
        start = max(opens, clock + leg)
        too_late = start + home["service_time"] + way_back > min(_CLOSES, departure + _LONGEST_ROUTE)
        if load + home["amount"] > capacity or start > closes or too_late:
            start = max(opens, _OPENS + way_back)
            carts, load, departure = carts + 1, 0, start - way_back
        load, clock = load + home["amount"], start + home["service_time"]
    return carts

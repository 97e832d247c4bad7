"""Seeded random instances, tight enough that every feature that is switched on often binds."""

import random

PAPER_FEATURES = frozenset({"self_delivery", "windows", "bank_capacity", "hours", "max_duration", "fixed_cost"})
TRAVEL_FEATURES = frozenset({"on_earth", "manhattan", "matrix", "no_way"})
DISPATCH_FEATURES = frozenset(
    {
        "mixed_fleet",
        "allowed_vehicles",
        "shifts",
        "duration_cost",
        "trips",
        "breaks",
        "several_windows",
        "opening_cost",
        "co2",
    }
)
FEATURES = PAPER_FEATURES | TRAVEL_FEATURES | DISPATCH_FEATURES


def random_features(seed, among=FEATURES):
    """About half of them."""
    rng = random.Random(f"features {seed}")
    return frozenset(feature for feature in sorted(among) if rng.random() < 0.5)


def random_instance(seed, residents=5, banks=2, features=FEATURES):
    """Instance JSON. The day runs from 0 to about 300, and a drive takes up to about 45 minutes."""
    assert features <= FEATURES, f"unknown features: {features - FEATURES}"
    rng = random.Random(seed)
    bank_list = [_bank(rng, f"B{i}", features, 5 * residents / banks) for i in range(banks)]
    vehicles = [
        _vehicle(rng, f"V{i}", features, bank_list, 1 + residents // (5 * banks))
        for i in range(2 if features & {"mixed_fleet", "allowed_vehicles"} else 1)
    ]
    instance = {
        "travel": _travel(rng, features, banks + residents),
        "banks": bank_list,
        "vehicles": vehicles,
        "residents": [_resident(rng, f"R{i}", features, vehicles) for i in range(residents)],
    }
    if "self_delivery" in features:
        instance["self_delivery"] = {
            "max_distance": rng.uniform(10, 30),
            "rate_per_distance": rng.uniform(0, 2),
            "rate_per_amount": rng.uniform(0, 3),
        }
    return instance


def _location(rng, features):
    x, y = rng.uniform(0, 30), rng.uniform(0, 30)
    return {"lat": -7.8 + y / 111, "lon": 110.3 + x / 111} if "on_earth" in features else {"x": x, "y": y}


def _window(rng, earliest, latest, shortest, longest):
    opens = rng.randint(earliest, latest)
    return [opens, opens + rng.randint(shortest, longest)]


def _travel(rng, features, size):
    if "matrix" not in features:
        return {"speed": 60} | ({"metric": "manhattan"} if "manhattan" in features else {})

    def table():
        gaps = 0.1 if "no_way" in features else 0
        return [[None if rng.random() < gaps else rng.uniform(2, 40) for _ in range(size)] for _ in range(size)]

    return {"metric": "matrix", "speed": 60, "distances": table()} | (
        {"durations": table()} if rng.random() < 0.5 else {}
    )


def _bank(rng, name, features, share):
    bank = {"id": name, "location": _location(rng, features)}
    if "bank_capacity" in features:
        bank["capacity"] = round(share * rng.uniform(0.6, 1.6), 1)
    if "hours" in features:
        bank["hours"] = _window(rng, 0, 40, 200, 300)
    if "trips" in features:
        bank["unload_time"] = rng.choice([0, 5, 15])
    if "opening_cost" in features:
        bank["opening_cost"] = rng.randint(0, 80)
    return bank


def _vehicle(rng, name, features, banks, most):
    vehicle = {"id": name, "count": rng.randint(max(1, most // 2), most + 1), "capacity": rng.randint(8, 22)}
    if "mixed_fleet" in features:
        vehicle |= {"distance_cost": rng.uniform(0.5, 2), "speed_factor": rng.choice([0.7, 1, 1.5])}
        if rng.random() < 0.5:
            vehicle["bank"] = rng.choice(banks)["id"]
    if "trips" in features:
        vehicle |= {"max_trips": rng.randint(2, 3), "capacity": rng.randint(7, 13)}
    options = {
        "fixed_cost": ("fixed_cost", rng.choice([10, 100, 1000])),
        "max_duration": ("max_duration", rng.randint(70, 220)),
        "shifts": ("shift", _window(rng, 0, 80, 120, 260)),
        "duration_cost": ("duration_cost", rng.uniform(0.1, 1)),
        "breaks": ("driver_break", {"window": _window(rng, 60, 150, 0, 40), "duration": rng.randint(10, 30)}),
        "co2": ("co2_per_distance", rng.uniform(0, 0.3)),
    }
    return vehicle | dict(option for feature, option in options.items() if feature in features)


def _resident(rng, name, features, vehicles):
    resident = {
        "id": name,
        "location": _location(rng, features),
        "amount": round(rng.uniform(0, 9), 1),
        "service_time": rng.randint(0, 12),
    }
    if "self_delivery" in features:
        resident["service"] = rng.choice(["pickup", "pickup", "flexible", "flexible", "self_delivery"])
    if "several_windows" in features and rng.random() < 0.7:
        resident["time_windows"] = [_window(rng, 0, 230, 0, 30) for _ in range(rng.randint(2, 3))]
    elif "windows" in features and rng.random() < 0.8:
        resident["time_windows"] = [_window(rng, 0, 200, 10, 80)]
    if "allowed_vehicles" in features and rng.random() < 0.4:
        resident["allowed_vehicles"] = [rng.choice(vehicles)["id"]]
    return resident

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
"""Those of a single day on which each vehicle brings one measure home."""
WASTE_FEATURES = frozenset(
    {
        "dumps",
        "other_banks",
        "measures",
        "skips",
        "max_stops",
        "max_distance",
        "max_amount",
        "overtime",
        "max_work",
        "co2_price",
        "longest_route",
    }
)
WEEK_FEATURES = frozenset({"days", "day_patterns", "vehicle_days"})
"""The last two need the first."""
ALL_FEATURES = FEATURES | WASTE_FEATURES | WEEK_FEATURES


def random_features(seed, among=FEATURES):
    """About half of them."""
    rng = random.Random(f"features {seed}")
    return frozenset(feature for feature in sorted(among) if rng.random() < 0.5)


def random_instance(seed, residents=5, banks=2, features=FEATURES):
    """Instance JSON. The day runs from 0 to about 300, and a drive takes up to about 45 minutes."""
    assert features <= ALL_FEATURES, f"unknown features: {features - ALL_FEATURES}"
    rng = random.Random(seed)
    bank_list = [_bank(rng, f"B{i}", features, 5 * residents / banks) for i in range(banks)]
    vehicles = [
        _vehicle(rng, f"V{i}", features, bank_list, 1 + residents // (5 * banks))
        for i in range(2 if features & {"mixed_fleet", "allowed_vehicles"} else 1)
    ]
    dumps = rng.randint(1, 2) if "dumps" in features else 0
    instance = {
        "travel": _travel(rng, features, banks + residents + dumps),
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
    if dumps:
        instance["dumps"] = [_dump(rng, f"D{i}", features, 5 * residents / dumps) for i in range(dumps)]
    for add in _outlets, _measures, _route_limits, _prices, _days:
        add(rng, instance, features)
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


def _dump(rng, name, features, share):
    dump = {"id": name, "location": _location(rng, features), "unload_time": rng.choice([0, 5, 15])}
    dump["fee_per_amount"] = rng.choice([0, 1, 4])
    if "bank_capacity" in features and rng.random() < 0.7:
        dump["capacity"] = round(share * rng.uniform(0.4, 1.4), 1)
    if "hours" in features and rng.random() < 0.7:
        dump["hours"] = _window(rng, 0, 120, 60, 200)
    return dump


def _outlets(rng, instance, features):
    sites = [site["id"] for site in instance.get("dumps", [])]
    sites += [bank["id"] for bank in instance["banks"]] if "other_banks" in features else []
    for vehicle in instance["vehicles"] if sites else ():
        if rng.random() < 0.9:
            vehicle["unload_at"] = rng.sample(sites, rng.randint(1, min(3, len(sites))))


def _measures(rng, instance, features):
    if "measures" not in features:
        return

    def some(chance, value):
        return {name: value() for name in ("litres", "plastic") if rng.random() < chance}

    for resident in instance["residents"]:
        resident["amounts"] = some(0.7, lambda: rng.randint(0, 6))
    for vehicle in instance["vehicles"]:
        vehicle["capacities"] = some(0.7, lambda: rng.choice([0, 5, 7, 9, 12, 15]))
    for site in instance["banks"] + instance.get("dumps", []):
        site["capacities"] = some(0.25, lambda: rng.choice([0, 1, 2]) * len(instance["residents"]))
    if "self_delivery" in instance:
        instance["self_delivery"]["rates"] = some(0.7, lambda: rng.uniform(0, 4))


def _route_limits(rng, instance, features):
    options = {
        "max_stops": lambda: rng.randint(1, 4),
        "max_distance": lambda: rng.randint(40, 110),
        "max_amount": lambda: rng.randint(7, 22),
        "overtime": lambda: {"after": rng.randint(30, 120), "cost": rng.uniform(0.2, 3)},
    }
    for vehicle in instance["vehicles"]:
        vehicle |= {field: value() for field, value in options.items() if field in features}
        if "max_work" in features:
            pause = vehicle.get("driver_break") or {"window": _window(rng, 40, 120, 20, 90), "duration": 15}
            vehicle["driver_break"] = pause | {"max_work": rng.randint(45, 110)}


def _prices(rng, instance, features):
    for resident in instance["residents"] if "skips" in features else ():
        if rng.random() < 0.5:
            resident["skip_cost"] = rng.choice([0, 10, 30, 80, 300])
    if "co2_price" in features:
        instance["prices"] = {"co2": rng.uniform(1, 10)}
        for vehicle in instance["vehicles"]:
            vehicle.setdefault("co2_per_distance", rng.uniform(0, 0.3))
    if "longest_route" in features:
        instance.setdefault("prices", {})["longest_route"] = rng.uniform(0.2, 3)


def _days(rng, instance, features):
    if "days" not in features:
        return
    days = instance["days"] = ["Mon", "Tue", "Wed", "Thu"][: rng.randint(2, 4)]
    for resident in instance["residents"]:
        if "day_patterns" in features and rng.random() < 0.5:
            resident["day_patterns"] = [rng.sample(days, rng.randint(1, 2)) for _ in range(rng.randint(1, 3))]
        else:
            resident["visits"] = rng.choice([1, 1, 2, rng.randint(1, len(days))])
    for vehicle in instance["vehicles"] if "vehicle_days" in features else ():
        vehicle["days"] = rng.sample(days, rng.randint(len(days) // 2, len(days)))

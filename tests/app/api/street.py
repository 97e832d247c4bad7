"""A bank in the middle of one street, where a kilometre takes a minute. The best plan costs 60 + 40."""


def street(**changes):
    def home(name, x, *windows, **fields):
        return {"id": name, "location": {"x": x, "y": 0}, "amount": 10, "time_windows": windows} | fields

    def cart(name, bank):
        return {"id": name, "bank": bank, "capacity": 35, "shift": ["08:00", "17:00"], "co2_per_distance": 0.5}

    details = {"name": "<b>Siti</b>", "address": "Jl. Mawar 3", "phone": "+62 812-345", "notes": "Ring twice"}
    return {
        "name": "street",
        "banks": [{"id": name, "location": {"x": 0, "y": 0}} for name in ("A", "B")],
        "vehicles": [cart("east", "A"), cart("west", "B")],
        "residents": [
            home("E1", 10, ["08:10", "08:15"], metadata=details),
            home("E2", 20, ["08:20", "08:25"]),
            home("E3", 30, ["08:30", "17:00"], service_time=1),
            home("W1", -10, ["08:10", "08:15"], allowed_vehicles=["west"]),
            home("W2", -20, allowed_vehicles=["west"]),
        ],
        "options": {"max_iterations": 300},
    } | changes


def orders(solution):
    return [" ".join(stop.resident or stop.type for stop in route.stops) for route in solution.routes]

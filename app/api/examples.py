"""The request bodies that /docs offers to try."""

INSTANCE = {
    "name": "A synthetic morning",
    "self_delivery": {"max_distance": 1, "rate_per_distance": 500, "rate_per_amount": 50},
    "banks": [{"id": "depot", "location": {"lat": -7.8, "lon": 110.365}, "hours": ["07:30", "12:00"]}],
    "vehicles": [{"id": "trike", "count": 2, "capacity": 80, "fixed_cost": 40000, "distance_cost": 1200}],
    "residents": [
        {"id": "a", "location": {"lat": -7.785, "lon": 110.36}, "amount": 30, "time_windows": [["08:00", "09:00"]]},
        {"id": "b", "location": {"lat": -7.79, "lon": 110.38}, "amount": 25, "service_time": 10},
        {"id": "c", "location": {"lat": -7.804, "lon": 110.361}, "amount": 6, "service": "flexible"},
        {"id": "d", "location": {"lat": -7.802, "lon": 110.369}, "amount": 9, "service": "self_delivery"},
    ],
    "options": {"time_limit": 1},
}
EVALUATION = {
    "instance": INSTANCE,
    "solution": {
        "routes": [{"bank": "depot", "vehicle": "trike", "stops": [{"resident": "a"}, {"resident": "b"}]}],
        "self_deliveries": [{"resident": "c", "bank": "depot"}, {"resident": "d", "bank": "depot"}],
    },
}
AMENDMENT = {"now": "07:45", "add": [{"id": "e", "location": {"lat": -7.795, "lon": 110.375}, "amount": 12}]}

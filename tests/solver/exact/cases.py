"""Tiny instances within the exact algorithm's scope."""

from solver.validation import parse_instance
from tests.solver.random_instances import FEATURES, PAPER_FEATURES, random_features, random_instance

IN_SCOPE = FEATURES - {"duration_cost", "trips", "breaks", "several_windows"}


def tiny(seed, **options):
    """Every other one has all of the paper's rules, which often leave somebody unserved."""
    features = random_features(seed, IN_SCOPE) | (PAPER_FEATURES if seed % 2 else set())
    return parse_instance(random_instance(seed, 3 + seed % 4, 1 + seed % 3, features) | {"options": options})


def on_a_line(residents, vehicle=(), bank=(), **more):
    """Instance JSON with a bank at 0. Each resident is (x, amount), or (x, amount, other fields)."""
    return {
        "banks": [{"id": "B", "location": {"x": 0, "y": 0}, **dict(bank)}],
        "vehicles": [{"id": "cart", "capacity": 10, **dict(vehicle)}],
        "residents": [
            {"id": f"R{r}", "location": {"x": x, "y": 0}, "amount": amount, **dict(*other)}
            for r, (x, amount, *other) in enumerate(residents)
        ],
        **more,
    }

from app.api.digest import digest_of
from solver.validation import parse_instance

DAY = {
    "banks": [{"id": "B", "location": {"x": 0, "y": 0}}],
    "vehicles": [{"id": "cart", "capacity": 9, "driver_break": {"window": [60, 90], "duration": 5}}],
    "residents": [
        {"id": "A", "location": {"x": 3, "y": 0}, "amount": 1},
        {"id": "C", "location": {"x": 3, "y": 4}, "amount": 1, "service": "flexible"},
    ],
    "replan": {
        "solution": {
            "routes": [{"bank": "B", "vehicle": "cart", "stops": [{"resident": "A"}]}],
            "self_deliveries": [{"resident": "C", "bank": "B"}],
        }
    },
}


def test_a_key_stored_by_version_0_1_still_matches():
    assert digest_of(parse_instance(DAY)) == "075032940e878e0409aa90e8b153c9f2671509b7feaa6cb2c1f5912ab4b1d57c"


def test_later_fields_count():
    changes = [{}, {"prices": {"co2": 1}}, {"vehicles": [DAY["vehicles"][0] | {"max_stops": 5}]}]
    assert len({digest_of(parse_instance(DAY | change)) for change in changes}) == len(changes)

import json
import pickle

import pytest

from solver.evaluator import BrokenPlanError, Evaluator
from solver.problem.plan import UNLOAD, Plan, Tour
from solver.solution import Solution
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force_plan
from tests.solver.checks import assert_valid
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance
from tests.solver.street import bank, cart, driven, resident, street


def test_every_part_of_the_cost():
    instance = parse_instance(
        street(
            [resident("A", 10, 6, service_time=2), resident("B", 5, 7), resident("C", 97, 2, service="flexible")],
            [cart(fixed_cost=100, distance_cost=2, duration_cost=0.5, max_trips=2, co2_per_distance=0.1)],
            [
                bank("W", 0, unload_time=8, opening_cost=1000),
                bank("E", 100, opening_cost=500),
                bank("X", opening_cost=9),
            ],
            self_delivery={"rate_per_distance": 4, "rate_per_amount": 10},
        )
    )
    solution = Evaluator(instance).solution(Plan((Tour(0, 0, (0, UNLOAD, 1)),), {2: 1}))
    assert solution.cost.model_dump() == {
        "vehicles": 100,
        "travel": 80,
        "compensation": 32,
        "banks": 1500,
        "total": 1712,
    }
    [route] = solution.routes
    assert [(stop.type, stop.end, stop.load) for stop in route.stops] == [
        ("pickup", 12, 6),
        ("unload", 30, 0),
        ("pickup", 35, 7),
    ]
    assert (route.load, route.co2, solution.co2) == (13, 3, 3)
    assert [each.load for each in solution.banks] == [13, 2, 0]


def test_metadata_comes_back_untouched_and_absent_fields_are_left_out():
    note = {"name": "Ibu Sri é", "phone": None, "tags": [1, 2.5, None, {"big": 10**30, "none": None}]}
    data = street([resident("A", 1, metadata=note), resident("B", 2, metadata={})], [cart(metadata=note)])
    solution = driven(data | {"banks": [bank(metadata=note)], "metadata": note}, 0)
    stated = json.loads(solution.model_dump_json())
    [route] = stated["routes"]
    assert [part["metadata"] for part in (stated, route, route["stops"][0], stated["banks"][0])] == [note] * 4
    assert stated["unserved"][0]["metadata"] == {}
    assert not stated.keys() & {"co2", "gap", "changes"}
    assert not route.keys() & {"co2", "geometry", "earlier_route"}
    assert Solution.model_validate(stated) == solution


def test_rounding_is_forgiven_but_no_more():
    assert driven(street([resident("A", 1, 10 + 1e-7)]), 0).unserved == []
    with pytest.raises(BrokenPlanError, match="capacity") as raised:
        driven(street([resident("A", 1, 10 + 1e-5)]), 0)
    assert pickle.loads(pickle.dumps(raised.value)).violations == raised.value.violations


def test_the_way_across_the_date_line_is_short():
    for metric in "haversine", "manhattan":
        data = street(
            [{"id": "A", "location": {"lat": 0, "lon": -179.99}, "amount": 1}],
            banks=[{"id": "B", "location": {"lat": 0, "lon": 179.99}}],
            travel={"metric": metric},
        )
        assert driven(data, 0).routes[0].distance == pytest.approx(0.04 * 111.195, rel=1e-5)


@pytest.mark.parametrize("seed", range(80))
def test_costs_agree_with_brute_force_and_plans_round_trip(seed):
    instance = parse_instance(random_instance(seed, 4, 2, random_features(seed, ALL_FEATURES)))
    rank, plan = brute_force_plan(instance)
    solution = Evaluator(instance).solution(plan)
    assert_valid(instance, solution)
    assert solution.rank == pytest.approx(rank)
    evaluator = Evaluator(instance)
    assert evaluator.solution(evaluator.plan(solution)) == solution

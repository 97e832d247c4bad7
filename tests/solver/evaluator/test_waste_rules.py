"""Dumps, measures, skips, prices and days, on plans that can be worked out on paper."""

import json

import pytest

from solver.evaluator import Evaluator
from solver.problem.plan import UNLOAD, Plan, Tour, unload_at
from solver.validation import parse_instance
from tests.solver.checks import assert_valid
from tests.solver.street import bank, cart, driven, dump, resident, street, visits

LUNCH = {"window": [240, 300], "duration": 30}


def evaluated(data, plan):
    instance = parse_instance(data)
    solution = Evaluator(instance).solution(plan)
    assert_valid(instance, solution)
    return solution


def test_loads_go_where_they_are_unloaded_and_are_paid_for_there():
    data = street(
        [resident("P", 10, 6, amounts={"glass": 2}), resident("Q", 20, 7), resident("R", 5, 3, amounts={"glass": 1})],
        [cart(max_trips=3, unload_at=["tip", "E", "W"])],
        [bank("W"), bank("E", 25, opening_cost=100, unload_time=1)],
        dumps=[dump("tip", 15, hours=[60, 90], unload_time=4, fee_per_amount=2)],
    )
    solution = evaluated(data, Plan((Tour(0, 0, (0, unload_at(2), 1, unload_at(1), 2)),)))
    [route] = solution.routes
    assert [(stop.site, stop.start, stop.loads["glass"]) for stop in route.stops] == [
        (None, 55, 2),
        ("tip", 60, 0),
        (None, 69, 0),
        ("E", 74, 0),
        (None, 95, 1),
    ]
    assert [(site.id, site.load, site.loads) for site in solution.banks + solution.dumps] == [
        ("W", 3, {"glass": 1}),
        ("E", 7, {"glass": 0}),
        ("tip", 6, {"glass": 2}),
    ]
    assert (route.load, route.loads) == (16, {"glass": 3})
    assert (solution.cost.travel, solution.cost.banks, solution.cost.dumps, solution.cost.total) == (50, 100, 12, 162)


def test_the_last_unload_at_the_own_bank_is_the_return():
    data = street([resident("P", 10)], [cart(unload_at=["B"])])
    assert driven(data, 0, unload_at(0)) == driven(data, 0, UNLOAD) == driven(data, 0)


def test_overtime_prices_rates_and_skips():
    data = street(
        [
            resident("P", 30),
            resident("Q", 10),
            resident("seller", 2, 5, service="self_delivery", amounts={"tin": 2, "paper": 3}),
            resident("half empty", 90, skip_cost=7, metadata={"fill": 0.4}),
            resident("too heavy", 1, 99, skip_cost=0),
        ],
        [cart(count=2, co2_per_distance=0.5, overtime={"after": 45, "cost": 2})],
        self_delivery={"rate_per_amount": 1, "rates": {"tin": 10}},
        prices={"co2": 3, "longest_route": 0.25},
    )
    solution = evaluated(data, Plan((Tour(0, 0, (0,)), Tour(0, 0, (1,))), {2: 0}))
    parts = {"vehicles": 0, "travel": 80 + 30, "compensation": 25, "banks": 0, "skipped": 7, "co2": 120, "balance": 15}
    assert solution.cost.model_dump() == parts | {"total": 277}
    assert [(skip.resident, skip.cost) for skip in solution.skipped] == [("half empty", 7), ("too heavy", 0)]
    assert (solution.skipped[0].metadata, solution.rank) == ({"fill": 0.4}, (0, 277))


def test_a_week_pays_for_each_route_but_opens_a_bank_once():
    data = street(
        [resident("school", 10, 4, visits=2), resident("shop", 1, 3, service="flexible", visits=2)],
        [cart(fixed_cost=100)],
        [bank(capacity=4, opening_cost=1000)],
        days=["Mon", "Tue", "Wed", "Thu"],
    )
    solution = evaluated(data, Plan((Tour(0, 0, (0,), day=2), Tour(0, 0, (0,))), {}, ({1: 0}, {}, {1: 0})))
    assert [each.day for each in solution.routes + solution.self_deliveries] == ["Mon", "Wed", "Tue", "Thu"]
    assert [(day.day, day.load) for day in solution.banks[0].days] == [("Mon", 4), ("Tue", 3), ("Wed", 4), ("Thu", 3)]
    assert (solution.banks[0].load, solution.cost.total, solution.fleet_size) == (14, 1240, 1)


def test_an_instance_without_the_new_fields_gets_none_back():
    data = street([resident("P", 10), resident("Q", 5), resident("R", 1, service="flexible")], [cart(max_trips=2)])
    stated = json.loads(evaluated(data, Plan((Tour(0, 0, (0, UNLOAD, 1)),), {2: 0})).model_dump_json())
    [route] = stated["routes"]
    assert set(stated) == {"cost", "routes", "self_deliveries", "unserved", "banks", "warnings", "proven_optimal"}
    assert set(stated["cost"]) == {"total", "vehicles", "travel", "compensation", "banks"}
    assert set(route) == {"bank", "vehicle", "start", "end", "distance", "load", "stops"}
    assert set(route["stops"][1]) == {"type", "arrival", "start", "end", "load"}
    assert set(stated["self_deliveries"][0]) == {"resident", "bank", "distance", "compensation"}
    assert set(stated["banks"][0]) == {"id", "load"}


@pytest.mark.parametrize(("minutes", "warned"), [(360, False), (450, True)])
def test_a_long_route_that_dodges_its_break_earns_a_warning(minutes, warned):
    residents = [resident(name, 10, service_time=minutes / 2 - 10) for name in "PQ"]
    solution = driven(street(residents, [cart(driver_break=LUNCH)]), 0, 1)
    assert visits(solution.routes[0]) == ["P", "Q"]
    assert ["450 minutes without a break" in warning for warning in solution.warnings] == [True] * warned


def test_max_work_makes_it_take_the_break():
    residents = [resident(name, 10, service_time=215) for name in "PQ"]
    solution = evaluated(street(residents, [cart(driver_break=LUNCH | {"max_work": 240})]), Plan((Tour(0, 0, (0, 1)),)))
    [route] = solution.routes
    assert (visits(route), route.start, route.end, solution.warnings) == (["P", "break", "Q"], 15, 495, [])


def test_the_break_is_put_off_if_the_work_after_it_would_be_too_long():
    residents = [resident("P", 10, time_windows=[[200, 200]]), resident("Q", 20, time_windows=[[400, 400]])]
    solution = evaluated(street(residents, [cart(driver_break=LUNCH | {"max_work": 120})]), Plan((Tour(0, 0, (0, 1)),)))
    assert [(stop.type, stop.start) for stop in solution.routes[0].stops] == [
        ("pickup", 200),
        ("break", 270),
        ("pickup", 400),
    ]

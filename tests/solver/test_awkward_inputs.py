"""Inputs that break other routing engines."""

import json
import math
import random

import pytest

from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.checks import solved
from tests.solver.random_instances import PAPER_FEATURES, random_instance
from tests.solver.street import bank, cart, driven, faults_of, resident, street, visits

LONG = {"max_iterations": 200_000}


def reasons(solution):
    return {unserved.resident: unserved.reason for unserved in solution.unserved}


@pytest.mark.parametrize("vehicles", [[cart()], None])
def test_nobody_needs_a_vehicle(vehicles):
    data = street([resident(f"R{i}", i, service="self_delivery") for i in range(5)], options=LONG)
    if vehicles is None:
        del data["vehicles"]
    solution = solved(data)
    assert (solution.routes, len(solution.self_deliveries)) == ([], 5)
    assert solution.stop_reason in ("nothing_to_decide", "proven_optimal")


def test_nobody_needs_a_vehicle_and_the_nearest_bank_is_small():
    residents = [resident(f"R{x}", x, service="self_delivery") for x in (1, 2, 3)]
    banks = [bank("near", 0, capacity=2), bank("far", 10)]
    solution = solved(street(residents, [], banks, self_delivery={"rate_per_distance": 1}, options=LONG))
    assert solution.cost.total == 1 + 2 + 7
    assert solution.stop_reason != "max_iterations"


def test_no_residents():
    solution = solved(street([], options=LONG))
    assert (solution.routes, solution.cost.total, solution.stop_reason) == ([], 0, "nothing_to_decide")


def test_two_thousand_pickups_for_one_vehicle():
    rng = random.Random(0)
    residents = [resident(f"R{i}", rng.uniform(1, 100)) for i in range(2000)]
    solution = solved(street(residents, [cart(capacity=50)], options={"max_iterations": 20}))
    assert len(solution.routes[0].stops) == 50
    assert set(reasons(solution).values()) == {"no_room"}


def test_three_different_reasons():
    residents = [
        resident("heavy", 1, 11),
        resident("early", 30, time_windows=[[0, 10]]),
        resident("crowded", 50, 6),
        resident("A", 2, 5),
        resident("B", 3, 5),
    ]
    solution = solved(street(residents))
    assert reasons(solution) == {"heavy": "over_vehicle_capacity", "early": "time_window", "crowded": "no_room"}


def test_no_bank_in_range():
    data = street([resident("R", 7.5, service="self_delivery")], self_delivery={"max_distance": 2})
    [unserved] = solved(data).unserved
    assert unserved.reason == "no_bank_in_range"
    assert "7.5" in unserved.message


def on_earth(*points):
    residents = [{"id": f"R{i}", "location": {"lat": a, "lon": b}, "amount": 1} for i, (a, b) in enumerate(points)]
    return street(residents[1:], banks=[{"id": "B", "location": residents[0]["location"]}])


def test_swapped_coordinates():
    [fault] = faults_of(on_earth((-7.79, 110.37), (110.37, -7.79))).values()
    assert fault.path == "residents[0].location.lat"
    assert "look swapped" in fault.message


@pytest.mark.parametrize(("stray", "hint"), [((4.9, 52.37), "look swapped"), ((0, 0), "0, 0")])
def test_one_resident_far_from_the_others(stray, hint):
    [warning] = solved(on_earth((52.37, 4.9), (52.36, 4.88), stray, (52.38, 4.91))).warnings
    assert "Resident R2 " in warning
    assert hint in warning


def with_gaps(gap, banks=1):
    places = range(banks + 3)
    return {
        "travel": {
            "metric": "matrix",
            "distances": [[None if gap(i, j) else 1 if j == i + 1 else 5 for j in places] for i in places],
        },
        "banks": [{"id": f"B{i}"} for i in range(banks)],
        "vehicles": [cart()],
        "residents": [{"id": name, "amount": 1} for name in "PQR"],
        "options": {"max_iterations": 2000},
    }


def test_one_null_cell_is_avoided():
    [route] = solved(with_gaps(lambda i, j: (i, j) == (1, 2))).routes
    assert sorted(visits(route)) == ["P", "Q", "R"]
    assert "PQ" not in "".join(visits(route))


def test_a_residents_row_and_column_are_null():
    assert reasons(solved(with_gaps(lambda i, j: 2 in (i, j)))) == {"Q": "unreachable"}


def test_a_banks_row_and_column_are_null():
    solution = solved(with_gaps(lambda i, j: 1 in (i, j), banks=2))
    assert ([route.bank for route in solution.routes], solution.unserved) == (["B0"], [])


def test_a_matrix_of_the_wrong_size_or_ragged():
    data = with_gaps(lambda i, j: False)
    data["travel"]["distances"][2].pop()
    data["travel"]["durations"] = [[0] * 3] * 3
    faults = faults_of(data)
    assert faults.keys() == {"travel.distances[2]", "travel.durations"}
    assert all("4 by 4" in fault.message for fault in faults.values())


def test_fractional_amounts():
    residents = [resident(f"R{i}", i, amount) for i, amount in enumerate([0.1, 0.2, 0.4, 0.8, 0.7, 0.8], 1)]
    solution = solved(street(residents, [cart(capacity=1.5, count=2)]))
    assert [route.load for route in solution.routes] == pytest.approx([1.5, 1.5])


def test_an_amount_of_zero_is_visited():
    assert visits(solved(street([resident("R", 5, 0)])).routes[0]) == ["R"]


@pytest.mark.parametrize("x", [0, 4])
def test_ten_households_at_one_coordinate(x):
    [route] = solved(street([resident(f"R{i}", x) for i in range(10)])).routes
    assert (len(route.stops), route.distance) == (10, 2 * x)


def test_a_window_over_midnight():
    faults = faults_of(street([resident("R", 1, time_windows=[["23:00", "01:00"]])]))
    assert 'write "25:00"' in faults["residents[0].time_windows[0]"].message


def test_all_faults_are_listed_together():
    residents = [resident("A", 1), resident("A", 2, math.nan), resident("C", 3, -1)]
    residents[0]["demand"] = residents[0].pop("amount")
    faults = faults_of(street(residents, [cart(bank="nowhere")]))
    assert {path: fault.code for path, fault in faults.items()} == {
        "residents[0].demand": "unknown_field",
        "residents[0].amount": "missing",
        "residents[1].id": "duplicate_id",
        "residents[1].amount": "not_finite",
        "residents[2].amount": "out_of_range",
        "vehicles[0].bank": "unknown_id",
    }
    assert '"amount"' in faults["residents[0].demand"].message


@pytest.mark.parametrize(("money", "length"), [(1000, 1), (0.001, 1), (1, 1000)])
def test_units_do_not_matter(money, length):
    def rank(money, length):
        data = random_instance(3, 25, 2, PAPER_FEATURES) | {"options": {"max_iterations": 20_000}}
        for place in data["banks"] + data["residents"]:
            place["location"] = {axis: length * value for axis, value in place["location"].items()}
        data["travel"]["speed"] *= length
        terms, vehicle = data["self_delivery"], data["vehicles"][0]
        terms["max_distance"] *= length
        terms["rate_per_distance"] *= money / length
        terms["rate_per_amount"] *= money
        vehicle |= {"fixed_cost": vehicle["fixed_cost"] * money, "distance_cost": money / length}
        unserved, cost = solved(data).rank
        return unserved, cost / money

    assert rank(money, length) == pytest.approx(rank(1, 1), rel=0.01)


@pytest.mark.parametrize(("shift", "trips", "unserved"), [(None, 3, 0), ([0, 45], 2, 1)])
def test_repeat_trips(shift, trips, unserved):
    residents = [resident(f"R{i}", 10, 4) for i in range(5)]
    solution = solved(street(residents, [cart(max_trips=3, shift=shift)]))
    assert (visits(solution.routes[0]).count("unload") + 1, len(solution.unserved)) == (trips, unserved)


def test_a_starting_solution_that_breaks_a_limit():
    residents = [resident("A", 1, 6), resident("B", 2, 6)]
    overloaded = driven(street(residents, [cart(capacity=12)]), 0, 1)
    data = street(residents, [cart(count=2)])

    repaired = solved(data | {"replan": {"solution": json.loads(overloaded.model_dump_json())}})
    assert (len(repaired.routes), repaired.unserved) == (2, [])

    faults = faults_of(data | {"replan": {"solution": overloaded.model_dump(), "locked": ["A", "B"]}})
    assert "over its capacity of 10" in faults["replan.solution.routes[0]"].message

    published = []
    resumed = solve(parse_instance(data), start=overloaded, on_best=published.append)
    assert "over its capacity of 10" in resumed.warnings[0]
    assert all(route.load <= 10 for solution in published for route in solution.routes)


def test_every_stop_locked():
    data = street([resident("A", 1), resident("B", 2), resident("C", 3)], options=LONG)
    solution = solved(data | {"replan": {"solution": driven(data, 1, 0, 2).model_dump(), "locked": ["A", "B", "C"]}})
    assert (visits(solution.routes[0]), solution.changes) == (["B", "A", "C"], [])
    assert (solution.stop_reason, solution.iterations) == ("nothing_to_decide", 0)

"""The default algorithm as a whole. Effort is counted in iterations, never in seconds."""

import csv
import itertools
import math
from statistics import mean

import pytest

from solver.formats import read_instance
from solver.model import Options
from solver.solve import solve
from solver.synthetic.generate import city
from solver.validation import parse_instance
from tests.solver.anneal.support import solved_in
from tests.solver.checks import SHARED, assert_valid
from tests.solver.street import bank, cart, resident, street


def lattice(side):
    """One vehicle and unit squares. With an even side, the shortest tour is `side ** 2` long."""
    corner, *points = ({"x": x, "y": y} for x, y in itertools.product(range(side), repeat=2))
    homes = [{"id": i, "location": point, "amount": 0} for i, point in enumerate(points)]
    return {"banks": [{"id": "B", "location": corner}], "vehicles": [cart()], "residents": homes}


@pytest.mark.parametrize("seed", range(3))
def test_quality_floor_on_a_lattice(seed):
    assert solved_in(lattice(10), 60_000, seed=seed).cost.total <= 101


@pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the benchmark data is not beside the checkout")
def test_quality_floor_on_published_instances():
    with (SHARED / "data" / "best-known.csv").open() as file:
        known = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    gaps = []
    for name in [name for name in known if name.startswith("cordeau")][::3]:
        instance = read_instance((SHARED / "data" / f"{name}.txt").read_bytes(), "instance.txt")
        solution = solve(instance.model_copy(update={"options": Options(max_iterations=250_000)}))
        assert solution.unserved == []
        gaps.append(solution.cost.total / known[name] - 1)
    assert mean(gaps) < 0.006


@pytest.mark.parametrize(
    ("residents", "iterations", "threads"), [(80, 120_000, 1), (80, 240_000, 2), (1500, 20_000, 2)]
)
def test_the_same_seed_threads_and_iterations_give_the_same_solution(residents, iterations, threads):
    first, second = (solved_in(city(residents), iterations, threads=threads, seed=5) for _ in range(2))
    assert first == second
    assert (first.iterations, first.stop_reason) == (iterations, "max_iterations")


def test_another_seed_searches_differently():
    assert solved_in(city(200), 3000, seed=1).routes != solved_in(city(200), 3000, seed=2).routes


def test_a_cancel_stops_every_thread_and_keeps_the_best():
    instance = parse_instance(city(300) | {"options": {"max_iterations": 10**9, "threads": 2}})
    polls = itertools.count()
    solution = solve(instance, should_stop=lambda: next(polls) > 50)
    assert (solution.stop_reason, solution.unserved) == ("cancelled", [])
    assert_valid(instance, solution)


def test_dear_vehicles_are_packed_full():
    """The amounts fill 12 vehicles exactly, in threes, and neighbours do not fit together."""
    amounts = [5] * 12 + [3] * 12 + [2] * 12
    homes = [resident(f"R{i}", 1 + i, amount) for i, amount in enumerate(amounts)]
    assert len(solved_in(street(homes, [cart(count=30, fixed_cost=10_000)]), 40_000).routes) == 12


def test_cheap_vehicles_are_not_packed_at_any_price():
    """One vehicle could serve both ends of the street, but the drive between costs more than a second one."""
    homes = [resident(f"R{x}", x) for x in [*range(1, 41), *range(961, 1001)]]
    solution = solved_in(street(homes, [cart(capacity=80, fixed_cost=500)], [bank("W", 0), bank("E", 1001)]), 20_000)
    assert solution.cost.total == pytest.approx(2 * 500 + 4 * 40)


def test_one_bank_opens_in_each_village():
    villages = [0, 1000, 2000]
    homes = [resident(f"R{v + x}", v + x, service="self_delivery") for v in villages for x in range(-20, 21)]
    banks = [bank(f"B{v + x}", v + x, opening_cost=600) for v in villages for x in (-18, -9, 0, 9, 18)]
    solution = solved_in(street(homes, [], banks, self_delivery={"rate_per_distance": 1}), 50_000)
    assert {delivery.bank for delivery in solution.self_deliveries} == {"B0", "B1000", "B2000"}


def test_when_there_is_no_room_for_all_the_light_are_served_though_the_heavy_are_nearer():
    homes = [resident(f"H{x}", x, 5) for x in range(1, 51)] + [resident(f"L{x}", x, 1) for x in range(51, 101)]
    solution = solved_in(street(homes, [cart(count=4)]), 30_000)
    assert {stop.resident for route in solution.routes for stop in route.stops} == {f"L{x}" for x in range(51, 91)}


def test_load_moves_to_a_farther_bank_when_the_near_one_is_full():
    homes = [resident(f"R{x}", x) for x in range(1, 81)]
    solution = solved_in(street(homes, [cart(count=8)], [bank("near", 0, capacity=30), bank("far", 200)]), 40_000)
    assert [load.load for load in solution.banks] == [30, 50]
    assert solution.cost.total == pytest.approx(2 * (10 + 20 + 30) + 2 * sum(200 - x for x in (31, 41, 51, 61, 71)))


def test_a_tiny_instance_ends_with_a_proof():
    homes = [resident(f"R{i}", 10 * math.sin(i), 1 + i % 4) for i in range(7)]
    solution = solved_in(street(homes, [cart(count=3)]), 10**8)
    assert (solution.stop_reason, solution.proven_optimal) == ("proven_optimal", True)

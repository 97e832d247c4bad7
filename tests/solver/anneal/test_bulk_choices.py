"""Choices that no single resident pays for."""

import pytest

from benchmarks.loosening.pairs import TOLERANCE, pairs
from tests.solver.anneal.support import solved_in
from tests.solver.street import cart, resident, street

SEEDS = range(5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cart_is_sent_that_only_many_together_pay_for(seed):
    homes = [resident(f"R{x}", x, service="flexible") for x in range(1, 41)]
    data = street(homes, [cart(capacity=100, fixed_cost=900)], self_delivery={"rate_per_amount": 30})
    assert solved_in(data, 10_000, seed=seed).cost.total == 900 + 2 * 40


@pytest.mark.parametrize("seed", SEEDS)
def test_it_is_not_sent_just_below_the_break_even_point(seed):
    homes = [resident(f"R{x}", x, service="flexible") for x in range(1, 41)]
    data = street(homes, [cart(capacity=100, fixed_cost=900)], self_delivery={"rate_per_amount": 24})
    assert solved_in(data, 10_000, seed=seed).cost.total == 40 * 24


@pytest.mark.parametrize("seed", SEEDS)
def test_a_far_village_is_visited_though_each_skip_is_cheaper_than_the_drive(seed):
    homes = [resident(f"R{x}", 200 + x, skip_cost=20) for x in range(30)]
    assert solved_in(street(homes, [cart(capacity=100)]), 10_000, seed=seed).cost.total == 2 * 229


@pytest.mark.parametrize("seed", SEEDS)
def test_one_truck_replaces_ten_carts(seed):
    vehicles = [cart(capacity=5, count=10, fixed_cost=100), cart("truck", 50, fixed_cost=1300)]
    solution = solved_in(street([resident(f"R{x}", x) for x in range(1, 51)], vehicles), 10_000, seed=seed)
    assert solution.cost.total == 1300 + 2 * 50


@pytest.mark.parametrize("seed", SEEDS)
def test_dead_ends_are_served_by_trips_that_pay_only_together(seed):
    distances = [[0, 7, 7, 7]] + [[7, *(0 if i == j else None for j in range(3))] for i in range(3)]
    data = {
        "travel": {"metric": "matrix", "distances": distances},
        "banks": [{"id": "B"}],
        "vehicles": [cart(max_trips=3, fixed_cost=9)],
        "residents": [{"id": i, "amount": 1, "service": "flexible"} for i in range(3)],
        "self_delivery": {"rate_per_amount": 18},
    }
    assert solved_in(data, 1000, seed=seed).cost.total == 9 + 3 * 14


def test_more_choice_never_costs_more():
    """With about the moves that the benchmark's two seconds allow."""
    kinds = ["flexible", "vehicle_type", "bank", "window", "trips"]
    found = list(pairs(60, 0, lambda instance: solved_in(instance, 250_000), kinds))
    assert {kind for kind, _ in found} == set(kinds)
    assert [(kind, pair) for kind, pair in found if pair.excess > TOLERANCE] == []

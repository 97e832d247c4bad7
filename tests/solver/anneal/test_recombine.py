"""Set partitioning on a street: a bank at 0, two residents to the east and two to the west."""

import math

from solver.anneal.pooled_routes import PooledRoutes
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.recombine import Recombination
from tests.solver.anneal.support import solution_of, threads_for
from tests.solver.street import bank, cart, resident, street

HOMES = [resident("E1", 1), resident("E2", 2), resident("W1", -1), resident("W2", -2)]


def recombined(data, best, *others, fewest=0):
    """Each plan is a pair: stops by vehicle, and banks by resident."""
    threads = threads_for(data)
    layout, annealer = threads.layout, threads.leader
    annealer.collect(True)
    columns = sum((annealer.routes_of(SolutionArrays.of(layout, *plan)) for plan in others), PooledRoutes())
    start = annealer.checked(SolutionArrays.of(layout, *best))
    model = Recombination(layout, threads.scales, columns, start, annealer.routes_of(start))
    return solution_of(layout, model.solve(fewest, math.inf, lambda: False))


GOOD_EAST = {0: [0, 1], 1: [2], 2: [3]}, {}
GOOD_WEST = {0: [0], 1: [1], 2: [2, 3]}, {}


def test_the_good_halves_of_two_plans_are_put_together():
    solution = recombined(street(HOMES, [cart(count=3)]), GOOD_EAST, GOOD_WEST)
    assert (solution.cost.total, len(solution.routes)) == (8, 2)


def test_it_keeps_to_the_fewest_routes_that_it_is_given():
    assert recombined(street(HOMES, [cart(count=3)]), GOOD_EAST, GOOD_WEST, fewest=3).cost.total == 10


def test_drop_offs_stop_where_the_near_bank_is_full():
    homes = [resident(name, 1, 2, service="self_delivery") for name in "ABC"]
    data = street(homes, [], [bank("near", 0, capacity=4), bank("far", 11)], self_delivery={"rate_per_distance": 1})
    solution = recombined(data, ({}, {0: 1, 1: 1, 2: 1}))
    assert [load.load for load in solution.banks] == [4, 2]


def test_a_bank_that_costs_more_than_it_saves_is_closed():
    homes = [resident(name, 1, service="self_delivery") for name in "AB"]
    banks = [bank("near", 0, opening_cost=30), bank("far", 11, opening_cost=5)]
    solution = recombined(street(homes, [], banks, self_delivery={"rate_per_distance": 1}), ({}, {0: 0, 1: 0}))
    assert (solution.cost.banks, solution.cost.total) == (5, 25)


def test_of_two_orders_of_the_same_residents_the_cheaper_is_kept():
    threads = threads_for(street(HOMES))
    threads.leader.collect(True)
    zigzag, straight = (SolutionArrays.of(threads.layout, {0: order}, {}) for order in ([0, 2, 1, 3], [0, 1, 2, 3]))
    columns = threads.leader.routes_of(zigzag) + threads.leader.routes_of(straight)
    assert (columns.routes.cost.tolist(), columns.calls.tolist()) == ([8], [0, 1, 2, 3])

"""Long routes: chains of stops, districts and Lin-Kernighan."""

import itertools
import math
import random

import numpy as np
import pytest

from solver.anneal import parts
from solver.anneal.levels import chains
from solver.anneal.levels.reorder import reorder
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.construct import construct
from solver.synthetic import door_to_door
from tests.solver.anneal.support import annealed, any_instance, cost_of, solved_in, threads_for
from tests.solver.street import cart

CUTS = {
    "routes": lambda annealer: chains.of_routes(annealer, 3),
    "district": lambda annealer: chains.around(annealer, annealer.city.stops.resident % 5 == 0),
}


def search_of(threads, contraction, start):
    level = threads.on_level(contraction.layout, start, lambda best: None, 1.0)
    level.offer(construct(level, level.leader, start))
    level.leader.load(parts.whole(level.layout, level.best))
    level.leader.step(500, heat=1.0)
    return level.leader.best()


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("seed", range(15))
def test_a_plan_of_chains_is_a_valid_plan_of_stops_that_costs_no_more(seed, cut):
    threads = annealed(any_instance(seed, 40, 2))
    whole = parts.whole(threads.layout, threads.best)
    threads.leader.load(whole)
    contraction, start = CUTS[cut](threads.leader)
    assert np.array_equal(contraction.expanded(start, whole).calls, threads.best.calls)
    coarse = search_of(threads, contraction, start)
    fine = threads.leader.checked(contraction.expanded(coarse, whole).consistent(threads.layout.city))
    assert fine.cost == pytest.approx(cost_of(threads.layout, fine))
    assert fine.cost <= coarse.cost * (1 + 1e-9)


@pytest.mark.parametrize("data", [door_to_door.day(600, shift=True), door_to_door.week(400)], ids=["shift", "week"])
def test_chains_of_neighbours_serve_everybody_at_their_own_cost(data):
    threads = threads_for(data)
    contraction = chains.of_neighbours(threads.layout, threads.best, 10)
    assert len(contraction.layout.free) < len(threads.layout.free) / 5
    coarse = search_of(threads, contraction, SolutionArrays.of(contraction.layout, {}, {}))
    fine = threads.leader.checked(contraction.expanded(coarse, parts.whole(threads.layout, threads.best)))
    assert fine.unassigned == 0
    assert cost_of(threads.layout, fine) <= coarse.cost * (1 + 1e-9)


def test_a_shuffled_lattice_is_toured_without_a_diagonal():
    corner, *points = ({"x": x, "y": y} for x, y in itertools.product(range(20), repeat=2))
    random.Random(0).shuffle(points)
    homes = [{"id": i, "location": point, "amount": 0} for i, point in enumerate(points)]
    data = {"banks": [{"id": "B", "location": corner}], "vehicles": [cart()], "residents": homes}
    assert solved_in(data, 80_000).cost.total == pytest.approx(400)


def test_a_one_way_ring_is_ordered_without_reversing_anything():
    size = 40
    distances = [[math.sqrt((j - i) % size) for j in range(size)] for i in range(size)]
    homes = [{"id": i, "amount": 0} for i in range(1, size)]
    data = {"travel": {"metric": "matrix", "distances": distances}, "banks": [{"id": "B"}], "residents": homes}
    threads = threads_for(data | {"vehicles": [cart()]}, iterations=20_000)
    shuffled = SolutionArrays.of(threads.layout, {0: np.random.default_rng(0).permutation(size - 1)}, {})
    assert reorder(threads, shuffled, 1.0).cost == pytest.approx(size)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "data", [door_to_door.day(1500), door_to_door.day(1500, shift=True), door_to_door.week(700)], ids=list("psw")
)
def test_door_to_door_rounds_repeat_and_beat_their_first_plan(data, threads):
    first, second = (solved_in(data, 30_000, threads=threads) for _ in range(2))
    assert first == second
    assert first.unserved == []
    assert first.cost.travel < 0.95 * solved_in(data, 1).cost.travel

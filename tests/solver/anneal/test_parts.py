"""Cutting plans apart and crossing them."""

import numpy as np
import pytest

from solver.anneal import parts
from solver.anneal.kernels.records import SETTLED
from solver.anneal.plans import plan_of
from solver.anneal.stages.crossover import transplant
from solver.synthetic.generate import city
from tests.solver.anneal.support import annealed, any_instance, cost_of
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance


def test_parts_share_no_resident_and_no_vehicle_and_join_to_the_same_plan():
    threads = annealed(city(120))
    pieces = parts.cut(threads.layout, threads.best, 3, 40, np.random.default_rng(0))
    assert sum(piece.solution.route_of != SETTLED for piece in pieces).max() == 1
    assert sum(piece.routes.astype(int) for piece in pieces).max() == 1
    joined = parts.join(threads.best, pieces, [piece.solution for piece in pieces])
    assert plan_of(threads.layout, joined) == plan_of(threads.layout, threads.best)


@pytest.mark.parametrize("seed", range(15))
def test_parts_annealed_apart_join_to_a_valid_plan_that_is_no_dearer(seed):
    features = random_features(seed, ALL_FEATURES) - {"opening_cost", "longest_route"} | {"bank_capacity"}
    threads = annealed(random_instance(seed, 40, 3, features))
    annealer, start, results = threads.leader, threads.best, []
    pieces = parts.cut(threads.layout, start, 2, 20, annealer.random)
    for piece in pieces:
        annealer.load(piece)
        annealer.step(1000, heat=0.3)
        results.append(annealer.best())
    joined = annealer.checked(parts.join(start, pieces, results))
    assert joined.cost == pytest.approx(cost_of(threads.layout, joined))
    assert not start.beats(joined)


@pytest.mark.parametrize("seed", range(15))
def test_a_transplant_keeps_each_resident_once_and_touches_nothing_outside_its_part(seed):
    data = any_instance(seed, 40, 3)
    threads, donor = annealed(data, seed=1), annealed(data, seed=2).leader.latest()
    host, layout = threads.best, threads.layout
    part = transplant(layout, host, donor, 12, np.random.default_rng(seed))
    if part is None:
        assert cost_of(layout, host) == pytest.approx(cost_of(layout, donor))
        return
    child = parts.join(host, [part], [part.solution])
    assert sorted(child.stops(layout.city)) == list(np.flatnonzero(child.route_of >= 0))
    assert child.consistent(layout.city) is child
    assert np.array_equal(child.is_open.reshape(-1, len(layout.free)).any(axis=0), layout.free)
    assert all(np.array_equal(child.route(route), host.route(route)) for route in np.flatnonzero(~part.routes))


def test_a_plan_has_nothing_to_give_itself():
    threads = annealed(city(60))
    assert transplant(threads.layout, threads.best, threads.best, 20, np.random.default_rng(0)) is None

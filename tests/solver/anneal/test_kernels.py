"""The kernels' running figures, against figures worked out afresh."""

import numpy as np
import pytest

from solver.anneal.kernels.records import Totals
from solver.anneal.parts import whole
from tests.solver.anneal.support import any_instance, cost_of, solution_of, threads_for
from tests.solver.random_instances import random_features, random_instance

COUNTS = ["unassigned", "picked_up", "routes", "overloaded", "late", "overflowing"]


def hot_threads(seed):
    threads = threads_for(any_instance(seed, 8 + seed, 1 + seed % 3), seed=seed)
    threads.leader.step(1500, heat=3.0)
    return threads


@pytest.mark.parametrize("seed", range(60))
def test_the_running_cost_equals_the_evaluators(seed):
    threads = hot_threads(seed)
    best = threads.leader.best()
    assert best.cost == pytest.approx(cost_of(threads.layout, best), rel=1e-9)
    beyond_help = ~threads.layout.free & np.isinf(threads.layout.problem.skip_cost)
    assert best.unassigned + beyond_help.sum() == len(solution_of(threads.layout, best).unserved)


@pytest.mark.parametrize("seed", range(40))
def test_the_costs_agree_with_several_windows_and_a_cost_for_minutes(seed):
    features = random_features(seed) | {"windows", "several_windows", "duration_cost"}
    threads = threads_for(random_instance(seed, 8 + seed, 1 + seed % 3, features), seed=seed)
    threads.leader.step(500, heat=3.0)
    best = threads.leader.best()
    assert best.cost == pytest.approx(cost_of(threads.layout, best), rel=1e-9)


@pytest.mark.parametrize("seed", range(60))
def test_the_running_totals_of_any_plan_equal_those_of_loading_it_afresh(seed):
    annealer = hot_threads(seed).leader
    running = {name: annealer.current[name] for name in Totals.dtype.names}
    annealer.load(whole(annealer.layout, annealer.latest()))
    assert [running[name] for name in COUNTS] == [annealer.current[name] for name in COUNTS]
    assert running["cost"] == pytest.approx(annealer.current.cost, rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_an_undone_move_leaves_no_trace(seed):
    trial, current, _ = hot_threads(seed).leader.states
    assert np.array_equal(trial.nodes.route, current.nodes.route)
    on_route = current.nodes.route >= 0
    assert np.array_equal(trial.nodes[on_route], current.nodes[on_route])
    assert np.array_equal(trial.routes, current.routes)
    assert np.array_equal(trial.received, current.received)
    assert np.array_equal(trial.users, current.users)


@pytest.mark.parametrize("metric", ["haversine", "manhattan"])
def test_distances_hold_over_long_ways_and_the_date_line(metric):
    places = [(-17.8, 179.9), (-17.7, -179.8), (10.0, 150.0), (-17.81, 179.91)]
    bank, *homes = [{"id": str(i), "location": {"lat": lat, "lon": lon}} for i, (lat, lon) in enumerate(places)]
    threads = threads_for(
        {
            "travel": {"metric": metric},
            "banks": [bank],
            "vehicles": [{"id": "ship", "capacity": 9}],
            "residents": [home | {"amount": 1} for home in homes],
        }
    )
    assert threads.best.unassigned == 0
    assert threads.best.cost == pytest.approx(solution_of(threads.layout, threads.best).cost.total, rel=1e-11)

"""Column generation against the full list of tours, with more residents than an ng-route remembers."""

import math

import numpy as np
import pytest

from solver.exact import pricer as pricer_module
from solver.exact.enumeration import enumerate_tours
from solver.exact.flow import Flow
from solver.exact.generation import pools
from solver.exact.network import Networks
from solver.exact.pricer import EXACT, Pricer
from solver.exact.prover import Limits, Prover
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan
from solver.validation import parse_instance
from tests.solver.exact.cases import IN_SCOPE
from tests.solver.random_instances import random_features, random_instance


@pytest.fixture(autouse=True)
def forgetful_and_without_legs(monkeypatch):
    monkeypatch.setattr(pricer_module, "_REMEMBERED", 3)
    monkeypatch.setattr(Flow, "fits", lambda _: False)


def problem_of(seed):
    return Problem.of(parse_instance(random_instance(seed, 10, 2, random_features(seed, IN_SCOPE))))


@pytest.mark.parametrize("seed", range(40))
def test_pricing_misses_no_tour_at_any_prizes(seed):
    networks = Networks(problem_of(seed))
    network, pricer = networks.each[0], Pricer(networks)
    prizes = np.append(np.random.default_rng(seed).uniform(-5, 40, network.bank), 0)
    worth = {
        frozenset(nodes): cost - prizes[nodes].sum()
        for tours in enumerate_tours(networks, 10**6, lambda: False)
        if tours.fleet == 0
        for nodes, cost in zip(tours.nodes.tolist(), tours.cost, strict=True)
    }
    least = min(worth.values(), default=0)

    listed = pricer.every(0, 1, prizes, least + 25, 10**6)

    assert pricer.cheapest(0, 1, prizes, least + 25, EXACT).least <= min(worth.values(), default=math.inf) + 1e-9
    found = {frozenset(tour): network.tour_cost(tour) - prizes[tour].sum() for tour in listed}
    assert found == pytest.approx({nodes: value for nodes, value in worth.items() if value < least + 25})


@pytest.mark.parametrize("seed", range(8))
def test_no_bound_on_the_way_is_above_the_optimum_that_it_proves(seed):
    problem, bounds = problem_of(seed), []
    listing = Prover(problem, Plan(), Limits(labels=10**6))
    listing.run(Budget())

    def watched(frame, goal, best):
        for pool in pools(frame, goal, best, threads=2):
            bounds.append(generating.bound or 0)
            yield pool

    generating = Prover(problem, Plan(), Limits(labels=0), watched)
    generating.run(Budget())

    assert generating.proven and generating.bound == pytest.approx(listing.bound)
    assert 0.5 * listing.bound <= max(bounds) <= listing.bound * (1 + 1e-9)


def test_a_search_that_runs_out_of_labels_still_gives_a_true_bound(monkeypatch):
    networks = Networks(Problem.of(parse_instance(random_instance(0, 10, 1, frozenset({"windows"})))))
    prizes = np.append(np.full(10, 40.0), 0)
    whole = Pricer(networks).cheapest(0, 1, prizes, 0, EXACT).least
    monkeypatch.setattr(pricer_module, "_WORK", 0)
    assert -math.inf < Pricer(networks).cheapest(0, 1, prizes, 0, EXACT).least <= whole < 0

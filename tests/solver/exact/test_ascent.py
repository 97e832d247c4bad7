import itertools
import math

import pytest

from benchmarks.common import HALF_A_CENT
from benchmarks.suites import SUITES
from solver.exact.ascent import Ascent
from solver.exact.bounds import core, lower_bounds
from solver.problem import Problem
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force_plan
from tests.solver.checks import SHARED
from tests.solver.random_instances import random_features, random_instance

PUBLIC_DAYS = ["tours", "belgium", "windows", "cvrp", "fleets", "prizes", "compartments", "kim"]


def tightened(problem, unserved=(), steps=150):
    bounds, taken = lower_bounds(problem, unserved), itertools.count()
    if stops := core(problem, unserved, bounds.vehicles):
        distance = max(Ascent(problem.geography, *stops).bounds(lambda: next(taken) / steps), default=0)
        return lower_bounds(problem, unserved, distance)
    return bounds


def two_rings(**options):
    """Each ring has 40 stops a unit apart. The forest joins them once, and a tour must do so twice."""
    radius = 0.5 / math.sin(math.pi / 40)
    spots = [
        {"x": centre + radius * math.cos(k * math.pi / 20), "y": radius * math.sin(k * math.pi / 20)}
        for centre in (0, 100)
        for k in range(40)
    ]
    residents = [{"id": r, "location": spot, "amount": 0} for r, spot in enumerate(spots[1:])]
    banks, vehicles = [{"id": "B", "location": spots[0]}], [{"id": "cart", "capacity": 1}]
    return parse_instance({"banks": banks, "vehicles": vehicles, "residents": residents, "options": options})


@pytest.mark.parametrize("seed", range(60))
def test_it_never_exceeds_the_optimum_whatever_the_features(seed):
    instance = parse_instance(random_instance(seed, 2 + seed % 3, 1 + seed % 2, random_features(seed) - {"days"}))
    (_, cost), plan = brute_force_plan(instance)
    served = {*plan.drop_offs, *(stop for tour in plan.tours for stop in tour.stops)}
    unserved = [r for r, it in enumerate(instance.residents) if r not in served and it.skip_cost is None]
    assert tightened(Problem.of(instance), unserved).cost <= cost * (1 + 1e-9)


@pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the benchmark data is not beside the checkout")
@pytest.mark.parametrize("suite", ["cordeau", "vidal", "sdo", "kerbside", *PUBLIC_DAYS])
def test_it_never_exceeds_a_best_known_cost(suite):
    cases = SUITES[suite].cases(SHARED / "data")
    assert cases
    for case in cases:
        problem = Problem.of(parse_instance(case.make()))
        steps = min(30, 30_000 // problem.resident_count)
        assert 0 < tightened(problem, steps=steps).cost <= case.reference + HALF_A_CENT, case.name


def test_a_job_with_a_long_route_gets_the_tighter_bound_and_repeats():
    instance = two_rings(max_iterations=20_000)
    solution, tour = solve(instance), 78 + 2 * (100 - 1 / math.sin(math.pi / 40))
    assert lower_bounds(Problem.of(instance)).cost < 0.9 * tour
    assert 0.99 * tour < solution.lower_bound <= solution.cost.total < 1.01 * tour
    assert solve(instance).lower_bound == solution.lower_bound

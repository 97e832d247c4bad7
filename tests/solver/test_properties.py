"""The default algorithm on seeded random instances, with random combinations of features."""

import pytest

from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force
from tests.solver.checks import assert_valid
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance


def instance_for(seed, residents, banks, iterations):
    data = random_instance(seed, residents, banks, random_features(seed))
    return parse_instance(data | {"options": {"max_iterations": iterations, "seed": seed}})


def checked_solve(instance):
    published = []
    solution = solve(instance, on_best=published.append)
    for each in (*published, solution):
        assert_valid(instance, each)
    return solution


@pytest.mark.parametrize("seed", range(40))
def test_solutions_are_valid(seed):
    solution = checked_solve(instance_for(seed, 10 + seed, 1 + seed % 4, 500))
    assert solution.routes or solution.self_deliveries


@pytest.mark.parametrize("seed", range(60))
def test_tiny_instances_match_brute_force(seed):
    instance = instance_for(seed, 5, 2, 20_000)
    solution, optimum = checked_solve(instance), brute_force(instance)
    assert solution.rank == pytest.approx(optimum)
    assert (solution.lower_bound or 0) <= optimum[1] + 1e-6


def with_any_features(seed, residents, banks, **options):
    data = random_instance(seed, residents, banks, random_features(seed, ALL_FEATURES))
    return parse_instance(data | {"options": {"seed": seed, **options}})


@pytest.mark.parametrize("seed", range(30))
def test_solutions_with_dumps_measures_and_days_are_valid(seed):
    instance = with_any_features(seed, 10 + seed, 1 + seed % 3, max_iterations=2000, threads=1 + seed % 2)
    assert checked_solve(instance).iterations <= 2000


@pytest.mark.parametrize("seed", range(60))
def test_tiny_instances_with_dumps_measures_and_days_match_brute_force(seed):
    instance = with_any_features(seed, 4, 2, max_iterations=20_000)
    assert checked_solve(instance).rank == pytest.approx(brute_force(instance))

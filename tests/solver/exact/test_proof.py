import subprocess
import sys

import pytest

from solver.evaluator import Evaluator
from solver.exact.proof import prove
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan, Tour
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force_plan
from tests.solver.exact.cases import on_a_line, tiny

ZIGZAG = [(1, 1), (3, 1), (2, 1), (4, 1)]


def problem_of(*arguments, **more):
    return Problem.of(parse_instance(on_a_line(*arguments, **more)))


@pytest.mark.parametrize("seed", range(10))
def test_an_optimal_plan_comes_back_as_it_is(seed):
    instance = tiny(seed)
    _, best = brute_force_plan(instance)
    assert prove(Problem.of(instance), best, Budget()) is best


def test_a_poor_plan_is_replaced():
    problem = problem_of(ZIGZAG)
    proven = prove(problem, Plan((Tour(0, 0, (0, 1, 2, 3)),)), Budget())
    assert Evaluator(problem.instance).solution(proven).rank == (0, pytest.approx(8))


def test_it_gives_up_when_the_effort_is_spent():
    problem = problem_of([(x, 1) for x in range(1, 9)])
    best = Plan((Tour(0, 0, tuple(range(8))),))
    assert prove(problem, best, Budget(), effort=1_000) is None
    assert prove(problem, best, Budget(), effort=100_000) is best


@pytest.mark.parametrize("problem", [problem_of(ZIGZAG, {"max_trips": 2}), problem_of(ZIGZAG * 20)])
def test_it_claims_nothing_out_of_its_scope(problem):
    assert prove(problem, Plan(), Budget(), effort=10**9) is None


def test_the_annealer_can_import_it():
    code = "import sys, solver.exact.proof; assert not {'numba', 'solver.anneal'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)

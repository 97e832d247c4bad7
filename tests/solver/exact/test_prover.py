"""Each way to a proof, started from the plan that serves nobody so that the annealer cannot do their work."""

import pytest

from solver.evaluator import Evaluator
from solver.exact import prover as prover_module
from solver.exact.flow import Flow
from solver.exact.generation import pools
from solver.exact.prover import Limits, Prover
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan, Tour
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force
from tests.solver.exact.cases import on_a_line, tiny
from tests.solver.random_instances import PAPER_FEATURES, random_instance

PARTITION, FLOW = {"limits": Limits(labels=10**6)}, {"limits": Limits(labels=0)}
GENERATION = {"limits": Limits(labels=0), "generate": pools}


@pytest.fixture(params=[PARTITION, FLOW, GENERATION], ids=["partition", "flow", "generation"])
def way(request, monkeypatch):
    if request.param is GENERATION:
        monkeypatch.setattr(Flow, "fits", lambda _: False)
    return request.param


def optimum(instance, way, start=None):
    prover = Prover(Problem.of(instance), start or Plan(), **way)
    prover.run(Budget())
    solution = Evaluator(instance).solution(prover.best)
    assert prover.proven
    assert prover.bound == pytest.approx(solution.cost.total)
    return pytest.approx(solution.rank)


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_what_brute_force_finds(seed, way):
    instance = tiny(seed)
    assert optimum(instance, way) == brute_force(instance)


@pytest.mark.parametrize("seed", range(20))
def test_giving_highs_a_few_tours_at_a_time_loses_none_that_matters(seed, monkeypatch):
    monkeypatch.setattr(prover_module, "_FIRST_COLUMNS", 1)
    instance = tiny(seed)
    assert optimum(instance, PARTITION) == brute_force(instance)


@pytest.mark.parametrize(
    ("data", "rank"),
    [
        pytest.param(on_a_line([]), (0, 0), id="no residents"),
        pytest.param(on_a_line([(1, 1)], {"count": 0}), (1, 0), id="no vehicles"),
        pytest.param(
            on_a_line([(1, 1, {"service": "self_delivery"})] * 2, bank={"capacity": 1}), (1, 0), id="no tours"
        ),
        pytest.param(on_a_line([(5, 0)] * 4), (0, 10), id="nothing to collect at one spot"),
        pytest.param(on_a_line([(0, 0)] * 2, {"fixed_cost": 3}), (0, 3), id="all at the bank"),
        pytest.param(on_a_line([(1, 0), (2, 1)], bank={"capacity": 0}), (1, 2), id="a bank with no room"),
        pytest.param(on_a_line([(1, 0.1), (2, 0.2)], {"capacity": 0.3}), (0, 4), id="a load at the limit"),
        pytest.param(
            on_a_line([(1, 5e3), (2, 5e3 + 1e-4)], {"capacity": 6e3, "count": 2}, {"capacity": 1e4}),
            (1, 2),
            id="a bank over its limit by less than HiGHS notices",
        ),
        pytest.param(on_a_line([(1, 6), (9, 5), (8, 5)]), (1, 18), id="more served before less cost"),
        pytest.param(
            on_a_line([(5, 1, {"time_windows": [[500, 510]]})], {"max_duration": 10}), (0, 10), id="a late start"
        ),
        pytest.param(
            on_a_line(
                [(1, 1, {"time_windows": [[0, 10]]}), (2, 1), (3, 1, {"time_windows": [[50, 60]]})],
                {"max_duration": 43, "count": 2},
            ),
            (0, 8),
            id="waiting counts as duration",
        ),
        pytest.param(
            on_a_line(
                [(0, 1), (0, 1)],
                {"max_duration": 3},
                travel={"metric": "matrix", "speed": 60, "distances": [[0, 1, None], [99, 0, 1], [1, None, 0]]},
            ),
            (0, 3),
            id="each reachable only through the other",
        ),
    ],
)
def test_cases_worked_out_on_paper(data, rank, way):
    assert optimum(parse_instance(data), way) == rank


@pytest.mark.parametrize("money", [1e-9, 1e8])
def test_the_currency_does_not_matter(money, way):
    data = on_a_line([(1, 6), (-9, 5), (8, 4), (-7, 5)], {"count": 3, "distance_cost": money})
    prover = Prover(Problem.of(parse_instance(data)), Plan(), **way)
    prover.run(Budget())
    assert sorted(sorted(tour.stops) for tour in prover.best.tours) == [[0, 2], [1, 3]]


def test_a_start_that_breaks_a_rule_proves_nothing(way):
    overloaded = Plan((Tour(0, 0, (0, 1)),))
    assert optimum(parse_instance(on_a_line([(1, 6), (2, 6)], {"count": 2})), way, overloaded) == (0, 6)


@pytest.mark.parametrize("seed", range(3))
def test_a_bound_cut_short_is_below_the_optimum(seed):
    instance = parse_instance(random_instance(seed, 7, 2, PAPER_FEATURES - {"bank_capacity", "windows"}))
    whole = Prover(Problem.of(instance), Plan(), **PARTITION)
    whole.run(Budget())
    cut_short = Prover(Problem.of(instance), whole.best, Limits(labels=0, nodes=1))
    cut_short.run(Budget())
    assert 0.5 * whole.bound < cut_short.bound <= whole.bound * (1 + 1e-9)

import time

import pytest

from solver.evaluator import Evaluator
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan, Tour
from solver.validation import parse_instance
from solver.wiring.publisher import Publisher
from tests.solver.street import resident, street

INSTANCE = parse_instance(street([resident(f"R{x}", x, 3) for x in range(1, 5)]))


class Bench:
    """A publisher on a clock that moves only when told to."""

    def __init__(self):
        self.now, self.published, self.budget = 0.0, [], Budget(deadline=100)

    def plan(self, stops, seconds=0.0):
        def build():
            self.now += seconds
            return Plan((Tour(0, 0, tuple(range(stops))),))

        return build

    def note(self, solution):
        self.published.append(len(solution.routes[0].stops))


@pytest.fixture
def bench(monkeypatch):
    bench = Bench()
    monkeypatch.setattr(time, "monotonic", lambda: bench.now)
    bench.publisher = Publisher(Evaluator(INSTANCE), bench.budget, bench.note)
    return bench


def test_the_first_plan_goes_out_at_once_and_superseded_ones_are_never_built(bench):
    bench.publisher.report(bench.plan(1))
    bench.publisher.report(lambda: pytest.fail("a superseded plan was built"))
    bench.publisher.report(bench.plan(3))
    assert bench.published == [1]
    bench.now = 0.3
    bench.publisher.poll()
    assert bench.published == [1, 3]


def test_slow_publishing_is_rare_and_ends_the_search_early(bench):
    bench.publisher.report(bench.plan(1, seconds=2))
    assert 95 < bench.budget.deadline <= 98
    built = []
    while bench.now < 95:
        bench.now += 0.1
        bench.publisher.report(lambda: built.append(bench.now) or bench.plan(1, seconds=2)())
    assert 1 <= len(built) <= 3
    bench.publisher.report(bench.plan(2))
    bench.publisher.flush()
    assert bench.published == [1, 2]


def test_neither_a_worse_plan_nor_a_broken_one_is_published(bench):
    for stops in 2, 1, 4:
        bench.publisher.report(bench.plan(stops))
        bench.publisher.flush()
    assert bench.published == [2]
    assert [violation.rule for violation in bench.publisher.rejection.violations] == ["vehicle_capacity"]

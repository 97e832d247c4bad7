"""Everybody gets a plan, whatever the time limit."""

from solver.solve import solve
from solver.synthetic.generate import city
from solver.validation import parse_instance
from tests.solver.checks import assert_valid


def test_the_first_plan_is_finished_after_the_limit_has_run_out():
    instance = parse_instance(city(2500) | {"options": {"time_limit": 5}})
    solution = solve(instance, elapsed=60)
    assert (solution.unserved, solution.stop_reason) == ([], "time_limit")
    assert [warning for warning in solution.warnings if "ran out before the first plan" in warning]
    assert_valid(instance, solution)


def test_a_first_plan_within_the_limit_has_no_such_warning():
    assert solve(parse_instance(city(50) | {"options": {"max_iterations": 100}})).warnings == []


def test_a_cancel_cuts_it_short_and_the_reason_says_so():
    solution = solve(parse_instance(city(2500)), should_stop=lambda: True)
    assert solution.stop_reason == "cancelled"
    assert {unserved.reason for unserved in solution.unserved} == {"cancelled"}

"""Checks a solution as its reader would: from its JSON, with the times that it states."""

import functools
import importlib.util
import json
from pathlib import Path

import pytest

from solver.model.user_plan import StatedSolution
from solver.solve import solve
from solver.validation import parse, parse_instance
from solver.validation.evaluation import review

SHARED = Path(__file__).parents[3] / "shared"


def assert_valid(instance, solution):
    """By the product's own audit, and by the independent checker too where the shared folder is at hand."""
    stated = json.loads(solution.model_dump_json())
    assert not [warning for warning in solution.warnings if "please report" in warning]
    result = review(instance, parse(StatedSolution, stated))
    assert result.violations == []
    assert result.solution.cost.total == pytest.approx(solution.cost.total)
    if checker := _independent_checker():
        faults = checker.Audit(json.loads(instance.model_dump_json(exclude_none=True)), stated).faults
        # It knows no re-plans, where somebody who has had some of their visits may lose the others.
        cut_short = [f"resident {left.resident} has " for left in solution.unserved if "some visits" in left.message]
        assert [fault for fault in faults if not fault.startswith(tuple(cut_short))] == []


def solved(data):
    """The valid solution of instance JSON."""
    instance = parse_instance(data)
    solution = solve(instance)
    assert_valid(instance, solution)
    return solution


@functools.cache
def _independent_checker():
    path = SHARED / "tools" / "check_solution.py"
    if not path.exists():
        return None
    spec = importlib.util.spec_from_file_location("check_solution", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module

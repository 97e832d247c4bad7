import subprocess

import numpy as np
import pytest

from solver.errors import SolveError
from solver.exact.child import branch_and_cut_apart
from solver.exact.program import Builder, Watcher


def knapsack():
    builder = Builder()
    builder.put(builder.rows(1, upper=10), builder.columns([-7, -5, -4]), [6, 5, 5])
    return builder.build()


@pytest.fixture
def children(monkeypatch):
    started = []

    class Noted(subprocess.Popen):
        def __enter__(self):
            started.append(self)
            return self

    monkeypatch.setattr(subprocess, "Popen", Noted)
    return started


def test_solutions_bounds_and_the_optimum_come_back():
    solutions, bounds = [], []
    watcher = Watcher(solutions.append, bounds.append, lambda: False)
    optimum, _ = branch_and_cut_apart(knapsack(), np.zeros(3), 100, watcher)
    assert optimum == pytest.approx([0, 1, 1]) and solutions[-1] == pytest.approx(optimum)
    assert bounds[-1] == pytest.approx(-9)


def test_a_stop_kills_the_child(children):
    assert branch_and_cut_apart(knapsack(), np.zeros(3), 100, Watcher(print, print, lambda: True)) == (None, 0)
    assert children[0].returncode == -9


def test_a_child_that_dies_is_a_failure_and_no_proof(children):
    with pytest.raises(SolveError, match="status -9"):
        branch_and_cut_apart(knapsack(), np.zeros(3), 100, Watcher(print, print, lambda: children[0].kill()))

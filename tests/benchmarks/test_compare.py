"""The benchmarks' bookkeeping: a slip here would misreport every figure."""

import math
from pathlib import Path

import pytest

from benchmarks.compare import targets
from benchmarks.compare.report import markdown
from benchmarks.compare.results import PRODUCT, Run, by_instance, keep, read_runs
from benchmarks.compare.runs import Series
from benchmarks.suites import SUITES, Case, Suite, shuffled


def run(instance, cost, solver=PRODUCT, **more):
    usual = {"half": "tuning", "seed": 0, "reference": 100, "seconds": 1, "began": "2026-01-01 00:00"}
    return Run(instance=instance, cost=cost, solver=solver, **usual | more)


def test_a_shuffle_keeps_each_leg_and_leaves_banks_and_dumps_in_place():
    names = ["bank", *"abcdef", "dump"]
    instance = {
        "banks": ["bank"],
        "residents": names[1:-1],
        "dumps": ["dump"],
        "travel": {"distances": [[(origin, target) for target in names] for origin in names]},
    }
    mixed = shuffled(instance, seed=1)
    order = ["bank", *mixed["residents"], "dump"]
    assert order != names
    assert sorted(order) == sorted(names)
    assert mixed["travel"]["distances"] == [[(origin, target) for target in order] for origin in order]


def test_the_halves_alternate_by_name_whatever_is_selected():
    suite = Suite(lambda _: [Case(name, dict) for name in "ebdac"], seconds=1)
    assert [case.name for case in suite.cases(Path(), ["tuning"])] == ["a", "c", "e"]
    assert [(case.name, case.half) for case in suite.cases(Path(), patterns=["d"])] == [("d", "held-out")]


def test_a_repeated_run_supersedes_the_earlier_one(tmp_path):
    path, other = tmp_path / "runs.csv", run("b", 7.5, fault='It leaves 2 unserved, "sadly".', proven=True)
    for each in (run("a", 110), other, run("a", 105, reference=math.nan)):
        keep(path, each)
    first, second = read_runs(path)
    assert (first.cost, math.isnan(first.gap), second) == (105, True, other)


def test_a_rival_is_given_the_better_of_its_settings_and_no_faulty_run():
    runs = [run("a", 104, "pyvrp-default"), run("a", 102, "pyvrp-fitted"), run("b", 1, "pyvrp-fitted", fault="No.")]
    assert by_instance(runs, "pyvrp") == {"a": [runs[1]]}


@pytest.mark.parametrize(
    ("target", "met"),
    [
        (targets.mean_gap(1.1), True),
        (targets.mean_gap(0.9), False),
        (targets.worst_gap(1.9), False),
        (targets.each_at_reference, False),
        (targets.proven_optima, True),
        (targets.below_pyvrp, False),
        (targets.no_worse, None),
    ],
)
def test_targets_are_judged_on_the_mean_of_the_seeds(target, met):
    runs = [run("a", 100, proven=True), run("b", 101), run("b", 103, seed=1), run("b", 101.5, "pyvrp-default")]
    assert target(runs)[2] is met


def test_one_faulty_run_misses_the_target_and_a_partial_run_says_so():
    runs = [run("mixed-200-0", 90), run("mixed-200-0", 99, "pyvrp-fitted")]
    series = Series("dispatch", SUITES["dispatch"].seconds, 1)
    assert "| met (reduced run) |" in markdown({series: runs}, Path())
    assert "| met" not in markdown({series: [*runs, run("trips-200-0", 1, fault="No.")]}, Path())

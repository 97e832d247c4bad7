"""The runs as a short summary in Markdown. The results files have each instance."""

import math
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from benchmarks.common import table, verdict
from benchmarks.compare import targets
from benchmarks.compare.results import BASELINE, PRODUCT, ByInstance, Run, by_instance, cost_of, gap_of
from benchmarks.compare.runs import Series
from benchmarks.suites import HALVES, SUITES

SOLVER_NAMES = {PRODUCT: PRODUCT, "pyvrp": "PyVRP", BASELINE: BASELINE}
_NOTICEABLE_GAP = -0.01


def markdown(runs: dict[Series, list[Run]], data: Path) -> str:
    headings = ["Suite", "Solver", "Time", "Instances", "Runs", "Tuning half", "Held-out half", "All", "Overrun"]
    gaps = table(headings, (row for series, each in runs.items() for row in _gaps(series, each)), 2)
    findings = [row for series, each in runs.items() for row in _findings(series, each, data)]
    notes = "\n".join(f"- {series.name}: {note}" for series, each in runs.items() for note in _notes(each))
    began = [run.began for each in runs.values() for run in each]
    method = (
        "Mean gaps to the reference, or costs where there is none, of the plans that serve everybody and pass the "
        f"checker. The overrun is the longest. The runs began between {min(began)} and {max(began)} UTC."
    )
    aims = table(["Suite", "Target", "Measured", "Result"], findings, 4) if findings else ""
    return "\n\n".join(filter(None, [gaps, method, aims, notes]))


def _gaps(series: Series, runs: list[Run]) -> Iterator[list[object]]:
    for solver, name in SOLVER_NAMES.items():
        if made := [run for run in runs if run.solver.startswith(solver)]:
            counted = by_instance(made, solver)
            halves = [_mean(by_instance((run for run in made if run.half == half), solver)) for half in HALVES]
            overrun = f"{max(run.seconds for run in made) - series.limit:+z.1f} s"
            yield [series.name, name, f"{series.limit:g} s", len(counted), len(made), *halves, _mean(counted), overrun]


def _mean(runs: ByInstance) -> str:
    if not runs:
        return ""
    gap = mean(map(gap_of, runs.values()))
    return f"{mean(map(cost_of, runs.values())):,.0f}" if math.isnan(gap) else f"{gap:z.2f}%"


def _findings(series: Series, runs: list[Run], data: Path) -> Iterator[tuple[str, str, str, str]]:
    """One faulty run of the product misses every target of its suite."""
    suite, ours = SUITES[series.suite], [run for run in runs if run.solver == PRODUCT]
    if failed := sum(bool(run.fault) for run in ours):
        yield series.name, "every run valid, all served", f"{failed} of {len(ours)} not", verdict(False)
    if failed < len(ours):
        whole = all(sum(run.instance == case.name for run in ours) >= suite.seeds for case in suite.cases(data))
        against_baseline = [targets.no_worse] if any(run.solver == BASELINE for run in runs) else []
        for asked, measured, met in (target(runs) for target in [*suite.aims, *against_baseline]):
            result = "" if met is None else verdict(met and not failed, whole and series.limit == suite.seconds)
            yield series.name, asked, measured, result


def _notes(runs: list[Run]) -> Iterator[str]:
    for run in runs:
        if run.fault or run.remark:
            said = " ".join(filter(None, [run.fault and f"Not counted. {run.fault[:120]}", run.remark]))
            yield f"{run.instance}, {run.solver}, seed {run.seed}. {said}"
    best = [min(each, key=lambda run: run.cost) for each in by_instance(runs, PRODUCT).values()]
    if below := [f"{run.instance} {run.cost:,.2f} ({run.gap:.2f}%)" for run in best if run.gap < _NOTICEABLE_GAP]:
        yield f"below the reference, under the checker's rules: {', '.join(below)}."

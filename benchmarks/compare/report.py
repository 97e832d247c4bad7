"""The runs as Markdown: the targets, then each suite's instances."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import mean

from benchmarks.common import HALF_A_CENT, gap, table, verdict
from benchmarks.compare.runs import PRODUCT, Run
from benchmarks.suites import SUITES

_MEAN_GAP = {"cordeau-1s": 0.7, "cordeau-10s": 0.15, "cordeau-60s": 0.05, "vidal-30s": 1.0}
_WORST_GAP = {"cordeau-10s": 0.6}
_SHARE_OF_PYVRP = {"cordeau-10s": 0.2, "vidal-30s": 0.2}

_ByCase = dict[str, list[Run]]
_Target = tuple[str, str, bool | None]
"""What is asked, what was measured, and whether that meets it: None where nothing is asked or nothing can be said."""


@dataclass(frozen=True)
class Comparison:
    """One suite at one time limit."""

    suite: str
    limit: float
    runs: list[Run]

    @property
    def title(self) -> str:
        return self.suite if self.limit == SUITES[self.suite].seconds else f"{self.suite} at {self.limit:g} s"

    def counted(self, solver: str) -> _ByCase:
        cases: _ByCase = {}
        for run in self.runs:
            if run.solver == solver and not run.fault:
                cases.setdefault(run.case, []).append(run)
        return cases

    @property
    def ours(self) -> _ByCase:
        return self.counted(PRODUCT)

    @property
    def theirs(self) -> _ByCase:
        """Where PyVRP ran with both of its settings, each instance takes the better."""
        tuned, default = self.counted("pyvrp"), self.counted("pyvrp-default")
        return {case: min(filter(None, (tuned.get(case), default.get(case))), key=_cost) for case in tuned | default}

    @property
    def as_specified(self) -> bool:
        suite, ours = SUITES[self.suite], [run.case for run in self.runs if run.solver == PRODUCT]
        return self.limit == suite.seconds and sum(ours.count(case) >= suite.seeds for case in set(ours)) == suite.size


def comparisons(runs: list[Run]) -> list[Comparison]:
    return [
        Comparison(suite, limit, [run for run in runs if (run.suite, run.limit) == (suite, limit)])
        for suite in SUITES
        for limit in sorted({run.limit for run in runs if run.suite == suite})
    ]


def markdown(runs: list[Run]) -> str:
    compared = comparisons(runs)
    parts = [
        table(["Suite", "Target", "Measured", "Result"], (row for each in compared for row in _summary(each)), 4),
        table(["Suite", "Solver", "Instances", "Runs", "Valid, all served", "Longest overrun"], _coverage(compared), 2),
        *(f"### {each.title}\n\n{_instances(each)}" for each in compared),
    ]
    if faults := [run for run in runs if run.fault]:
        rows = [(run.suite, run.case, run.solver, run.seed, str(run.fault).splitlines()[0][:100]) for run in faults]
        parts.append("### Runs that do not count\n\n" + table(["Suite", "Instance", "Solver", "Seed", "Why"], rows, 5))
    return "\n\n".join(parts)


def _cost(runs: list[Run]) -> float:
    return mean(run.cost for run in runs)


def _gap(runs: list[Run]) -> float:
    return gap(_cost(runs), runs[0].reference or math.nan)


def _summary(comparison: Comparison) -> Iterator[tuple[str, str, str, str]]:
    """One faulty run of the product misses every target of its suite."""
    failed = sum(bool(run.fault) for run in comparison.runs if run.solver == PRODUCT)
    if failed:
        yield comparison.title, "every run valid, all served", f"{failed} not", verdict(False)
    if comparison.ours:
        targets = {"sdo-10s": _reference_targets, "dispatch": _dispatch_targets}.get(comparison.suite, _gap_targets)
        for asked, measured, met in targets(comparison):
            result = "" if met is None else verdict(met and not failed, comparison.as_specified)
            yield comparison.title, asked, measured, result


def _at_most(what: str, value: float, most: float | None, remark: str = "") -> _Target:
    measured = f"{value:z.3f}%{remark}"
    return (what, measured, None) if most is None else (f"{what} ≤ {most:g}%", measured, value <= most)


def _gap_targets(comparison: Comparison) -> Iterator[_Target]:
    ours, theirs, suite = comparison.ours, comparison.theirs, comparison.suite
    yield _at_most("mean gap", mean(map(_gap, ours.values())), _MEAN_GAP[suite])
    single_runs = [[run] for runs in ours.values() for run in runs]
    for what, groups in (("worst instance mean", list(ours.values())), ("worst single run", single_runs)):
        worst = max(groups, key=_gap)
        yield _at_most(what, _gap(worst), _WORST_GAP.get(suite), f" ({worst[0].case})")
    share = _SHARE_OF_PYVRP.get(suite)
    asked = "share of PyVRP's gap" + (f" ≤ {share:g}" if share else "")
    if both := ours.keys() & theirs.keys():
        our_gap, their_gap = (mean(_gap(side[case]) for case in both) for side in (ours, theirs))
        ratio = f"{our_gap / their_gap:z.3f}" if their_gap > 0 else "none"
        measured = f"{ratio} ({our_gap:z.3f}% against {their_gap:z.3f}%, {len(both)} instances)"
        yield asked, measured, our_gap <= share * their_gap if share else None
    elif share:
        yield asked, "not measured", None


def _families(cases: _ByCase) -> Iterator[tuple[str, _ByCase]]:
    """By name, less its last part: `sdo-pr01` is an `sdo`, and `trips-200-1` a `trips-200`."""
    for family in sorted({case.rpartition("-")[0] for case in cases}):
        yield family, {case: runs for case, runs in cases.items() if case.rpartition("-")[0] == family}


def _reference_targets(comparison: Comparison) -> Iterator[_Target]:
    for family, ours in _families(comparison.ours):
        runs = [run for each in ours.values() for run in each]
        references = {case: each[0].reference or math.nan for case, each in ours.items()}
        cost, reference = mean(map(_cost, ours.values())), mean(references.values())
        measured = f"{cost:,.0f} against {reference:,.0f} ({gap(cost, reference):+z.3f}%)"
        yield f"{family}: mean cost ≤ the reference", measured, cost <= reference + HALF_A_CENT
        above = sum(_cost(each) > references[case] + HALF_A_CENT for case, each in ours.items())
        yield f"{family}: each instance's mean ≤ its reference", f"{above} of {len(ours)} above", above == 0
        more = sum(run.vehicles > (run.reference_vehicles or 0) for run in runs)
        yield f"{family}: never more vehicles", f"{more} of {len(runs)} runs with more", more == 0
        if measured_against := _against_pyvrp(ours, comparison.theirs):
            yield f"{family}: mean cost against PyVRP's", measured_against[0], None


def _dispatch_targets(comparison: Comparison) -> Iterator[_Target]:
    for family, ours in _families(comparison.ours):
        measured, met = _against_pyvrp(ours, comparison.theirs) or ("not measured", None)
        yield f"{family}: mean cost below PyVRP's", measured, met


def _against_pyvrp(ours: _ByCase, theirs: _ByCase) -> tuple[str, bool] | None:
    if not (both := ours.keys() & theirs.keys()):
        return None
    cost, rival = (mean(_cost(side[case]) for case in both) for side in (ours, theirs))
    return f"{cost:,.0f} against {rival:,.0f} ({gap(cost, rival):+z.2f}%, {len(both)} instances)", cost < rival


def _coverage(compared: list[Comparison]) -> Iterator[tuple[object, ...]]:
    for comparison in compared:
        for solver in sorted({run.solver for run in comparison.runs}, key=lambda name: (name != PRODUCT, name)):
            runs = [run for run in comparison.runs if run.solver == solver]
            counts = len({run.case for run in runs}), len(runs), sum(not run.fault for run in runs)
            yield comparison.title, solver, *counts, f"{max(run.seconds - run.limit for run in runs):+z.2f} s"


def _instances(comparison: Comparison) -> str:
    """Means over the seeds."""
    first, sides = comparison.runs[0], {PRODUCT: comparison.ours, "PyVRP": comparison.theirs}
    sides = {name: cases for name, cases in sides.items() if cases}
    columns: dict[str, Callable[[list[Run]], str]] = {"": lambda runs: f"{_cost(runs):,.2f}"}
    if first.reference:
        columns = {" gap": lambda runs: f"{_gap(runs):z.2f}%"}
    if first.reference_vehicles or not first.reference:
        columns[" vehicles"] = lambda runs: f"{mean(run.vehicles for run in runs):.3g}"
    rows = []
    for case, run in sorted({run.case: run for run in comparison.runs}.items()):
        known = [f"{run.reference:,.2f}" if run.reference else None, run.reference_vehicles]
        cells = [show(side[case]) if case in side else "" for side in sides.values() for show in columns.values()]
        rows.append([case, *filter(None, known), *cells])
    known_headings = ["Reference"] * bool(first.reference) + ["Vehicles"] * bool(first.reference_vehicles)
    return table(["Instance", *known_headings, *(side + column for side in sides for column in columns)], rows)

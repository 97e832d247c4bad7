"""Timed and checked runs of one solver on one instance, and the processes that make them."""

import argparse
import bisect
import json
import math
import sys
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from benchmarks.common import HALF_A_CENT, RESULTS, checker_fault, tool, warm_pool, with_options
from benchmarks.compare.results import BASELINE, CURVE_POINTS, PRODUCT, Run, keep, read_runs
from benchmarks.measure import Trace, timed
from benchmarks.suites import HALVES, SUITES, Case, shuffled
from solver.errors import InputError, SolveError
from solver.model import Instance
from solver.solution import Solution
from solver.validation import parse_instance


@dataclass(frozen=True)
class Series:
    """One suite at one time limit and number of threads. It has a results file of its own."""

    suite: str
    limit: float
    threads: int

    @property
    def name(self) -> str:
        suite = SUITES[self.suite]
        limit = f"-at-{self.limit:g}s" if self.limit != suite.seconds else ""
        return self.suite + limit + (f"-{self.threads}-threads" if self.threads != suite.threads else "")


@dataclass(frozen=True)
class Task:
    series: Series
    case: Case
    solver: str
    seed: int

    @property
    def key(self) -> tuple[str, str, int]:
        return self.case.name, self.solver, self.seed


def add_flags(parser: argparse.ArgumentParser, suites: Sequence[str]) -> None:
    """Those that `execute` and `recorded` read, and those that select instances."""
    add = parser.add_argument
    add("data", type=Path, help="the data folder, which has tools/ beside it")
    add("--suites", nargs="+", choices=SUITES, default=suites, metavar="SUITE", help=f"of {', '.join(SUITES)}")
    add("--halves", nargs="+", choices=HALVES, default=HALVES)
    add("--instances", nargs="+", default=["*"], metavar="PATTERN", help="only these, such as 'pr0*'")
    add("--seeds", type=int, nargs="+", default=[0, 1, 2], help="of the search and of the residents' order")
    add("--time-factor", type=float, default=1, help="multiplies each suite's time limit")
    add("--cores", type=int, choices=(1, 2), default=2, help="so many single-thread runs at a time")
    add("--results", type=Path, default=RESULTS, help="the folder of CSV files; each run is kept as it ends")
    add("--resume", action="store_true", help="skip the runs that are there; otherwise new ones supersede them")
    add("--maps", type=Path, metavar="FOLDER", help="draw each of our plans there")
    parser.set_defaults(baseline=None)


def recorded(tasks: Iterable[Task], folder: Path) -> dict[Series, list[Run]]:
    """The runs of these tasks that have been made."""
    keys: dict[Series, set[tuple[str, str, int]]] = {}
    for task in tasks:
        keys.setdefault(task.series, set()).add(task.key)
    return {
        series: [run for run in read_runs(folder / f"{series.name}.csv") if run.key in wanted]
        for series, wanted in keys.items()
    }


def execute(tasks: list[Task], flags: argparse.Namespace) -> None:
    """Runs on two threads, and those of the baseline, have pools of their own."""
    checker, earlier = tool(flags.data, "check_solution"), recorded(tasks, flags.results)
    if flags.resume:
        tasks = [task for task in tasks if all(run.key != task.key for run in earlier[task.series])]
    pools: dict[tuple[int, Path | None], list[Task]] = {}
    for task in tasks:
        at_once = max(1, flags.cores // task.series.threads)
        pools.setdefault((at_once, flags.baseline if task.solver == BASELINE else None), []).append(task)
    seconds = sum(task.series.limit / at_once for (at_once, _), each in pools.items() for task in each)
    print(f"{len(tasks)} runs, about {seconds / 60:.1f} minutes", file=sys.stderr)
    for (at_once, checkout), each in pools.items():
        with warm_pool(min(at_once, len(each)), "anneal", checkout=checkout) as pool:
            running = {pool.submit(perform, task, checker, flags.maps): task.series.name for task in each}
            for ended in as_completed(running):
                keep(flags.results / f"{running[ended]}.csv", run := ended.result())
                print(running[ended], *run.key, run.fault or _outcome(run), file=sys.stderr)


def perform(task: Task, checker: Path, maps: Path | None) -> Run:
    """Every solver's clock starts with the parsed instance, and so covers its tables and its first plan.

    The checker is given the instance as it was before the shuffle.
    """
    series, case, text = task.series, task.case, _text(task)
    run = Run(
        instance=case.name,
        half=case.half,
        solver=task.solver,
        seed=task.seed,
        reference=case.reference or math.nan,
        proven=case.proven,
        reference_vehicles=case.reference_vehicles,
        seconds=0,
        began=f"{datetime.now(UTC):%Y-%m-%d %H:%M}",
    )
    began = time.monotonic()
    try:
        instance = parse_instance(shuffled(json.loads(text), task.seed))
        began = time.monotonic()
        solution, trace = _solve(task, with_options(instance, series.limit, task.seed, series.threads))
    except (InputError, SolveError) as error:
        run.fault = str(error).splitlines()[0]
        return run
    finally:
        run.seconds = round(time.monotonic() - began, 2)
    run.cost, run.vehicles, run.moves = round(solution.cost.total, 4), len(solution.routes), solution.iterations
    run.fault = checker_fault(checker, text, solution.model_dump_json())
    if solution.unserved and not run.fault:
        run.fault = f"It leaves {len(solution.unserved)} unserved."
    if remark := SUITES[series.suite].remark:
        run.remark = remark(solution)
    run.curve = _curve(trace, series.limit)
    if maps and task.solver == PRODUCT:
        from benchmarks.compare.plot import plot_plan

        plot_plan(json.loads(text), solution, maps / f"{series.name}-{case.name}-{task.seed}.png")
    return run


_last_text: dict[tuple[str, str], str] = {}


def _text(task: Task) -> str:
    """The instance's JSON. The last is kept, since the runs of one instance follow each other."""
    key = task.series.suite, task.case.name
    if key not in _last_text:
        _last_text.clear()
        _last_text[key] = json.dumps(task.case.make())
    return _last_text[key]


def _solve(task: Task, instance: Instance) -> tuple[Solution, Trace]:
    if task.solver in (PRODUCT, BASELINE):
        optimum = task.case.reference if task.case.proven else None
        solution, measured = timed(instance, optimum + HALF_A_CENT if optimum else -math.inf)
        return solution, measured.trace
    from benchmarks.compare.pyvrp_search import solve_with_pyvrp

    return solve_with_pyvrp(instance, fitted=task.solver == "pyvrp-fitted")


def _curve(trace: Trace, limit: float) -> str:
    """The last point is the run's result, though that may come after its limit."""
    times, costs = [when for when, _ in trace], [math.nan, *(cost for _, cost in trace)]
    points = [costs[bisect.bisect(times, limit * step / CURVE_POINTS)] for step in range(1, CURVE_POINTS)]
    return " ".join(f"{cost:.6g}" for cost in [*points, costs[-1]])


def _outcome(run: Run) -> str:
    gap = "" if math.isnan(run.reference) else f" ({run.gap:+z.2f}%)"
    return f"{run.cost:,.2f}{gap}, {run.vehicles} routes, {run.seconds:.1f} s. {run.remark or ''}"

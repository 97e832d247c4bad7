"""Runs the product and PyVRP on the same instances, cores and time, checks each solution, and prints the tables.

python -m benchmarks.compare DATA_FOLDER
"""

import argparse
import sys
from collections.abc import Iterator
from concurrent.futures import as_completed
from pathlib import Path

from benchmarks.common import warm_pool
from benchmarks.compare.plot import plot
from benchmarks.compare.report import markdown
from benchmarks.compare.runs import PRODUCT, SOLVERS, Task, append_run, perform, read_runs
from benchmarks.suites import SUITES

_BEYOND_PYVRP = "tight-"
"""Bank capacities bind on these."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("data", type=Path, nargs="?", help="the folder with best-known.csv, cordeau/, vidal/ and sdo/")
    add("--checker", type=Path, help="default: tools/check_solution.py beside the data folder")
    add("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    add("--solvers", nargs="+", choices=SOLVERS, default=[PRODUCT, "pyvrp"])
    add("--seeds", type=int, nargs="+", default=[0, 1, 2], help="cordeau-60s takes only the first")
    add("--pyvrp-seeds", type=int, nargs="+", help="default: the same")
    add("--cores", type=int, default=2)
    add("--instances", nargs="+", default=["*"], metavar="PATTERN", help="only these, such as 'pr0*'")
    add("--seconds", type=float, help="in place of each suite's time limit")
    add("--results", type=Path, default=Path("compare.jsonl"), help="each run is appended to this file as it ends")
    add("--resume", action="store_true", help="skip the runs that the file has; otherwise new ones supersede them")
    add("--report", action="store_true", help="run nothing, and report on the file")
    add("--plot", type=Path, help="write the gap against time to this SVG or PNG file")
    return parser


def _tasks(arguments: argparse.Namespace) -> Iterator[Task]:
    for name in arguments.suites:
        suite = SUITES[name]
        for case in suite.cases(arguments.data, arguments.instances):
            for solver in arguments.solvers:
                if solver != PRODUCT and (suite.threads > 1 or case.name.startswith(_BEYOND_PYVRP)):
                    continue
                seeds = arguments.seeds if solver == PRODUCT else arguments.pyvrp_seeds or arguments.seeds
                for seed in seeds[:1] if suite.seeds == 1 else seeds:
                    yield Task(name, case, solver, seed, arguments.seconds or suite.seconds)


def _run(arguments: argparse.Namespace) -> None:
    """Runs on two threads come last, in a pool of their own with half as many processes."""
    checker = arguments.checker or arguments.data.resolve().parent / "tools" / "check_solution.py"
    if not checker.is_file():
        raise ValueError(f"there is no checker at {checker}; name one with --checker")
    if not (tasks := list(_tasks(arguments))):
        raise ValueError("these options select no run")
    arguments.results.touch()
    done = {run.key for run in read_runs(arguments.results)} if arguments.resume else set()
    tasks = sorted((task for task in tasks if task.key not in done), key=lambda task: (-task.limit, task.seed))
    minutes = sum(task.limit * task.threads for task in tasks) / arguments.cores / 60
    print(f"{len(tasks)} runs, about {minutes:.1f} minutes", file=sys.stderr)
    for threads in sorted({task.threads for task in tasks}):
        with warm_pool(max(1, arguments.cores // threads), "anneal") as pool:
            for ended in as_completed(
                [pool.submit(perform, each, checker) for each in tasks if each.threads == threads]
            ):
                append_run(arguments.results, run := ended.result())
                print(run.suite, run.case, run.solver, run.seed, run.fault or f"{run.cost:,.2f}", file=sys.stderr)


def main() -> None:
    parser = _parser()
    arguments = parser.parse_args()
    if not (arguments.data or arguments.report):
        parser.error("give the data folder, or --report")
    if arguments.cores < 1:
        parser.error("--cores must be 1 or more")
    try:
        if not arguments.report:
            _run(arguments)
        runs = [run for run in read_runs(arguments.results) if run.suite in arguments.suites]
        print(markdown(runs))
        if arguments.plot:
            plot(runs, arguments.plot)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()

"""Runs the product and PyVRP on the same instances, cores and time, checks each solution, and prints a summary.

python -m benchmarks.compare DATA_FOLDER
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks.compare.report import markdown
from benchmarks.compare.results import BASELINE, PRODUCT
from benchmarks.compare.runs import Series, Task, add_flags, execute, recorded
from benchmarks.suites import SUITES, Case, Suite

_ON_REQUEST = ("cordeau-1s", "cordeau-60s", "dispatch")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__.splitlines()[0])
    add_flags(parser, [name for name in SUITES if name not in _ON_REQUEST])
    add = parser.add_argument
    add("--pyvrp-seeds", type=int, nargs="*", default=[0], help="give none to leave PyVRP out")
    add("--pyvrp-settings", nargs="+", choices=("default", "fitted"), help="in place of each suite's; the best counts")
    add("--baseline", type=Path, metavar="CHECKOUT", help="also run this other copy of the project")
    add("--report", action="store_true", help="run nothing, and report on the selected runs that are there")
    add("--plot", type=Path, help="write the gap against time to this SVG or PNG file")
    return parser


def _runners(suite: Suite, case: Case, flags: argparse.Namespace) -> Iterator[tuple[str, int]]:
    for solver in (PRODUCT, BASELINE) if flags.baseline else (PRODUCT,):
        yield from ((solver, seed) for seed in (flags.seeds[:1] if suite.seeds == 1 else flags.seeds))
    if suite.pyvrp and not case.beyond_pyvrp:
        for solver in [f"pyvrp-{each}" for each in flags.pyvrp_settings or ()] or [suite.pyvrp]:
            yield from ((solver, seed) for seed in flags.pyvrp_seeds)


def _tasks(flags: argparse.Namespace) -> Iterator[Task]:
    for name in flags.suites:
        suite = SUITES[name]
        series = Series(name, flags.time_factor * suite.seconds, suite.threads)
        for case in suite.cases(flags.data, flags.halves, flags.instances):
            yield from (Task(series, case, solver, seed) for solver, seed in _runners(suite, case, flags))


def main() -> None:
    parser = _parser()
    flags = parser.parse_args()
    try:
        if not (tasks := list(_tasks(flags))):
            parser.error("these options select no run")
        if not flags.report:
            execute(tasks, flags)
        runs = {series: each for series, each in recorded(tasks, flags.results).items() if each}
        if not runs:
            parser.error(f"{flags.results} has none of these runs")
        print(markdown(runs, flags.data))
        if flags.plot:
            from benchmarks.compare.plot import plot_gaps

            plot_gaps(runs, flags.plot)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()

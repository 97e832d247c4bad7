"""Two threads for 65% of a suite's time against one thread for all of it, and what a second core is worth here.

python -m benchmarks.threads DATA_FOLDER

With --resume, the single-thread runs of `benchmarks.compare` are used again.
"""

import argparse
from statistics import mean

from benchmarks.common import Json, gap, standard_error, table, verdict, warm_pool
from benchmarks.compare.results import PRODUCT, Run
from benchmarks.compare.runs import Series, Task, add_flags, execute, recorded
from benchmarks.measure import measure
from benchmarks.suites import SUITES

_SHARE = 0.65


def _series(suite: str, time_factor: float) -> tuple[Series, Series]:
    limit = time_factor * SUITES[suite].seconds
    return Series(suite, limit, threads=1), Series(suite, _SHARE * limit, threads=2)


def _row(series: Series, one: list[Run], two: list[Run]) -> list[object]:
    """Runs are paired by instance and seed."""
    if faulty := next((run for run in one + two if run.fault), None):
        raise ValueError(f"{faulty.instance} cannot be compared. {faulty.fault}")
    excess = [gap(second.cost, first.cost) for first, second in zip(one, two, strict=True)]
    gaps = (f"{mean(run.gap for run in side):z.2f}%" for side in (one, two))
    difference = f"{mean(excess):+z.2f} ± {standard_error(excess):.2f}%"
    as_specified = series.limit == SUITES[series.suite].seconds
    return [series.suite, f"{series.limit:g} s", len(one), *gaps, difference, verdict(mean(excess) <= 0, as_specified)]


def _second_core(instance: Json, seconds: float = 3, rounds: int = 2) -> float:
    """Moves of two processes together, over those of one alone. The two take turns, against drift."""
    alone = together = 0.0
    with warm_pool(2, "anneal") as pool:
        for _ in range(rounds):
            alone += pool.submit(measure, instance, seconds).result().moves
            together += sum(run.moves for run in pool.map(measure, [instance] * 2, [seconds] * 2))
    return together / alone


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add_flags(parser, ["kerbside"])
    flags = parser.parse_args()
    compared = [_series(suite, flags.time_factor) for suite in flags.suites]
    try:
        tasks = [
            Task(series, case, PRODUCT, seed)
            for pair in compared
            for series in pair
            for case in SUITES[series.suite].cases(flags.data, flags.halves, flags.instances)
            for seed in flags.seeds
        ]
        if not tasks:
            parser.error("these options select no run")
        execute(tasks, flags)
        runs = recorded(tasks, flags.results)
        rows = [_row(one, runs[one], runs[two]) for one, two in compared if one in runs]
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    ways = "Gap, one thread", f"Gap, two threads for {_SHARE:.0%} of it", "Difference, with its standard error"
    print(table(["Suite", "Time", "Pairs", *ways, "No worse"], rows), flush=True)
    speed_up = _second_core(tasks[0].case.make())
    print(f"\nTwo independent searches of {tasks[0].case.name} make {speed_up:.2f} times the moves of one.")


if __name__ == "__main__":
    main()

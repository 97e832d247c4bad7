"""Moves a second with an unused vehicle type and against another checkout, and the time of the first compile.

python -m benchmarks.speed DATA_FOLDER [--baseline CHECKOUT] [--parts unused baseline compile]
"""

import argparse
import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from statistics import mean, median

from benchmarks.common import RESULTS, Json, gap, standard_error, table, verdict, warm_pool, write_csv
from benchmarks.measure import Measured, measure
from benchmarks.suites import from_file
from solver.solve import solve, warm_up
from solver.synthetic import door_to_door
from solver.synthetic.generate import city
from solver.validation import parse_instance

_FILES = "cordeau/pr06.txt", "vidal/pr14a.txt", "sdo/tight-pr10.json"
_SPARE = "spare"
_COMPILE_SECONDS = 75
_Rows = Iterator[list[object]]
_Side = tuple[Executor, Json]


def _instances(data: Path) -> dict[str, Json]:
    """One day each, with only the fields of the first release."""
    synthetic = {"city-1000": city(1000), "door-to-door-2000": door_to_door.day(2000)}
    return {Path(name).stem: from_file(data / name) for name in _FILES} | synthetic


def _spares(usual: Json) -> dict[str, Json]:
    """Two types with trips and a break, each cheap in one way and too dear in the other for a good plan to use."""
    fixed_cost, distance_cost = usual.get("fixed_cost", 0), usual.get("distance_cost", 1)
    lunch = {"window": ["11:00", "13:00"], "duration": 30}
    spare = {"id": _SPARE, "count": 2, "capacity": usual["capacity"], "max_trips": 3, "driver_break": lunch}
    prohibitive = 20 * fixed_cost + 5000 * distance_cost
    return {
        "cheap to drive": spare | {"distance_cost": distance_cost / 10, "fixed_cost": prohibitive},
        "cheap to send": spare | {"distance_cost": 10 * distance_cost, "duration_cost": fixed_cost / 5},
    }


def _turns(sides: list[_Side], flags: argparse.Namespace) -> list[list[Measured]]:
    """By side. They take short turns on one core, as a shared machine drifts by more than they differ."""
    runs: list[list[Measured]] = [[] for _ in sides]
    for seed in range(flags.rounds):
        for turn in range(len(sides)):
            number = (seed + turn) % len(sides)
            process, instance = sides[number]
            runs[number].append(process.submit(measure, instance, flags.seconds, seed).result())
    return runs


def _change(before: list[Measured], after: list[Measured], most_lost: float) -> list[object]:
    if not all(run.rate for run in before + after):
        raise ValueError("a run made no move after its first plan; give it more --seconds")
    changes = [gap(second.rate, first.rate) for first, second in zip(before, after, strict=True)]
    rates = (f"{median(run.rate for run in side):.0f}" for side in (before, after))
    cost = gap(mean(run.cost for run in after), mean(run.cost for run in before))
    change = f"{median(changes):+z.1f} ± {standard_error(changes):.1f}%"
    margin = median(changes) + most_lost
    doubt = "" if abs(margin) > 2 * standard_error(changes) else ", within the error"
    return [*rates, change, f"{cost:+z.2f}%", verdict(margin > 0) + doubt]


def _unused(flags: argparse.Namespace) -> _Rows:
    yield ["Instance", "Type", "Plans that use it", "Moves a second", "With it", "Change", "Cost", "Under 5% slower"]
    with warm_pool(1, "anneal") as process:
        for name, instance in _instances(flags.data).items():
            spares = _spares(instance["vehicles"][0])
            looser = [instance | {"vehicles": [*instance["vehicles"], spare]} for spare in spares.values()]
            without, *others = _turns([(process, each) for each in [instance, *looser]], flags)
            for kind, runs in zip(spares, others, strict=True):
                yield [name, kind, sum(_SPARE in run.vehicles for run in runs), *_change(without, runs, 5)]


def _baseline(flags: argparse.Namespace) -> _Rows:
    """The cost is there because a move of one search need not be worth a move of the other."""
    yield ["Instance", "Baseline's moves a second", "Ours", "Change", "Cost", "Under 3% slower"]
    with warm_pool(1, "anneal", checkout=flags.baseline) as theirs, warm_pool(1, "anneal") as ours:
        for name, instance in _instances(flags.data).items():
            before, after = _turns([(theirs, instance), (ours, instance)], flags)
            yield [name, *_change(before, after, 3)]


def _compile(_flags: argparse.Namespace) -> _Rows:
    yield ["With an empty cache", "Seconds so far", f"Under {_COMPILE_SECONDS} s"]
    with (
        tempfile.TemporaryDirectory() as cache,
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process,
    ):
        for step, seconds in process.submit(_cold_start, cache).result().items():
            yield [step, f"{seconds:.1f}", verdict(seconds < _COMPILE_SECONDS)]


def _cold_start(cache: str) -> dict[str, float]:
    """The second step shows any kernel that the warm-up leaves for a job's time limit to pay for."""
    os.environ["WASTEBANK_CACHE_DIR"] = cache
    began, steps = time.monotonic(), {}
    warm_up("anneal")
    steps["The search"] = time.monotonic() - began
    for instance in (door_to_door.day(1500, shift=True), door_to_door.week(300)):
        solve(parse_instance(instance | {"options": {"max_iterations": 2000}}))
    steps["And a short search of a door-to-door day and week"] = time.monotonic() - began
    warm_up()
    return steps | {"And the other algorithms": time.monotonic() - began}


_PARTS = {"unused": _unused, "baseline": _baseline, "compile": _compile}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("data", type=Path, help="the folder with cordeau/, vidal/ and sdo/")
    add("--parts", nargs="+", choices=_PARTS, help="default: all, or all but `baseline` without --baseline")
    add("--baseline", type=Path, metavar="CHECKOUT", help="another copy of the project, such as the last release")
    add("--seconds", type=float, default=2, help="of each turn")
    add("--rounds", type=int, default=10)
    add("--results", type=Path, default=RESULTS, help="the folder of CSV files")
    flags = parser.parse_args()
    parts = flags.parts or [part for part in _PARTS if flags.baseline or part != "baseline"]
    if "baseline" in parts and not flags.baseline:
        parser.error("the part `baseline` needs --baseline")
    if sys.platform == "linux":
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    try:
        for part in parts:
            first, *rows = _PARTS[part](flags)
            headings = list(map(str, first))
            write_csv(flags.results / f"speed-{part}.csv", headings, rows)
            print(table(headings, rows), end="\n\n", flush=True)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()

"""Two threads for t seconds against one thread for 1.7 t, and what a second core is worth on this machine.

python -m benchmarks.threads DATA_FOLDER
"""

import argparse
import math
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import mean, stdev

from benchmarks.common import gap, table, verdict, warm_pool, with_options
from benchmarks.suites import SUITES, Case
from solver.model import Instance
from solver.solution import Solution
from solver.solve import solve

STRETCH = 1.7
_SETS = {"cordeau": "cordeau-10s", "vidal": "vidal-30s", "sdo": "sdo-10s"}


def _gaps(cases: list[Case], seeds: Sequence[int], seconds: float, threads: int, at_once: int) -> list[list[float]]:
    """By case, then seed."""
    with warm_pool(at_once, "anneal") as pool:
        runs = [
            [pool.submit(solve, with_options(case.instance, seconds, seed, threads)) for seed in seeds]
            for case in cases
        ]
        return [[_gap(case, run.result()) for run in row] for case, row in zip(cases, runs, strict=True)]


def _gap(case: Case, solution: Solution) -> float:
    if solution.unserved:
        raise RuntimeError(f"{case.name}: {len(solution.unserved)} unserved, so its cost cannot be compared")
    return gap(solution.cost.total, case.reference or math.nan)


def _compare(name: str, cases: list[Case], arguments: argparse.Namespace) -> list[object]:
    two = _gaps(cases, arguments.seeds, arguments.seconds, threads=2, at_once=1)
    one = _gaps(cases, arguments.seeds, STRETCH * arguments.seconds, threads=1, at_once=1 + arguments.side_by_side)
    differences = [a - b for pair in zip(two, one, strict=True) for a, b in zip(*pair, strict=True)]
    error = f" ± {stdev(differences) / math.sqrt(len(differences)):.3f}" if len(differences) > 1 else ""
    gaps = (f"{mean(map(mean, side)):z.3f}%" for side in (two, one))
    difference = mean(differences)
    return [name, len(cases), len(arguments.seeds), *gaps, f"{difference:+z.3f}{error}", verdict(difference <= 1e-9)]


def _rate(instance: Instance) -> float:
    began = time.monotonic()
    return (solve(instance).iterations or 0) / (time.monotonic() - began)


def _second_core(instance: Instance, rounds: int = 3) -> float:
    """Iterations a second of two processes together, over those of one alone. The two take turns, against drift."""
    alone = together = 0.0
    with warm_pool(2, "anneal") as pool:
        for _ in range(rounds):
            alone += pool.submit(_rate, instance).result()
            together += sum(pool.map(_rate, [instance, instance]))
    return together / alone


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with best-known.csv, cordeau/, vidal/ and sdo/")
    parser.add_argument("--seconds", type=float, default=3, help="t")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--sets", nargs="+", choices=_SETS, default=["cordeau"])
    parser.add_argument("--instances", nargs="+", default=["*"], metavar="PATTERN", help="only these, such as 'pr0*'")
    parser.add_argument("--side-by-side", action="store_true", help="make the single-thread runs two at a time")
    arguments = parser.parse_args()
    try:
        sets = {name: SUITES[_SETS[name]].cases(arguments.data, arguments.instances) for name in arguments.sets}
    except OSError as error:
        parser.error(str(error))
    if empty := [name for name, cases in sets.items() if not cases]:
        parser.error(f"--instances selects nothing in {', '.join(empty)}")
    ways = f"Two threads, {arguments.seconds:g} s", f"One thread, {STRETCH * arguments.seconds:g} s"
    rows = [_compare(name, cases, arguments) for name, cases in sets.items()]
    print(table(["Set", "Instances", "Seeds", *ways, "Difference, with its standard error", "No worse"], rows))
    print(f"\nSingle-thread runs were made {'two' if arguments.side_by_side else 'one'} at a time.", flush=True)
    largest = max((case for cases in sets.values() for case in cases), key=lambda case: len(case.instance.residents))
    speed_up = _second_core(with_options(largest.instance, arguments.seconds))
    print(f"Two independent searches of {largest.name} make {speed_up:.2f} times the iterations a second of one.")


if __name__ == "__main__":
    main()

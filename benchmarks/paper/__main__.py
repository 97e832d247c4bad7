"""The paper's Tables 3 to 7, and which of its conclusions hold. The defaults take about five minutes on two cores.

python -m benchmarks.paper DATA_FOLDER
"""

import argparse
import time
from pathlib import Path

from benchmarks.common import warm_pool
from benchmarks.paper import algorithms, policies
from benchmarks.paper.bench import Bench

TABLES = {3: algorithms.table_3, 4: algorithms.table_4, 5: algorithms.table_5, 6: policies.table_6, 7: policies.table_7}


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("data", type=Path, help="the folder with cordeau/, sdo/ and best-known.csv")
    add("--checker", type=Path, help="an independent check_solution.py; looked for in DATA/../tools")
    add("--tables", type=int, nargs="+", choices=TABLES, default=list(TABLES), help="which to make")
    add("--runs", type=int, default=2, help="of each algorithm on each instance; the paper made 5")
    add("--cap", type=float, default=10, help="seconds at most for a run of `paper`")
    add("--seconds", type=float, default=1, help="for a run of the default algorithm")
    add("--exact-cap", type=float, default=15, help="seconds at most for a run of `exact`")
    add("--scaled-runs", type=int, default=1, help="with the moves per temperature scaled by size")
    add("--scaled-cap", type=float, default=75, help="seconds at most for such a run")
    add("--scaled-up-to", type=int, default=72, help="residents in the largest instance that gets one")
    add("--up-to", type=int, default=288, help="residents in the largest instance of Tables 3 to 5")
    add("--study-seeds", type=int, default=3, help="runs of each scenario")
    add("--study-seconds", type=float, default=2, help="for each of those")
    add("--processes", type=int, default=2, help="runs at once")
    arguments = parser.parse_args()
    if not (arguments.data / "best-known.csv").is_file():
        parser.error(f"{arguments.data} has no best-known.csv")
    if arguments.checker is None and (usual := arguments.data / ".." / "tools" / "check_solution.py").is_file():
        arguments.checker = usual
    return arguments


def main():
    arguments, began = parse_arguments(), time.monotonic()
    with warm_pool(arguments.processes) as pool:
        bench = Bench(pool, arguments.checker)
        for number in arguments.tables:
            print(*TABLES[number](bench, arguments), sep="\n\n", end="\n\n", flush=True)
    checks = "the evaluator and the independent checker" if arguments.checker else "the evaluator"
    print(
        f"All {bench.checked} solutions passed {checks}. One thread a run, {arguments.processes} runs at once, "
        f"{time.monotonic() - began:.0f} s in all."
    )


if __name__ == "__main__":
    main()

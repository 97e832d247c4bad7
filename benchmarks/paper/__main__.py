"""Each part prints a summary, and puts its runs into benchmarks/results/paper-PART.csv, in place of their like.

python -m benchmarks.paper DATA_FOLDER PART...
"""

import argparse
from pathlib import Path

from benchmarks.common import RESULTS, tool, warm_pool
from benchmarks.paper import annealer, bounds, policies
from benchmarks.paper.bench import Bench

PARTS = {
    "cordeau": (annealer.cordeau, ["paper"]),
    "optima": (annealer.optima, ["paper"]),
    "types": (annealer.types, ["paper"]),
    "policies": (policies.policies, ["anneal"]),
    "proofs": (bounds.proofs, ["exact"]),
    "validity": (bounds.validity, ["exact"]),
    "tours": (bounds.tours, ["anneal"]),
}


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("data", type=Path, help="the folder with cordeau/, sdo/, public/ and best-known.csv")
    add("parts", nargs="+", choices=PARTS, help="Tables 3, 4, 5, and 6 with 7; exact, twice; the ascent")
    add("--only", nargs="+", default=["*"], help="patterns of the instances' names")
    add("--seeds", type=int, nargs="+", default=[0], help="one run for each; the paper made 5")
    add("--moves", type=int, default=10**12, help="at most, for a run of `paper`; the cooling is fitted into them")
    add("--seconds", type=float, default=60, help="for a run of `exact`")
    add("--threads", type=int, default=1, help="for a run of `exact`")
    add("--iterations", type=int, default=100_000, help="for a run of a policy")
    add("--processes", type=int, default=2, help="runs at once")
    add("--results", type=Path, default=RESULTS, help="where the CSV files go")
    arguments = parser.parse_args()
    if not (arguments.data / "best-known.csv").is_file():
        parser.error(f"{arguments.data} has no best-known.csv")
    return arguments


def main():
    arguments = parse_arguments()
    algorithms = {name for part in arguments.parts for name in PARTS[part][1]}
    with warm_pool(arguments.processes, *algorithms) as pool:
        for part in arguments.parts:
            bench = Bench(pool, tool(arguments.data, "check_solution"), arguments.results / f"paper-{part}.csv")
            print(*PARTS[part][0](bench, arguments), sep="\n\n", end="\n\n", flush=True)


if __name__ == "__main__":
    main()

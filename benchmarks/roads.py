"""Planning on a real map: the time to a full plan, its cost and the memory, without cached tables and with them.

    python -m benchmarks.roads DATA [--households 50000]

DATA holds maps/malta.osm.pbf and its instances. The map is built first. Its cached tables are deleted before each
instance, and every run has a process of its own.
"""

import argparse
import multiprocessing
import resource
import shutil
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.common import RESULTS, instance_in, write_csv
from solver.model import Instance, Options
from solver.roads import Roads
from solver.solution import Solution
from solver.solve import solve, warm_up
from solver.synthetic import on_streets
from solver.validation import parse_instance

_HEADINGS = ["households", "tables", "roads_s", "full_plan_s", "whole_job_s", "cost", "unserved", "peak_mb"]


def run(instance: Instance, roads: Roads) -> list[object]:
    """The memory is this process's peak and the engine's together."""
    warm_up("anneal")
    start, seconds = time.monotonic(), dict[str, float]()

    def note(event: str) -> None:
        seconds.setdefault(event, round(time.monotonic() - start, 1))

    def on_best(best: Solution) -> None:
        note("full" if all(left.reason != "no_room" for left in best.unserved) else "partial")

    solution = solve(instance, roads=roads, on_best=on_best, on_phase=lambda phase, _: note(phase))
    note("end")
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)) // 1024
    times = [seconds.get(event) for event in ("search", "full", "end")]
    return [*times, round(solution.cost.total, 2), len(solution.unserved), peak]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--households", type=int, default=50_000, help="of the synthetic town; 0 leaves it out")
    arguments = parser.parse_args()
    roads = Roads(map=arguments.data / "maps/malta.osm.pbf")
    [network] = roads.networks(["car"])
    network.build()
    days = [
        (instance_in(arguments.data / f"maps/malta-{size}.json"), limit) for size, limit in [(1990, 10), (10000, 20)]
    ]
    if arguments.households and (streets := roads.streets):
        days.append((parse_instance(on_streets.day(streets, arguments.households)), 60))
    rows = []
    print(*_HEADINGS, sep="\t")
    for instance, limit in days:
        shutil.rmtree(network.tables, ignore_errors=True)
        limited = instance.model_copy(update={"options": Options(time_limit=limit)})
        for tables in "fetched", "cached":
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                rows.append([len(instance.residents), tables, *pool.submit(run, limited, roads).result()])
            print(*rows[-1], sep="\t", flush=True)
    write_csv(RESULTS / "roads.csv", _HEADINGS, rows)


if __name__ == "__main__":
    main()

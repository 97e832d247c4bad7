"""Quality and promptness as a client sees them: through HTTP, on two workers, each solution checked by another program.

python -m benchmarks.http_acceptance DATA_FOLDER CHECKER
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import httpx

from app.service import running_service
from app.settings import Settings
from benchmarks.common import HALF_A_CENT, checker_fault, gap, instance_in, rows_in, table, verdict
from wastebank.client import Client

WORKERS = 2


@dataclass(frozen=True)
class Run:
    name: str
    reference: float
    instance: dict
    solution: dict
    first_solution: float
    """Seconds from just before the POST until the client hears of a solution."""
    ended: float

    @property
    def cost(self):
        return self.solution["cost"]["total"]

    @property
    def gap(self):
        return gap(self.cost, self.reference)

    @property
    def overrun(self):
        return self.ended - self.instance["options"]["time_limit"]


def load(path, seconds, seed):
    instance = instance_in(path).model_dump(mode="json", exclude_defaults=True)
    return instance | {"options": {"time_limit": seconds, "seed": seed, "threads": 1}}


def run(url, name, reference, instance):
    with Client(url) as client:
        began, first = time.monotonic(), None
        for job in client.watch(client.submit(instance).id):
            ended = time.monotonic() - began
            first = first or (job.best and ended)
    if job.status != "completed":
        raise RuntimeError(f"{name} ended as {job.status}: {job.error}")
    solution = httpx.get(f"{url}/v1/jobs/{job.id}/solution").raise_for_status().json()
    return Run(name, reference, instance, solution, first, ended)


def is_valid(result, checker):
    if fault := checker_fault(checker, json.dumps(result.instance), json.dumps(result.solution)):
        print(f"{result.name}: {fault}", file=sys.stderr)
    return fault is None


def cases(arguments):
    """The instances with proven optima and Cordeau's, each as (name, reference cost, instance)."""
    references = rows_in(arguments.data / "sdo" / "reference.csv")
    optima = {row["instance"]: float(row["cost"]) for row in references if "proven" in row["status"]}
    known = {row["instance"]: float(row["best_known"]) for row in rows_in(arguments.data / "best-known.csv")}
    proven = [
        (name, cost, load(arguments.data / "sdo" / f"{name}.json", 1, arguments.seed)) for name, cost in optima.items()
    ]
    cordeau = [
        (Path(name).name, cost, load(arguments.data / f"{name}.txt", arguments.seconds, arguments.seed))
        for name, cost in known.items()
        if name.startswith("cordeau/")
    ]
    return proven[: arguments.first], cordeau[: arguments.first]


def wait_for_workers(url):
    deadline = time.monotonic() + 600
    while httpx.get(f"{url}/readyz", timeout=60).json().get("workers", 0) < WORKERS:
        if time.monotonic() > deadline:
            raise TimeoutError("the workers did not get ready")
        time.sleep(0.2)


def targets(proven, cordeau, valid, seconds):
    """Each as (what is asked, what was measured, whether that meets it)."""
    optimal = sum(not run.solution["unserved"] and run.cost <= run.reference + HALF_A_CENT for run in proven)
    unserved = sum(len(run.solution["unserved"]) for run in cordeau)
    mean_gap = statistics.mean(run.gap for run in cordeau)
    size = max(len(run.instance["residents"]) for run in cordeau)
    largest = [run for run in cordeau if len(run.instance["residents"]) == size]
    first, overrun = max(run.first_solution for run in largest), max(run.overrun for run in largest)
    return [
        ("Every solution passes the checker", f"{sum(valid)} of {len(valid)}", all(valid)),
        ("Proven optimum in 1 s", f"{optimal} of {len(proven)}", optimal == len(proven)),
        (f"Cordeau, {len(cordeau)} instances: all served", f"{unserved} unserved", unserved == 0),
        (f"Cordeau, {seconds:g} s: mean gap at most 0.5%", f"{mean_gap:.2f}%", mean_gap <= 0.5),
        (f"{size} residents: first solution within 1 s of the POST", f"{first:.2f} s", first <= 1),
        (
            f"{size} residents: ends within 0.5 s of the limit, counted from the POST",
            f"{overrun:+.2f} s",
            overrun <= 0.5,
        ),
    ]


def report(runs, verdicts):
    def cells(run):
        costs = f"{run.cost:,.2f}", f"{run.reference:,.2f}", f"{run.gap:z.2f}%"
        return run.name, len(run.instance["residents"]), *costs, f"{run.first_solution:.2f} s", f"{run.ended:.2f} s"

    print(table(["Instance", "Residents", "Cost", "Reference", "Gap", "First solution", "End"], map(cells, runs)))
    print()
    print(table(["Target", "Measured", ""], [(asked, measured, verdict(met)) for asked, measured, met in verdicts]))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with best-known.csv, cordeau/ and sdo/")
    parser.add_argument("checker", type=Path, help="a Python script that takes an instance and a solution")
    parser.add_argument("--seconds", type=float, default=10, help="for each Cordeau instance")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--first", type=int, help="only so many instances of each set")
    arguments = parser.parse_args()
    if not arguments.checker.is_file():
        parser.error(f"there is no file {arguments.checker}")
    sets = cases(arguments)
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(port=0, workers=WORKERS, data_dir=Path(folder), api_keys=[], log_level="WARNING")
        with running_service(settings) as service, ThreadPoolExecutor(WORKERS) as clients:
            wait_for_workers(service.url)
            proven, cordeau = (list(clients.map(lambda case: run(service.url, *case), each)) for each in sets)
    valid = [is_valid(result, arguments.checker) for result in proven + cordeau]
    verdicts = targets(proven, cordeau, valid, arguments.seconds)
    report(proven + cordeau, verdicts)
    return 0 if all(met for _, _, met in verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())

"""How much sooner two workers finish a batch than one.

python -m benchmarks.worker_scaling [--jobs 8] [--iterations 300000] [--rounds 3]

The jobs have a number of iterations and no time limit, so a worker that is short of a core takes longer.
"""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.common import table, verdict
from solver.synthetic.generate import city
from tests.services import Service
from wastebank.client import Client

TARGET = 1.8


def batch_seconds(service, instances):
    """From the first POST until the last job has ended, and the sum of the jobs' own times."""
    with Client(service.url) as client:
        began = time.monotonic()
        jobs = [client.wait(job_id) for job_id in [client.submit(instance).id for instance in instances]]
        seconds = time.monotonic() - began
    if (statuses := {job.status for job in jobs}) != {"completed"}:
        raise RuntimeError(f"the jobs ended as {statuses}")
    return seconds, sum(job.progress.elapsed for job in jobs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--jobs", type=int, default=8)
    parser.add_argument("--iterations", type=int, default=300_000)
    parser.add_argument("--rounds", type=int, default=3, help="the two services take turns, against drift")
    options = parser.parse_args()
    instances = [city() | {"options": {"max_iterations": options.iterations, "seed": n}} for n in range(options.jobs)]
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(Path(folder, "1")) as one,
        Service(Path(folder, "2"), 2) as two,
    ):
        rounds = [(*batch_seconds(one, instances), *batch_seconds(two, instances)) for _ in range(options.rounds)]
    alone, solving_alone, paired, solving_paired = (
        sum(column) / options.rounds for column in zip(*rounds, strict=True)
    )
    speed_up = alone / paired
    rows = [
        (1, f"{alone:.1f}", f"{solving_alone / alone:.0%}", "", ""),
        (2, f"{paired:.1f}", f"{solving_paired / paired / 2:.0%}", f"{speed_up:.2f}", verdict(speed_up >= TARGET)),
    ]
    batch = f"Seconds for {options.jobs} jobs of {options.iterations:,} iterations, mean of {options.rounds}"
    print(table(["Workers", batch, "Spent solving", "Speed-up", f"At least {TARGET}"], rows))


if __name__ == "__main__":
    main()

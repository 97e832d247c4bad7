"""How much sooner two workers finish a batch than one.

python -m benchmarks.worker_scaling [--jobs 12] [--iterations 100000]

The jobs have a number of iterations and no time limit, so a worker that is short of a core takes longer.
"""

import argparse
import tempfile
import time

from app.client import Client
from solver.generate import city
from tests.services import Service


def batch_seconds(workers, instances):
    """From the first POST until the last job has ended."""
    with tempfile.TemporaryDirectory() as folder, Service(folder, workers) as service, Client(service.url) as client:
        began = time.monotonic()
        ids = [client.submit(instance).id for instance in instances]
        statuses = {client.wait(job_id).status for job_id in ids}
        seconds = time.monotonic() - began
    if statuses != {"completed"}:
        raise RuntimeError(f"the jobs ended as {statuses}")
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=12)
    parser.add_argument("--iterations", type=int, default=100_000)
    options = parser.parse_args()
    instances = [city() | {"options": {"max_iterations": options.iterations, "seed": n}} for n in range(options.jobs)]
    seconds = {workers: batch_seconds(workers, instances) for workers in (1, 2)}
    print(f"| Workers | Seconds for {options.jobs} jobs of {options.iterations:,} iterations | Speed-up |")
    print("| --- | --- | --- |")
    for workers, taken in seconds.items():
        print(f"| {workers} | {taken:.1f} | {seconds[1] / taken:.2f} |")


if __name__ == "__main__":
    main()

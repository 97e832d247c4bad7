"""Many clients post jobs to `wastebank serve` while a random one of its processes is killed every few seconds.

python -m benchmarks.chaos [--jobs 500] [--clients 20] [--workers 2] [--every 3]

It exits 1 unless each accepted job ended exactly once, completed, with a valid solution.
"""

import argparse
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from solver.synthetic.generate import city
from solver.validation.evaluation import read_request, review
from tests.services import Service, children_of, free_port
from wastebank.client import Client


def kill_at_random(service, every, seed, kills, done):
    draw = random.Random(seed)
    while not done.wait(draw.uniform(0.5, 1.5) * every):
        worker = service.pid_of(f"worker-{draw.randint(1, service.workers)}")
        kind = draw.choice(["api", "valkey", "worker", "work horse"])
        child = worker if kind.startswith("work") else service.pid_of(kind)
        if child not in children_of(service.pid):  # not restarted yet
            continue
        victims = children_of(child) if kind == "work horse" else [child]
        with suppress(ProcessLookupError):
            for pid in victims:
                os.kill(pid, signal.SIGKILL)
                kills[kind] += 1


def run_job(client, number, seconds):
    """Returns the finished job, and whether its solution obeys every rule and costs what the job says."""
    instance = city(60, 5, seed=number) | {"options": {"time_limit": seconds, "seed": number}}
    job = client.wait(client.submit(instance).id, timeout=300)
    if job.best is None:
        return job, False
    solution = client.solution(job.id).model_dump(mode="json")
    checked = review(*read_request({"instance": instance, "solution": solution}))
    return job, checked.valid and abs(checked.solution.cost.total / job.best.cost - 1) < 1e-9


def measure(service, options):
    kills, done = Counter(), threading.Event()
    killer = threading.Thread(target=kill_at_random, args=(service, options.every, options.seed, kills, done))
    with Client(service.url, patience=120) as client, ThreadPoolExecutor(options.clients) as clients:
        killer.start()
        try:
            results = list(clients.map(lambda number: run_job(client, number, options.seconds), range(options.jobs)))
        finally:
            done.set()
            killer.join()
        stored = {job.id: job for job in client.jobs()}
    counters = service.store.stats().counters
    must_all_be_equal = {
        "Jobs posted": options.jobs,
        "Jobs stored": len(stored),
        "Endings recorded": int(sum(counters[f"jobs_{end}"] for end in ("completed", "cancelled", "failed"))),
        "Completed": sum(job.status == "completed" for job, _ in results),
        "Unchanged since their end": sum(stored.get(job.id) == job for job, _ in results),
        "With a valid solution": sum(valid for _, valid in results),
    }
    others = {
        "Jobs that took more than one attempt": sum(job.attempts > 1 for job, _ in results),
        "Kills": ", ".join(f"{kind} {count}" for kind, count in sorted(kills.items())),
    }
    return must_all_be_equal, others


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=500)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seconds", type=float, default=0.2, help="each job's time limit")
    parser.add_argument("--every", type=float, default=3, help="mean seconds between kills")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Service(folder, options.workers, port=free_port()) as service:
        began = time.monotonic()
        counts, others = measure(service, options)
        others["Seconds"] = round(time.monotonic() - began)
    print("| Measure | Result |\n| --- | --- |")
    for name, value in (counts | others).items():
        print(f"| {name} | {value} |")
    sys.exit(len(set(counts.values())) != 1)


if __name__ == "__main__":
    main()

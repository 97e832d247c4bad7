"""What one job costs Redis, measured on synthetic cities, and what that comes to for a larger deployment.

python -m benchmarks.store_sizing [--residents 200 2000 20000] [--seconds 10]
"""

import argparse
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from solver.synthetic.generate import city
from solver.validation import parse_instance
from tests.services import Valkey, Worker, children_of, until
from worker.settings import WorkerSettings
from worker.store.jobs import JobStore
from worker.store.records import NewJob

JOBS_A_DAY, DAYS, BUSY_WORKERS = 1000, 30, 100


@dataclass(frozen=True)
class Usage:
    writes: int
    """Atomic steps in the append-only file: a transaction or a script counts once."""
    written: int
    """Bytes."""
    cpu: float
    seconds: float


def count_writes(log):
    """Of a stretch of the append-only file, which is a run of RESP arrays."""
    writes, in_transaction = 0, False
    while header := log.readline():
        words = [log.read(int(log.readline()[1:]) + 2) for _ in range(int(header[1:]))]
        command = words[0].strip().upper()
        in_transaction = command == b"MULTI" or (in_transaction and command != b"EXEC")
        writes += not in_transaction
    return writes


def usage_during(action, valkey, folder):
    def cpu():
        info = valkey.redis.info("cpu")
        return info["used_cpu_sys"] + info["used_cpu_user"]

    [file] = folder.glob("appendonlydir/*.incr.aof")
    start, cpu_before, began = file.stat().st_size, cpu(), time.monotonic()
    result = action()
    seconds, cpu_used = time.monotonic() - began, cpu() - cpu_before
    with file.open("rb") as log:
        log.seek(start)
        return result, Usage(count_writes(log), log.tell() - start, cpu_used, seconds)


def measure(residents, seconds, valkey, worker, folder):
    """Returns the bytes that the finished job keeps in memory, and its use of Redis while it ran."""
    store = JobStore(WorkerSettings(redis_url=valkey.url))
    new = NewJob.of(parse_instance(city(residents) | {"options": {"time_limit": seconds}}))

    def run():
        job_id = store.submit("", new)[0].id
        until(lambda: store.get("", job_id).finished and not children_of(worker.pid), seconds + 120, interval=0.25)
        return store.get("", job_id)

    job, usage = usage_during(run, valkey, folder)
    if job.status != "completed":
        raise RuntimeError(job.error)
    return sum(valkey.redis.memory_usage(key, samples=0) for key in valkey.redis.scan_iter(f"*{job.id}")), usage


def report(rows, seconds):
    print(f"Measured, for one job of {seconds:g} s:\n")
    print("| Residents | Memory kept, KB | Writes | Written to disk, KB | Redis CPU, ms |\n" + "| --- " * 5 + "|")
    for residents, (kept, usage) in rows.items():
        cells = f"{kept / 1e3:,.0f} | {usage.writes} | {usage.written / 1e3:,.0f} | {usage.cpu * 1e3:.0f}"
        print(f"| {residents:,} | {cells} |")
    print(f"\nExtrapolated, to {JOBS_A_DAY:,} such jobs a day kept {DAYS} days, and to {BUSY_WORKERS} busy workers:\n")
    print("| Residents | Memory, GB | Writes a second | Disk, MB a second | Redis cores |\n" + "| --- " * 5 + "|")
    for residents, (kept, usage) in rows.items():
        rate = BUSY_WORKERS / usage.seconds
        cells = f"{usage.writes * rate:,.0f} | {usage.written * rate / 1e6:.1f} | {usage.cpu * rate:.2f}"
        print(f"| {residents:,} | {kept * JOBS_A_DAY * DAYS / 1e9:.1f} | {cells} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--residents", type=int, nargs="+", default=[200, 2000, 20_000])
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (
            Valkey(folder, "--auto-aof-rewrite-percentage", 0) as valkey,
            Worker(folder / "worker.log", valkey.url) as worker,
        ):
            rows = {size: measure(size, options.seconds, valkey, worker, folder) for size in options.residents}
    report(rows, options.seconds)


if __name__ == "__main__":
    main()

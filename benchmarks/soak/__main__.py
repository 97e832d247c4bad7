"""Posts synthetic jobs to two `wastebank serve` on a replicated store, while faults strike in a random order.

python -m benchmarks.soak [--jobs 5000] [--kills 3] [--workers 2] [--seed 0]

Every part is killed with SIGKILL, the store fails over twice, and its disk fills once. All is on loopback, and needs
Linux. It exits 1 if a job that got a 202 was lost, ran twice to its end, or was left with a worse best.
"""

import argparse
import itertools
import json
import logging
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx

from benchmarks.common import table
from benchmarks.soak.faults import Faults
from benchmarks.soak.ledger import Ledger
from solver.synthetic.generate import city
from tests.replication import Pair
from tests.services import Service, free_port, until
from tests.worker.receiver import SECRET, receiving

_CLIENTS = 4
_WAITING = 40
"""The limit on queued jobs, which holds the clients to the workers' pace."""
_ASK_AGAIN = (429, 503, 507)


def instance_for(number, long):
    """Most jobs are tiny, so that faults meet every step in a job's life. Each fault also meets a long one."""
    if long:
        return city(200, 5, seed=number) | {"options": {"time_limit": 2, "seed": number}}
    algorithm = "paper" if number % 10 else "anneal"  # the paper's takes least to set up
    return city(8, 2, seed=number) | {"options": {"algorithm": algorithm, "max_iterations": 100, "seed": number}}


def post(http, urls, number, long, webhook, ledger):
    """Asks each API in turn, with one Idempotency-Key, until one accepts."""
    instance, turns = instance_for(number, long), itertools.count(number)
    request = {"json": instance, "params": {"webhook": webhook}, "headers": {"Idempotency-Key": str(number)}}

    def accepted():
        with suppress(httpx.TransportError):
            answer = http.post(f"{urls[next(turns) % len(urls)]}/v1/jobs", **request)
            return answer.status_code not in _ASK_AGAIN and answer.raise_for_status().json()["id"]

    job_id = until(accepted, 300, 0.3)
    ledger.accepted[job_id] = instance
    return job_id


def soak(pair, services, receiver, options):
    draw, ledger, done = random.Random(options.seed), Ledger(services[0].store), threading.Event()
    faults = Faults(pair, services, draw)
    deck = [*faults.kills] * options.kills + ["failover", "failover", "full disk"]
    draw.shuffle(deck)
    # Each fault belongs to a run of jobs, and strikes at a random place in it. So a slow machine skips none.
    bounds = [options.jobs * n // len(deck) for n in range(len(deck) + 1)]
    urls = [service.url for service in services]
    threading.Thread(target=ledger.watch, args=(done,), daemon=True).start()
    with httpx.Client(timeout=60, trust_env=False) as http, ThreadPoolExecutor(_CLIENTS) as clients:
        posts = []
        for name, (first, end) in zip(deck, itertools.pairwise(bounds), strict=True):
            long = draw.randrange(first, (first + end + 1) // 2)
            posts += [clients.submit(post, http, urls, n, n == long, receiver.url, ledger) for n in range(first, end)]
            ledger.await_best(posts[long].result())
            print(f"{len(ledger.accepted):5} accepted: {name}", file=sys.stderr)
            faults.strike(name, posts[long].result())
        for each in posts:
            each.result()
    ledger.await_rest()
    done.set()
    lines = [line for service in services for line in service.log_file.read_text().splitlines()]
    logs = [json.loads(line) for line in lines if '"job completed"' in line]
    must_be_zero, others = ledger.audit(logs, [json.loads(body) for _, _, body in receiver.requests if body])
    struck = ", ".join(f"{name} {count}" for name, count in sorted(Counter(deck).items()))
    return must_be_zero, {"Jobs accepted": len(ledger.accepted), **must_be_zero, **others, "Faults": struck}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=int, default=5000)
    parser.add_argument("--kills", type=int, default=3, help="of each of the seven kinds of process")
    parser.add_argument("--workers", type=int, default=2, help="of each of the two services")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--folder", type=Path, help="an empty one, in which to keep the logs and the store")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    began = time.monotonic()
    with ExitStack() as stack:
        folder = options.folder or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        pair, receiver = stack.enter_context(Pair(folder)), stack.enter_context(receiving())
        settings = {"webhook_hosts": receiver.host, "webhook_secret": SECRET, "max_waiting_jobs": _WAITING}
        services = [
            stack.enter_context(
                Service(folder / name, options.workers, port=free_port(), redis_url=pair.url, **settings)
            )
            for name in ("north", "south")
        ]
        must_be_zero, counts = soak(pair, services, receiver, options)
    counts["Seconds"] = round(time.monotonic() - began)
    print(table(["Measure", "Result"], [(name, str(value)) for name, value in counts.items()]))
    sys.exit(any(must_be_zero.values()) or counts["Jobs accepted"] != options.jobs)


if __name__ == "__main__":
    main()

"""What was promised and seen during the soak, kept apart from the store, and compared with it at the end."""

import json
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import pairwise

from app.api.access import ANONYMOUS
from solver.validation.evaluation import read_request, review
from tests.services import until
from worker.errors import StoreOutageError
from worker.store import keys

_NO_BEST = (float("inf"),)


class Ledger:
    def __init__(self, store):
        self.accepted = {}
        """The instance of each job that got a 202."""
        self._store = store
        self._lowest = {}
        self._got_worse = set()

    def watch(self, done):
        """Notes the best of each running job, twenty times a second."""
        while not done.wait(0.05):
            with suppress(StoreOutageError):
                [running] = self._store.database.read(("ZRANGE", keys.LEASES, 0, -1))
                for job in self._store.get_many(ANONYMOUS, [each.decode() for each in running]):
                    self._see(job)

    def _see(self, job):
        if job is None:
            return
        rank = (job.best.unserved, job.best.cost) if job.best else _NO_BEST
        if rank > self._lowest.setdefault(job.id, rank):
            self._got_worse.add(job.id)
        self._lowest[job.id] = min(rank, self._lowest[job.id])

    def await_best(self, job_id):
        def stored():
            with suppress(StoreOutageError):
                job = self._store.get(ANONYMOUS, job_id)
                return job.finished or (job.best and self._lowest.get(job_id, _NO_BEST) < _NO_BEST)

        until(stored, 300)

    def await_rest(self):
        def at_rest():
            with suppress(StoreOutageError):
                stats = self._store.stats()
                [waiting] = self._store.database.read(("SCARD", keys.WAITING))
                return not (waiting or stats.running or stats.webhooks_pending)

        with suppress(TimeoutError):  # the audit then counts what is left
            until(at_rest, 300, 0.5)

    def audit(self, logs, webhooks):
        """The counts that must be zero, and others."""
        jobs = {job.id: job for job in self._store.page(ANONYMOUS, limit=10 * len(self.accepted))[0]}
        kept = [jobs[job_id] for job_id in self.accepted if job_id in jobs]
        for job in kept:
            self._see(job)
        told = defaultdict(set)
        for message in webhooks:
            told[message["data"]["id"]].add(message["timestamp"])
        logged = Counter(line["job_id"] for line in logs if line["message"] == "job completed")
        counters = self._store.stats().counters
        endings = sum(counters[f"jobs_{end}"] for end in ("completed", "cancelled", "failed"))
        faults = {
            "Lost": len(self.accepted) - len(kept),
            "Made twice by a repeated post": len(jobs) - len(kept),
            "Not completed": sum(job.status != "completed" for job in kept),
            "Run twice to their end": sum(logged[job.id] > 1 or len(told[job.id]) > 1 for job in kept),
            "Endings counted beyond one a job": int(endings) - sum(job.finished for job in jobs.values()),
            "With a best that got worse": sum(job.id in self._got_worse or not self._improved(job) for job in kept),
            "Without a valid solution at the stated cost": sum(not self._valid(job) for job in kept),
            "Without a webhook": sum(not told[job.id] for job in kept),
        }
        resumed = [job for job in kept if job.attempts > 1]
        return faults, {
            "Took more than one attempt": len(resumed),
            "Of these, long jobs": sum(job.time_limit is not None for job in resumed),
            "Webhooks that arrived again": len(webhooks) - sum(map(bool, told.values())),
        }

    def _improved(self, job):
        ranks = [(point.unserved, point.cost) for point in self._store.history(ANONYMOUS, job.id)]
        return all(later < earlier for earlier, later in pairwise(ranks))

    def _valid(self, job):
        stored = self._store.solution(ANONYMOUS, job.id)
        if not (stored and job.best):
            return False
        checked = review(*read_request({"instance": self.accepted[job.id], "solution": json.loads(stored.json())}))
        return checked.valid and abs(checked.solution.cost.total - job.best.cost) <= 1e-9 * job.best.cost

"""Small synthetic jobs, and ways to play a worker's part by hand."""

import json
import random
from contextlib import suppress
from itertools import pairwise

from solver.model import Instance
from solver.solution import Cost, Solution, Unserved
from tests.services import until
from worker.errors import StoreUnavailableError
from worker.store import keys
from worker.store.attempt import Attempt, PackedSolution
from worker.store.records import NewJob

OWNER = "ana"


def town(residents=60, seed=0, **options):
    """Instance JSON that is large enough to keep a search busy for its whole time limit."""
    draw = random.Random(seed)

    def place():
        return {"x": round(draw.uniform(0, 100), 2), "y": round(draw.uniform(0, 100), 2)}

    return {
        "name": "synthetic town",
        "banks": [{"id": f"B{n}", "location": place()} for n in range(2)],
        "vehicles": [{"id": "cart", "count": residents, "capacity": 60}],
        "residents": [{"id": f"R{n}", "location": place(), "amount": draw.randint(1, 9)} for n in range(residents)],
        "options": options,
    }


def new_job(residents=3, **options):
    return NewJob.of(Instance.model_validate(town(residents, **options)))


def submit(store, new=None, owner=OWNER, **how):
    return store.submit(owner, new or new_job(), **how)[0].id


def pop(store, lease=60):
    """The next ticket, taken as RQ takes it."""
    _, ticket = store.database.redis.blpop([keys.QUEUE + "high", keys.QUEUE + "normal"], 1)
    return Attempt(store.database, ticket.decode(), lease)


def start(store, lease=60):
    attempt = pop(store, lease)
    assert attempt.claim()
    return attempt


def costing(total, unserved=0):
    """A stand-in for a plan, for tests of the store, which looks only at its rank."""
    left_out = [Unserved(resident=f"R{n}", reason="no_room", message="") for n in range(unserved)]
    cost = Cost(total=total, vehicles=0, travel=total, compensation=0, banks=0)
    solution = Solution(cost=cost, routes=[], self_deliveries=[], unserved=left_out, banks=[], stop_reason="time_limit")
    return PackedSolution.of(solution)


def keys_naming(store, text):
    return sorted(key.decode() for key in store.database.redis.scan_iter(f"*{text}*"))


def long_job():
    """Runs until it is stopped."""
    return new_job(300, time_limit=900)


def job_when(store, job_id, condition, owner=OWNER):
    """Waits for the job to meet the condition, through any outage, and returns it."""

    def met():
        with suppress(StoreUnavailableError):
            job = store.get(owner, job_id)
            return condition(job) and job

    return until(met, 120)


def searching(store, job_id, attempt=1, owner=OWNER):
    """Waits until this attempt is in mid-solve, with a best stored."""
    begun = job_when(store, job_id, lambda job: job.attempts >= attempt or job.finished, owner)
    job = job_when(store, job_id, lambda job: (job.best and job.elapsed > begun.elapsed) or job.finished, owner)
    assert (job.status, job.attempts) == ("running", attempt), job.error
    return job


def assert_went_on(store, before, owner=OWNER):
    """Cancels the job, and checks that it kept its time and its best since `before`."""
    after = store.cancel(owner, before.id)
    assert after.status == "cancelled"
    assert after.elapsed > before.elapsed
    assert (after.iterations or 0) >= (before.iterations or 0)
    assert (after.best.unserved, after.best.cost) <= (before.best.unserved, before.best.cost)
    history = store.history(owner, before.id)
    assert all(a.elapsed <= b.elapsed and (a.unserved, a.cost) > (b.unserved, b.cost) for a, b in pairwise(history))
    assert json.loads(store.solution(owner, before.id).json())["cost"]["total"] == history[-1].cost == after.best.cost

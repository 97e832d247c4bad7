"""Small synthetic jobs, and ways to play a worker's part by hand."""

import random

from solver.model import Instance
from solver.solution import Cost, Solution, Unserved
from worker import keys
from worker.attempt import Attempt, PackedSolution
from worker.records import NewJob

OWNER = "ana"


def town(residents=60, seed=0, **options):
    """Contract JSON that is large enough to keep a search busy for its whole time limit."""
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

import json

import pytest

from solver.model import Instance
from solver.solution import Solution
from tests.worker.jobs import OWNER, submit
from tests.worker.stored_sample import load_format_1
from worker.errors import StoredFormatError
from worker.store import keys
from worker.store.groups import GroupStore
from worker.store.records import Idempotency


def test_records_of_format_1_open(store):
    load_format_1(store.database.redis)
    queued, running, completed = store.page(OWNER)[0]

    assert [job.status for job in (queued, running, completed)] == ["queued", "running", "completed"]
    assert (completed.name, completed.residents, completed.stop_reason) == ("synthetic town", 4, "max_iterations")
    assert len(Instance.model_validate_json(store.instance(OWNER, completed.id).json()).residents) == 4
    solution = Solution.model_validate_json(store.solution(OWNER, completed.id).json())
    assert solution.cost.total == completed.best.cost == store.history(OWNER, completed.id)[-1].cost
    assert store.replay(OWNER, Idempotency("monday", "digest")) == completed
    [group], _ = GroupStore(store).page(OWNER)
    assert (group.job_ids, json.loads(group.record)) == ([queued.id], {"purpose": "sample"})


def test_a_later_format_is_refused_by_name(store):
    job_id = submit(store)
    store.database.redis.hset(keys.JOB + job_id, "format", 2)
    with pytest.raises(StoredFormatError, match="format 2"):
        store.get(OWNER, job_id)

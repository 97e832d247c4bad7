import pytest

from tests.worker.jobs import OWNER, costing, keys_naming, new_job, start
from worker.errors import IdempotencyConflictError, JobNotFoundError, TooManyWaitingError
from worker.store import keys
from worker.store.attempt import Ending
from worker.store.groups import GroupStore
from worker.store.records import Idempotency


def test_a_group_is_its_record_and_ordinary_jobs_in_order(store):
    groups = GroupStore(store)
    group = groups.submit(OWNER, b'{"a": 1}', [new_job(n) for n in (1, 2, 3)])
    assert group.record == b'{"a": 1}'
    assert [(job.residents, job.group) for job in store.get_many(OWNER, group.job_ids)] == [
        (n, group.id) for n in (1, 2, 3)
    ]
    assert groups.page(OWNER) == ([group], None)
    with pytest.raises(JobNotFoundError):
        groups.delete("budi", group.id)


def test_a_group_that_does_not_fit_stores_nothing(store_with):
    store = store_with(max_waiting_jobs=2)
    with pytest.raises(TooManyWaitingError, match="would add 3"):
        GroupStore(store).submit(OWNER, b"{}", [new_job()] * 3)
    assert keys_naming(store, "") == []


def test_nothing_of_a_group_expires_until_its_last_job_is_over(store):
    group = GroupStore(store).submit(OWNER, b"{}", [new_job()] * 3)
    watched = [keys.GROUP + group.id, keys.SOLUTION + group.job_ids[0], keys.JOB + group.job_ids[1]]
    start(store).save(1, costing(1), Ending("completed"))
    store.cancel(OWNER, group.job_ids[1])
    assert [store.database.redis.ttl(key) for key in watched] == [-1] * 3
    store.delete(OWNER, group.job_ids[2])
    assert [store.database.redis.ttl(key) for key in watched] == pytest.approx([30 * 86_400] * 3, abs=100)


def test_deleting_a_group_leaves_nothing(store):
    groups = GroupStore(store)
    group = groups.submit(OWNER, b"{}", [new_job()] * 3, idempotency=Idempotency("k", "d"))
    start(store).save(1, costing(1), Ending("completed"))
    start(store)
    groups.delete(OWNER, group.id)
    assert keys_naming(store, "wastebank") == [keys.COUNTERS, keys.SEQUENCE]


def test_a_repeated_key_gives_the_same_group_even_after_one_of_its_jobs_is_deleted(store):
    groups, jobs = GroupStore(store), [new_job()] * 2
    group = groups.submit(OWNER, b"{}", jobs, idempotency=Idempotency("k", "d"))
    store.delete(OWNER, group.job_ids[0])
    assert groups.submit(OWNER, b"{}", jobs, idempotency=Idempotency("k", "d")) == group
    with pytest.raises(IdempotencyConflictError):
        groups.submit(OWNER, b"{}", jobs, idempotency=Idempotency("k", "other"))
    assert store.stats().queued["normal"] == 1

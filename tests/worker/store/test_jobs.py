from concurrent.futures import ThreadPoolExecutor

import pytest
from rq.job import Job as Ticket
from rq.serializers import JSONSerializer

from solver.model import Instance
from tests.services import until
from tests.worker.jobs import OWNER, costing, keys_naming, new_job, pop, start, submit, town
from worker.errors import IdempotencyConflictError, JobNotFoundError, TooManyWaitingError
from worker.store import keys
from worker.store.attempt import Ending
from worker.store.records import Best, Idempotency, NewJob
from worker.store.sweeper import Sweeper


def test_a_job_is_stored_with_its_instance_and_a_ticket_that_rq_reads(store):
    instance = Instance.model_validate(town(4, time_limit=2.5) | {"name": "Selasa ☀", "metadata": {"a": None}})
    job, created = store.submit(OWNER, NewJob.of(instance, parent="p"))

    assert created
    assert job == store.get(OWNER, job.id)
    assert (job.status, job.name, job.residents, job.banks, job.time_limit) == ("queued", "Selasa ☀", 4, 2, 2.5)
    assert (job.best, job.fraction, job.parent, store.solution(OWNER, job.id)) == (None, 0, "p", None)
    assert Instance.model_validate_json(store.instance(OWNER, job.id).json()) == instance
    ticket = Ticket.fetch(pop(store).ticket, store.database.redis, serializer=JSONSerializer)
    assert (ticket.func_name, list(ticket.args), ticket.timeout) == ("worker.task.solve_job", [f"{job.id}-1"], -1)


def test_an_accepted_job_survives_a_kill_of_the_server(store, valkey):
    job_id = submit(store)
    valkey.kill()
    valkey.start()
    assert store.get(OWNER, job_id).status == "queued"
    assert pop(store).job_id == job_id


@pytest.mark.parametrize("call", ["get", "instance", "solution", "history", "cancel", "delete"])
def test_another_owners_job_is_not_found_and_not_touched(store, call):
    job_id = submit(store)
    with pytest.raises(JobNotFoundError):
        getattr(store, call)("budi", job_id)
    assert store.get(OWNER, job_id).status == "queued"
    assert store.page("budi") == ([], None)
    assert store.get_many("budi", [job_id]) == [None]


def test_concurrent_repeats_of_an_idempotency_key_make_one_job(store):
    key = Idempotency("monday", "digest")
    assert store.replay(OWNER, key) is None
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: store.submit(OWNER, new_job(), idempotency=key), range(16)))
    assert {job.id for job, _ in answers} == {store.replay(OWNER, key).id}
    assert sum(created for _, created in answers) == 1
    assert store.stats().queued == {"high": 0, "normal": 1}


def test_an_idempotency_key_belongs_to_one_owner_and_one_request(store):
    first = submit(store, idempotency=Idempotency("monday", "a"))
    with pytest.raises(IdempotencyConflictError, match=first):
        submit(store, idempotency=Idempotency("monday", "b"))
    assert submit(store, owner="budi", idempotency=Idempotency("monday", "b")) != first
    store.delete(OWNER, first)
    assert submit(store, idempotency=Idempotency("monday", "b")) != first


def test_the_same_write_sent_twice_makes_one_job(store):
    answers = [store.submit_together(OWNER, {"abc": new_job()}, {"priority": "normal"}) for _ in range(2)]
    assert answers[0] == answers[1]
    assert store.stats().queued["normal"] == 1


def test_only_waiting_jobs_count_towards_an_owners_limit(store_with):
    store = store_with(max_waiting_jobs=2)
    key = Idempotency("k", "d")
    submit(store)
    second = submit(store, idempotency=key)
    with pytest.raises(TooManyWaitingError, match="At most 2"):
        submit(store)
    assert submit(store, idempotency=key) == second
    submit(store, owner="budi")
    start(store)
    store.cancel(OWNER, second)
    submit(store)
    submit(store)
    assert store.stats().queued["normal"] == 3


def test_urgent_jobs_go_first_and_each_priority_keeps_its_order(store):
    ids = [submit(store, priority=priority) for priority in ("normal", "high", "normal", "high")]
    assert [pop(store).job_id for _ in ids] == [ids[1], ids[3], ids[0], ids[2]]


def test_pages_are_newest_first_and_hold_still_while_jobs_come_and_go(store):
    ids = [submit(store) for _ in range(5)]
    first, cursor = store.page(OWNER, limit=2)
    submit(store)
    store.delete(OWNER, ids[3])
    second, cursor = store.page(OWNER, limit=2, cursor=cursor)
    third, cursor = store.page(OWNER, limit=1, cursor=cursor)
    assert [job.id for job in first + second + third] == ids[::-1]
    assert cursor is None
    store.cancel(OWNER, ids[1])
    assert [job.id for job in store.page(OWNER, status="cancelled")[0]] == [ids[1]]


def test_a_cancelled_job_leaves_the_queue(store):
    job_id = submit(store)
    job = store.cancel(OWNER, job_id)
    assert (job.status, job.stop_reason) == ("cancelled", "cancelled")
    assert store.stats().queued["normal"] == 0
    assert store.cancel(OWNER, job_id) == job


def test_cancel_ends_a_job_whose_worker_does_not_respond_and_keeps_its_best(store):
    job_id = submit(store)
    attempt = start(store)
    attempt.save(1, costing(7))
    job = store.cancel(OWNER, job_id)
    assert (job.status, job.best) == ("cancelled", Best(7, 0, 0))
    assert not attempt.save(2, costing(6), Ending("completed"))
    assert store.get(OWNER, job_id) == job


def test_a_deleted_job_leaves_nothing_and_does_not_come_back(store):
    job_id = submit(store, idempotency=Idempotency("k", "d"), webhook="http://127.0.0.1/hook")
    attempt = start(store)
    attempt.save(1, costing(7))
    store.delete(OWNER, job_id)

    assert attempt.standing() == "void"
    assert attempt.claim() is None
    assert not attempt.save(2, costing(6), Ending("completed"))
    assert not attempt.release("it crashed")
    assert keys_naming(store, "") == [keys.COUNTERS, keys.SEQUENCE]


def test_finished_jobs_expire_whole_and_unfinished_ones_never(store_with):
    store = store_with(retention_days=0.3 / 86_400)
    ended = submit(store, idempotency=Idempotency("k", "d"))
    running, queued = submit(store), submit(store)
    start(store).save(1, costing(5), Ending("completed"))
    start(store).save(1, costing(5))
    sweeper = Sweeper(store.database, 60)

    until(lambda: sweeper.sweep() or store.database.redis.zcard(keys.JOBS_OF + OWNER) == 2)
    assert [job.id for job in store.page(OWNER)[0]] == [queued, running]
    assert keys_naming(store, f"wastebank*{ended}") + keys_naming(store, keys.IDEMPOTENCY) == []
    assert {store.database.redis.ttl(key) for key in keys_naming(store, running) + keys_naming(store, queued)} == {-1}


def test_a_status_does_not_grow_with_the_instance(store):
    small, large = submit(store, new_job(3)), submit(store, new_job(3000))
    sizes = [len(str(fields)) for fields in store.database.hashes(keys.JOB, [small, large])]
    assert abs(sizes[1] - sizes[0]) < 20


def test_counters_follow_the_jobs(store):
    for _ in range(3):
        last = submit(store)
    start(store).save(1.5, costing(5), Ending("completed"))
    start(store).release("it crashed")
    start(store)
    store.cancel(OWNER, last)
    stats = store.stats()
    assert (stats.running, stats.workers) == (1, 0)
    assert {name: value for name, value in stats.counters.items() if value and name != "queue_seconds"} == {
        "jobs_submitted": 3,
        "jobs_completed": 1,
        "jobs_cancelled": 1,
        "attempts_started": 3,
        "attempts_crashed": 1,
        "solutions_saved": 1,
        "solve_seconds": 1.5,
    }

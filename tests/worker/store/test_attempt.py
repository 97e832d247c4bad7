import json

from tests.services import until
from tests.worker.jobs import OWNER, costing, pop, start, submit
from worker.store.attempt import Ending
from worker.store.records import Best, Point
from worker.store.sweeper import Sweeper


def test_the_best_never_gets_worse(store):
    job_id = submit(store)
    attempt = start(store)
    offers = [(5, 2), (9, 1), (1, 2), (10, 1), (0.1 + 0.2, 1), (0.3, 1), (0.3, 1), (0.1 + 0.2, 1)]
    for second, (cost, unserved) in enumerate(offers):
        attempt.save(second, costing(cost, unserved))

    assert store.history(OWNER, job_id) == [Point(0, 5, 2), Point(1, 9, 1), Point(4, 0.1 + 0.2, 1), Point(5, 0.3, 1)]
    job, solution = store.get(OWNER, job_id), store.solution(OWNER, job_id)
    assert (job.best, job.elapsed, job.fraction) == (Best(0.3, 1, 0), 7, 0.7)
    assert json.loads(solution.json())["cost"]["total"] == 0.3
    assert solution.version == job.solution_version == 5


def test_a_stale_attempt_cannot_touch_a_newer_one(store):
    job_id = submit(store)
    stale = start(store)
    stale.save(1, costing(9))
    stale.release("it crashed")
    fresh = start(store)
    before = store.get(OWNER, job_id)

    assert (stale.standing(), fresh.standing()) == ("void", "held")
    assert stale.claim() is None
    assert not stale.save(2, costing(1), Ending("completed"))
    assert not stale.release("it crashed")
    assert store.get(OWNER, job_id) == before
    assert json.loads(fresh.documents().best)["cost"]["total"] == 9


def test_claiming_again_after_a_lost_answer_is_the_same_attempt(store):
    submit(store)
    assert start(store).claim().attempts == 1


def test_a_job_given_back_goes_to_the_front(store):
    first = submit(store)
    submit(store)
    start(store).save(1, ending=Ending("handed_back"))
    assert pop(store).job_id == first


def test_only_crashes_count_towards_failure(store):
    job_id = submit(store)
    for _ in range(3):
        start(store).save(1, costing(4), Ending("handed_back"))
        start(store).release(None)
        pop(store).release("it died before it had the job")
    for _ in range(3):
        assert store.get(OWNER, job_id).status == "queued"
        start(store).release("it crashed")
    job = store.get(OWNER, job_id)
    assert (job.status, job.best.cost) == ("failed", 4)
    assert job.error == "The job crashed its worker 3 times. The last time, it crashed."


def test_a_job_that_was_asked_to_stop_is_not_run_again(store):
    job_id = submit(store)
    attempt = start(store)
    store.database.run("cancel", OWNER, "ask", job_id)
    assert attempt.standing() == "cancelled"
    attempt.release("it crashed")
    assert store.get(OWNER, job_id).status == "cancelled"


def test_a_sweep_recovers_silent_attempts_and_lost_tickets_only(store):
    living, silent, lost, waiting = (submit(store) for _ in range(4))
    start(store)
    start(store, lease=0.1)
    pop(store)
    sweeper = Sweeper(store.database, 0.1)

    until(lambda: sweeper.sweep() or store.stats().queued["normal"] == 3)
    assert [start(store).job_id for _ in range(3)] == [lost, silent, waiting]
    assert store.get(OWNER, living).attempts == 1
    assert store.stats().counters["attempts_crashed"] == 1


def test_a_sweep_that_arrives_late_recovers_nothing(store):
    job_id = submit(store)
    start(store, lease=0)
    Sweeper(store.database, 10).sweep()
    assert store.get(OWNER, job_id).status == "running"


def _sweep_now(store):
    store.database.run("sweep", 10, 2**40)


def test_going_down_with_redis_is_no_crash_but_has_a_bound_of_its_own(store, valkey):
    job_id = submit(store)
    for _ in range(10):
        assert store.get(OWNER, job_id).status == "queued"
        start(store, lease=0).save(1, costing(4))
        valkey.kill()
        valkey.start()
        _sweep_now(store)
    job, counters = store.get(OWNER, job_id), store.stats().counters
    assert (job.status, job.best.cost) == ("failed", 4)
    assert "went down together 10 times" in job.error
    assert (counters["attempts_crashed"], counters["attempts_interrupted"]) == (0, 10)


def test_a_worker_that_outlives_redis_and_then_dies_has_crashed(store, valkey):
    job_id = submit(store)
    for _ in range(3):
        attempt = start(store, lease=0)
        valkey.kill()
        valkey.start()
        assert attempt.save(1)
        _sweep_now(store)
    assert "crashed its worker 3 times" in store.get(OWNER, job_id).error

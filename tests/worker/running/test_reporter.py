import os
import signal

from solver.solution import Solution
from tests.services import until
from tests.worker.jobs import OWNER, costing, job_when, start, submit
from worker.running.reporter import Reporter
from worker.store.records import Blob


def _solution(cost):
    return Solution.model_validate_json(Blob(costing(cost).document).json())


def test_bests_offered_while_redis_is_frozen_become_one_write_of_the_latest(store, valkey):
    job_id = submit(store)
    attempt = start(store)
    os.kill(valkey.pid, signal.SIGSTOP)
    os.waitpid(valkey.pid, os.WUNTRACED)
    with Reporter(attempt, elapsed=0, limit=60) as reporter:
        for cost in range(1000, 0, -1):
            reporter.offer(_solution(cost))
        os.kill(valkey.pid, signal.SIGCONT)
        job = job_when(store, job_id, lambda job: job.best and job.best.cost == 1)
    assert job.solution_version == 1


def test_it_hears_of_a_cancel(store):
    job_id = submit(store)
    with Reporter(start(store), elapsed=0, limit=60) as reporter:
        store.database.run("cancel", OWNER, "ask", job_id)
        assert until(lambda: reporter.standing == "cancelled")


def test_a_search_long_past_its_limit_fails(store):
    job_id = submit(store)
    with Reporter(start(store), elapsed=1000, limit=60):
        job = job_when(store, job_id, lambda job: job.finished)
    assert job.status == "failed"
    assert "after its time limit" in job.error


def test_heartbeats_carry_the_count_and_the_phase_and_roads_are_not_taken_for_being_stuck(store):
    job_id = submit(store)
    attempt = start(store)
    reporter = Reporter(attempt, elapsed=1000, limit=60)
    reporter.enter("roads", 0.25)
    reporter.count(7)
    with reporter:
        job = job_when(store, job_id, lambda job: job.elapsed)
    assert (job.status, job.iterations, job.phase, job.phase_progress) == ("running", 7, "roads", 0.25)
    attempt.release(None)
    assert store.get(OWNER, job_id).phase is None

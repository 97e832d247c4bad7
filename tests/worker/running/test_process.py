"""Real workers in mid-solve: what is killed, stopped or taken away from them loses nothing."""

import json
import os
import signal
import time
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from solver.model import Instance
from solver.solve import solve
from tests.services import Valkey, Worker, alive, children_of, until
from tests.worker.jobs import (
    OWNER,
    assert_went_on,
    job_when,
    keys_naming,
    long_job,
    new_job,
    searching,
    start,
    submit,
    town,
)
from tests.worker.receiver import receiving
from tests.worker.stored_sample import load_format_1
from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.attempt import Ending, PackedSolution, Progress
from worker.store.jobs import JobStore
from worker.store.records import NewJob

LEASE = 5


@pytest.fixture(scope="module")
def _site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with Valkey(folder) as valkey, Worker(folder / "worker.log", valkey.url, lease_seconds=LEASE) as worker:
        yield SimpleNamespace(valkey=valkey, worker=worker, store=JobStore(WorkerSettings(redis_url=valkey.url)))


@pytest.fixture
def site(_site):
    """One server and one worker, which each test leaves running and idle."""
    yield _site
    _site.store.cancel_many(OWNER, [job.id for job in _site.store.page(OWNER)[0]])
    if _site.worker.process.poll() is not None:
        _site.worker.start()
    until(lambda: not children_of(_site.worker.pid))


def _finished(store, job_id):
    return job_when(store, job_id, lambda job: job.finished)


def _solution(store, job_id):
    return json.loads(store.solution(OWNER, job_id).json())


@contextmanager
def _worker_held(site):
    """Keeps the worker busy meanwhile, so that a test can play the first attempt at a job."""
    busy = searching(site.store, submit(site.store, long_job()))
    yield
    site.store.delete(OWNER, busy.id)


def _small_job_completes(store):
    return _finished(store, submit(store, new_job(10, max_iterations=50))).status == "completed"


def test_a_job_gives_the_solution_of_a_direct_solve_and_leaves_nothing_in_rq(site):
    instance = Instance.model_validate(town(40, max_iterations=300))
    job = _finished(site.store, submit(site.store, NewJob.of(instance)))
    assert (job.status, job.stop_reason, job.attempts, job.fraction) == ("completed", "max_iterations", 1, 1)
    assert _solution(site.store, job.id) == solve(instance).model_dump(mode="json")
    until(lambda: not keys_naming(site.store, f"rq:*{job.id}"))
    assert site.store.ready_workers() == 1


def test_a_killed_horse_is_replaced_and_the_third_fails_the_job_with_its_best(site):
    job_id = submit(site.store, long_job())
    for attempt in (1, 2, 3):
        before = searching(site.store, job_id, attempt)
        os.kill(site.worker.horse(), signal.SIGKILL)
    job = _finished(site.store, job_id)
    assert job.status == "failed"
    assert "crashed its worker 3 times" in job.error
    assert "signal 9" in job.error
    assert _solution(site.store, job_id)["cost"]["total"] == job.best.cost <= before.best.cost
    assert _small_job_completes(site.store)


def test_a_killed_worker_takes_its_horse_along_and_the_next_goes_on(site):
    before = searching(site.store, submit(site.store, long_job()))
    horse = site.worker.horse()
    site.worker.kill()
    until(lambda: not alive(horse))
    site.valkey.redis.zadd(keys.LEASES, {before.id: 0}, xx=True)  # spares the wait
    site.worker.start()
    searching(site.store, before.id, attempt=2)
    assert_went_on(site.store, before)


def test_a_frozen_horse_loses_its_job_and_is_removed(site):
    before = searching(site.store, submit(site.store, long_job()))
    horse = site.worker.horse()
    os.kill(horse, signal.SIGSTOP)
    searching(site.store, before.id, attempt=2)
    assert not alive(horse)
    assert_went_on(site.store, before)


def test_sigterm_hands_the_job_back_with_its_best(site):
    before = searching(site.store, submit(site.store, long_job()))
    crashes = site.store.stats().counters["attempts_crashed"]
    assert site.worker.stop() == 0

    assert site.store.get(OWNER, before.id).status == "queued"
    assert "stop_reason" not in _solution(site.store, before.id)
    assert (site.store.ready_workers(), site.store.stats().counters["attempts_crashed"]) == (0, crashes)
    site.worker.start()
    searching(site.store, before.id, attempt=2)
    assert_went_on(site.store, before)


def test_sigterm_hands_the_job_back_although_its_horse_does_not_respond(site):
    before = searching(site.store, submit(site.store, long_job()))
    os.kill(site.worker.horse(), signal.SIGSTOP)
    assert site.worker.stop() == 0
    assert site.store.get(OWNER, before.id).status == "queued"


def test_a_worker_searches_on_while_redis_is_dead_for_ten_seconds(site):
    before = searching(site.store, submit(site.store, long_job()))
    horse = site.worker.horse()
    site.valkey.kill()
    time.sleep(10)
    site.valkey.start()
    back = job_when(site.store, before.id, lambda job: job.elapsed > before.elapsed + 10)
    after = job_when(site.store, before.id, lambda job: job.elapsed > back.elapsed + 3)
    assert (after.attempts, site.worker.horse()) == (1, horse)
    assert_went_on(site.store, before)


def test_a_job_that_ends_while_redis_is_frozen_is_saved_afterwards(site):
    job_id = submit(site.store, new_job(300, time_limit=LEASE))
    job_when(site.store, job_id, lambda job: job.attempts)
    os.kill(site.valkey.pid, signal.SIGSTOP)
    time.sleep(LEASE + 1)
    os.kill(site.valkey.pid, signal.SIGCONT)
    job = _finished(site.store, job_id)
    assert (job.status, job.attempts) == ("completed", 1)


def test_an_idle_worker_outlasts_a_restart_of_redis(site):
    site.valkey.kill()
    site.worker.wait_for(lambda: site.worker.events("waiting for Redis"))
    site.valkey.start()
    assert _small_job_completes(site.store)


def test_in_a_full_redis_the_running_job_ends_and_the_next_waits_for_room(site):
    running = searching(site.store, submit(site.store, long_job()))
    waiting = submit(site.store, new_job(10, max_iterations=50))
    site.valkey.redis.config_set("maxmemory", 1)
    try:
        job_when(site.store, running.id, lambda job: job.elapsed > running.elapsed + 1)
        assert_went_on(site.store, running)
        until(lambda: not children_of(site.worker.pid))
        assert site.store.ready_workers() == 1
    finally:
        site.valkey.redis.config_set("maxmemory", 0)
    job = _finished(site.store, waiting)
    assert (job.status, job.attempts) == ("completed", 1)


def test_a_deleted_job_frees_its_worker_and_does_not_come_back(site):
    job = searching(site.store, submit(site.store, long_job()))
    site.store.delete(OWNER, job.id)
    assert _small_job_completes(site.store)
    assert keys_naming(site.store, job.id) == []


def test_a_ticket_withdrawn_after_rq_took_it_is_no_error(site):
    job_id = searching(site.store, submit(site.store, long_job())).id
    logged = len(site.worker.log())
    assert site.valkey.redis.delete(f"rq:job:{job_id}-1") == 1
    site.store.cancel(OWNER, job_id)
    assert _small_job_completes(site.store)
    assert "Traceback" not in site.worker.log()[logged:]
    assert not keys_naming(site.store, f"rq:*{job_id}")


def test_a_failure_is_stored_with_its_cause(site):
    damaged = NewJob(instance=b"not gzip", facts=new_job().facts)
    job = _finished(site.store, submit(site.store, damaged))
    assert (job.status, job.attempts) == ("failed", 1)
    assert "Internal error" in job.error


def test_a_later_attempt_starts_from_the_stored_best_with_only_the_time_left(site):
    store, good = site.store, solve(Instance.model_validate(town(300, max_iterations=5000)))
    packed = PackedSolution.of(good.model_copy(update={"stop_reason": None}))
    with _worker_held(site):
        job_id = submit(store, new_job(300, time_limit=900))
        start(store).save(900, packed, Ending("handed_back"))
    job = _finished(store, job_id)

    assert (job.status, job.attempts) == ("completed", 2)
    # The attempt's own solution is stored only if it is no worse, which it had no time to achieve from nothing.
    assert _solution(store, job_id)["stop_reason"] == "time_limit"


def test_a_resumed_job_makes_only_the_iterations_that_are_left(site):
    """Counted from zero, it would take hours."""
    most = 10**10
    with _worker_held(site):
        job_id = submit(site.store, new_job(300, max_iterations=most))
        start(site.store).save(1, ending=Ending("handed_back"), progress=Progress(iterations=most - 500))
    job = _finished(site.store, job_id)
    assert (job.status, job.stop_reason, job.attempts) == ("completed", "max_iterations", 2)
    assert job.iterations == _solution(site.store, job_id)["iterations"] == most


def test_the_operators_settings_and_the_stored_format_bound_a_job(store, valkey, tmp_path):
    endless = submit(store, new_job(300, max_iterations=10**12))
    by_road = town(3) | {"travel": {"metric": "road"}}
    for place in by_road["banks"] + by_road["residents"]:
        place["location"] = {"lat": -7.8, "lon": 110.4}
    without_roads = submit(store, NewJob.of(Instance.model_validate(by_road)))
    newer = submit(store)
    valkey.redis.hset(keys.JOB + newer, "format", 2)

    with (
        receiving() as no_osrm,
        Worker(tmp_path / "worker.log", valkey.url, max_time_limit=0.5, osrm_url=f"http://{no_osrm.host}"),
    ):
        assert _finished(store, endless).stop_reason == _solution(store, endless)["stop_reason"] == "time_limit"
        assert "OSRM" in _finished(store, without_roads).error
        assert b"Upgrade" in until(lambda: valkey.redis.hget(keys.JOB + newer, "error"))


def test_a_worker_finishes_the_jobs_of_format_1(store, valkey, tmp_path):
    load_format_1(valkey.redis)
    queued, running, _ = store.page(OWNER)[0]
    with Worker(tmp_path / "worker.log", valkey.url):
        ended = [_finished(store, job.id) for job in (queued, running)]
    assert [(job.status, job.attempts) for job in ended] == [("completed", 1), ("completed", 2)]
    assert ended[1].best.cost <= running.best.cost

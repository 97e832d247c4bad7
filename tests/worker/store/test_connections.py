"""Failovers of real servers."""

import pytest

from app.api.access import ANONYMOUS
from tests.replication import Pair, Sentinel
from tests.services import Service, free_port, until
from tests.worker.jobs import OWNER, assert_went_on, job_when, searching, submit, town
from worker.errors import StoreUnavailableError
from worker.settings import WorkerSettings
from worker.store import connections
from worker.store.jobs import JobStore
from worker.store.records import Idempotency


@pytest.fixture
def pair(tmp_path):
    with Pair(tmp_path) as servers:
        yield servers


def _store(url, **settings):
    return JobStore(WorkerSettings(redis_url=url, **settings))


def test_the_service_follows_a_failover_and_the_running_attempt_goes_on(pair, tmp_path):
    with Service(tmp_path / "service", redis_url=pair.url, lease_seconds=600) as service:
        before = searching(service.store, service.submit(town(300, time_limit=900)), owner=ANONYMOUS)
        waiting = service.submit(town(10, max_iterations=50))
        pair.fail_over()
        assert "replica" in service.http.post("/v1/jobs", json=town(3)).json()["detail"]
        pair.move_address()

        later = service.submit(town(10, max_iterations=50))
        searching(service.store, before.id, 1, ANONYMOUS)
        assert_went_on(service.store, before, ANONYMOUS)
        ended = [service.http.get(f"/v1/jobs/{job_id}?wait=50").json() for job_id in (waiting, later)]
        assert [(job["status"], job["attempts"]) for job in ended] == [("completed", 1)] * 2

        until(pair.in_step)
        pair.fail_over()  # back again, under an idle worker
        pair.move_address()
        assert service.finished(service.submit(town(10, max_iterations=50)))["status"] == "completed"
        assert not service.events("child died")
        assert "Traceback" not in service.log()


def test_a_reader_leaves_a_demoted_server_although_that_still_answers(pair):
    reader = _store(pair.url)
    reader.page(OWNER)
    pair.fail_over()
    pair.move_address()
    pair.replica.redis.replicaof("127.0.0.1", free_port())
    job_id = submit(_store(pair.url))
    assert until(lambda: reader.get_many(OWNER, [job_id])[0])


def test_a_script_that_was_loaded_into_a_demoted_server_is_run_by_its_successor(pair, monkeypatch):
    monkeypatch.setattr(connections, "_RECHECK", 600)
    writer = _store(pair.url)
    writer.page(OWNER)
    pair.fail_over()
    pair.move_address()
    job_id = submit(writer)
    assert [job.id for job in _store(pair.url).get_many(OWNER, [job_id])] == [job_id]


def test_a_connection_does_not_stay_for_ever_with_a_primary_that_its_address_has_left(pair, monkeypatch):
    monkeypatch.setattr(connections, "LIFETIME", 0)
    reader = _store(pair.url)
    reader.page(OWNER)
    pair.replica.redis.replicaof("NO", "ONE")
    pair.primary = pair.replica
    pair.move_address()
    job_id = submit(_store(pair.url))
    assert until(lambda: reader.get_many(OWNER, [job_id])[0])


def test_no_job_is_accepted_before_the_replicas_asked_for_hold_it(pair, monkeypatch):
    store, key = _store(pair.url, min_replicas=1), Idempotency("k", "d")
    pair.replica.redis.replicaof("NO", "ONE")
    with monkeypatch.context() as patch:
        patch.setattr("worker.store.database._REPLICATION_MS", 10)
        for _ in ("the first post", "its repeat"):
            with pytest.raises(StoreUnavailableError, match="replicas"):
                submit(store, idempotency=key)
    pair.follow_primary()
    job_id = submit(store, idempotency=key)
    pair.primary.kill()
    pair.replica.redis.replicaof("NO", "ONE")
    assert [job.id for job in _store(pair.replica.url).page(OWNER)[0]] == [job_id]


def test_sentinel_leads_to_the_successor_of_a_killed_primary(tmp_path):
    with (
        Pair(tmp_path, password="p1") as pair,
        Sentinel(tmp_path / "sentinel", pair, password="p1", own_password="p2") as sentinel,
    ):
        url = f"redis+sentinel://:p1@127.0.0.1:{free_port()},127.0.0.1:{sentinel.port}/jobs/3?sentinel_password=p2"
        for wrong in (url.replace("/jobs/", "/other/"), url.replace("=p2", "=p1")):
            with pytest.raises(StoreUnavailableError, match="No Sentinel"):
                submit(_store(wrong))
        with Service(tmp_path / "service", redis_url=url, min_replicas=1, lease_seconds=600) as service:
            before = searching(service.store, service.submit(town(300, time_limit=900)), owner=ANONYMOUS)
            waiting = service.submit(town(10, max_iterations=50))
            sentinel.lose_patience()
            pair.primary.kill()

            searching(service.store, before.id, 1, ANONYMOUS)
            assert_went_on(service.store, before, ANONYMOUS)
            assert job_when(service.store, waiting, lambda job: job.finished, ANONYMOUS).status == "completed"
            sentinel.kill()  # the last answer stands
            assert until(lambda: service.http.get(f"/v1/jobs/{waiting}").is_success)
        assert list(pair.replica.redis.info("keyspace")) == ["db3"]

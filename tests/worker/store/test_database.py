import resource
import shutil

import pytest

from tests.services import Valkey, until
from tests.worker.jobs import OWNER, costing, new_job, start, submit
from worker.errors import StoreFullError, StoreUnavailableError
from worker.settings import WorkerSettings
from worker.store.attempt import Ending
from worker.store.inspection import check_server
from worker.store.jobs import JobStore
from worker.store.records import Idempotency


def _read_everything(store, job_id):
    documents = store.instance(OWNER, job_id), store.solution(OWNER, job_id), store.history(OWNER, job_id)
    return store.get(OWNER, job_id), store.page(OWNER), documents, store.stats().counters


def test_a_server_that_is_away_is_unavailable(store, valkey):
    job_id = submit(store)
    valkey.kill()
    for call in (lambda: submit(store), lambda: store.get(OWNER, job_id), store.ready_workers, store.stats):
        with pytest.raises(StoreUnavailableError):
            call()


def test_full_memory_refuses_new_jobs_and_lets_the_rest_go_on(store, valkey):
    key = Idempotency("k", "d")
    running, queued = submit(store, idempotency=key), submit(store)
    attempt = start(store)
    attempt.save(1, costing(5))
    before = _read_everything(store, running)
    valkey.redis.config_set("maxmemory", 1)

    with pytest.raises(StoreFullError, match="out of memory"):
        submit(store)
    assert _read_everything(store, running) == before
    assert store.replay(OWNER, key).id == submit(store, idempotency=key) == running
    assert attempt.save(2, costing(4), Ending("completed"))
    assert store.cancel(OWNER, queued).status == "cancelled"
    store.delete(OWNER, queued)
    assert [(job.status, job.best.cost) for job in store.page(OWNER)[0]] == [("completed", 4)]


def test_a_disk_that_takes_no_writes_refuses_new_jobs_and_keeps_the_rest(tmp_path):
    with Valkey(tmp_path / "disk", "--save", "3600 1", "--shutdown-on-sigterm", "nosave") as valkey:
        store = JobStore(WorkerSettings(redis_url=valkey.url))
        job_id = submit(store)
        start(store).save(1, costing(5))
        before = _read_everything(store, job_id)
        shutil.rmtree(tmp_path / "disk")
        valkey.redis.bgsave()
        until(lambda: valkey.redis.info()["rdb_last_bgsave_status"] == "err")

        with pytest.raises(StoreFullError, match="disk"):
            submit(store)
        assert _read_everything(store, job_id) == before


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="limiting another process's files needs Linux")
def test_a_disk_that_fills_in_mid_write_loses_no_accepted_job(store, valkey, tmp_path):
    accepted = submit(store)
    [log] = tmp_path.rglob("*.incr.aof")
    resource.prlimit(valkey.pid, resource.RLIMIT_CORE, (0, 0))
    resource.prlimit(valkey.pid, resource.RLIMIT_FSIZE, (log.stat().st_size + 1000,) * 2)
    with pytest.raises(StoreUnavailableError):
        submit(store, new_job(300))
    valkey.kill()
    valkey.start()
    assert [job.id for job in store.page(OWNER)[0]] == [accepted]
    assert store.stats().queued["normal"] == 1


def test_a_server_that_can_lose_jobs_is_warned_of(store, valkey, caplog):
    check_server(store.database)
    assert not caplog.messages
    valkey.redis.config_set("appendfsync", "everysec")
    check_server(store.database)
    assert "power cut" in caplog.text
    valkey.redis.config_set("appendonly", "no", "maxmemory-policy", "allkeys-lru")
    check_server(store.database)
    assert "appendonly yes" in caplog.text
    assert "noeviction" in caplog.text

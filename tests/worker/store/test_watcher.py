import asyncio

import pytest

from tests.worker.jobs import OWNER, costing, start, submit
from worker.errors import JobNotFoundError, StoreUnavailableError
from worker.store import watcher as module
from worker.store.attempt import Ending
from worker.store.watcher import JobWatcher


@pytest.fixture
def watching(store, monkeypatch):
    """Runs a coroutine function with a watcher that only a published change can wake."""
    monkeypatch.setattr(module, "_LOOK_AGAIN", 3600)

    async def run(steps):
        async with asyncio.timeout(60), JobWatcher(store) as watcher:
            await steps(watcher)

    return lambda steps: asyncio.run(run(steps))


def test_a_follower_sees_the_job_to_its_end_also_across_a_restart(store, valkey, watching):
    job_id = submit(store)

    async def steps(watcher):
        changes = watcher.follow(OWNER, job_id)
        assert (await anext(changes)).status == "queued"
        attempt = start(store)
        assert (await anext(changes)).status == "running"
        valkey.kill()
        valkey.start()
        attempt.save(1, costing(3), Ending("completed"))
        assert [job.status async for job in changes] == ["completed"]

    watching(steps)


def test_waiting_ends_with_the_time_the_job_or_its_deletion(store, watching):
    cancelled, deleted = submit(store), submit(store)

    async def steps(watcher):
        assert (await watcher.wait(OWNER, cancelled, 0.05)).status == "queued"
        waits = [asyncio.create_task(watcher.wait(OWNER, job_id, 3600)) for job_id in (cancelled, deleted)]
        await asyncio.sleep(0.2)
        store.cancel(OWNER, cancelled)
        store.delete(OWNER, deleted)
        assert (await waits[0]).status == "cancelled"
        with pytest.raises(JobNotFoundError):
            await waits[1]

    watching(steps)


def test_a_status_is_one_command(store, valkey, watching):
    job_id = submit(store)

    async def steps(watcher):
        await watcher.wait(OWNER, job_id, 0.3)
        valkey.redis.config_resetstat()
        assert (await watcher.get(OWNER, job_id)).id == job_id
        stats = valkey.redis.info("commandstats")
        connecting = ("config", "hello", "client", "subscribe")
        calls = {name: each["calls"] for name, each in stats.items() if not any(word in name for word in connecting)}
        assert calls == {"cmdstat_hgetall": 1}
        with pytest.raises(JobNotFoundError):
            await watcher.get("budi", job_id)
        valkey.kill()
        with pytest.raises(StoreUnavailableError):
            await watcher.get(OWNER, job_id)

    watching(steps)

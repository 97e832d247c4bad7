"""Reading and following jobs from an event loop, for the routes that clients poll or hold open."""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress
from typing import Self

from redis import exceptions
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.database import CONNECTION_OPTIONS, Hash, plain_errors, redis_url
from worker.store.records import Job, read_job

_LOOK_AGAIN = 5.0
"""Seconds after which a follower reads its job although it has heard nothing: a published message can be lost."""


class JobWatcher:
    """An asynchronous context manager. One subscription wakes all its followers."""

    def __init__(self, settings: WorkerSettings) -> None:
        retry = Retry(NoBackoff(), 1, (exceptions.ConnectionError,))
        options = CONNECTION_OPTIONS | {"max_connections": 100, "timeout": 2, "retry": retry}
        self._redis = Redis.from_pool(BlockingConnectionPool.from_url(redis_url(settings), **options))
        self._followers: defaultdict[str, set[asyncio.Event]] = defaultdict(set)

    async def __aenter__(self) -> Self:
        self._listener = asyncio.create_task(self._keep_listening())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._listener.cancel()
        await asyncio.wait([self._listener], timeout=1)
        await self._redis.aclose()

    async def get(self, owner: str, job_id: str) -> Job:
        """One small read, whatever the size of the instance."""
        with plain_errors():
            stored: Hash = await self._redis.execute_command("HGETALL", keys.JOB + job_id)  # type: ignore[no-untyped-call]
        return read_job(stored, owner)

    async def follow(self, owner: str, job_id: str) -> AsyncGenerator[Job]:
        """The job now, at each change, and every few seconds besides, until it has ended."""
        with self._following(job_id) as changed:
            while True:
                job = await self.get(owner, job_id)
                yield job
                if job.finished:
                    return
                await _wait_and_clear(changed, _LOOK_AGAIN)

    async def wait(self, owner: str, job_id: str, seconds: float) -> Job:
        """The job once it has ended, or as it is when the time is up."""
        deadline = time.monotonic() + seconds
        with self._following(job_id) as changed:
            while True:
                job = await self.get(owner, job_id)
                left = deadline - time.monotonic()
                if job.finished or left <= 0:
                    return job
                await _wait_and_clear(changed, min(left, _LOOK_AGAIN))

    @contextmanager
    def _following(self, job_id: str) -> Iterator[asyncio.Event]:
        changed = asyncio.Event()
        self._followers[job_id].add(changed)
        try:
            yield changed
        finally:
            self._followers[job_id].remove(changed)
            if not self._followers[job_id]:
                del self._followers[job_id]

    async def _keep_listening(self) -> None:
        while True:
            with suppress(exceptions.RedisError, OSError):
                await self._listen()
            await asyncio.sleep(0.5)

    async def _listen(self) -> None:
        async with self._redis.pubsub() as subscription:
            await subscription.subscribe(keys.CHANGES)
            while True:
                if message := await subscription.get_message(timeout=_LOOK_AGAIN):
                    # On subscribing, or subscribing again, any job may have changed unheard.
                    self._wake([message["data"].decode()] if message["type"] == "message" else list(self._followers))

    def _wake(self, job_ids: list[str]) -> None:
        for job_id in job_ids:
            for changed in self._followers.get(job_id, ()):
                changed.set()


async def _wait_and_clear(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    event.clear()

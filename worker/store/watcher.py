"""Reading and following jobs from an event loop, for the routes that clients poll or hold open."""

import asyncio
import threading
import time
from collections import defaultdict
from collections.abc import AsyncGenerator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Self

from redis import exceptions

from worker.errors import StoreUnavailableError
from worker.store import keys
from worker.store.connections import LIFETIME
from worker.store.jobs import JobStore
from worker.store.records import Job

_LOOK_AGAIN = 5.0
"""Seconds after which a follower reads its job although it has heard nothing: a published message can be lost."""
_READERS = 8
_LONGEST_READ = 6.0
"""Seconds, the wait for a reader included."""


class JobWatcher:
    """An asynchronous context manager. One subscription wakes all its followers."""

    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._readers = ThreadPoolExecutor(_READERS, "watcher")
        self._followers: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        self._closed = threading.Event()

    async def __aenter__(self) -> Self:
        self._loop = asyncio.get_running_loop()
        threading.Thread(target=self._keep_listening, name="subscription", daemon=True).start()
        return self

    async def __aexit__(self, *_: object) -> None:
        self._closed.set()
        self._readers.shutdown(wait=False, cancel_futures=True)

    async def get(self, owner: str, job_id: str) -> Job:
        """One small read, whatever the size of the instance."""
        try:
            async with asyncio.timeout(_LONGEST_READ):
                return await self._loop.run_in_executor(self._readers, self._store.get, owner, job_id)
        except TimeoutError:
            raise StoreUnavailableError("The job store (Redis) does not answer.") from None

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

    def _keep_listening(self) -> None:
        while not self._closed.is_set():
            try:
                self._listen()
            except (exceptions.RedisError, OSError):
                self._closed.wait(0.5)
            except Exception:
                if not self._closed.is_set():  # or else the loop or the connection was closed under us
                    raise

    def _listen(self) -> None:
        """For a while only, since a subscription to a server that has been replaced just falls silent."""
        renewal = time.monotonic() + LIFETIME
        with self._store.database.redis.pubsub() as subscription:
            subscription.subscribe(keys.CHANGES)
            while time.monotonic() < renewal and not self._closed.is_set():
                if message := subscription.get_message(timeout=1):
                    job_id = message["data"].decode() if message["type"] == "message" else None
                    self._loop.call_soon_threadsafe(self._wake, job_id)

    def _wake(self, job_id: str | None) -> None:
        """With None, on subscribing or subscribing again, any job may have changed unheard."""
        for each in self._followers if job_id is None else [job_id]:
            for changed in self._followers.get(each, ()):
                changed.set()


async def _wait_and_clear(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    event.clear()

"""Status polls that arrive together share one trip to Redis, which would otherwise be most of their cost."""

import asyncio

from worker.errors import StoredFormatError
from worker.store.jobs import JobStore
from worker.store.records import Job


class Polls:
    """Nothing is cached: a poll joins only a read that has not begun, so it never sees an older state."""

    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._gathering: dict[str, tuple[set[str], asyncio.Task[dict[str, Job | None]]]] = {}

    async def get(self, owner: str, job_id: str) -> Job:
        if owner not in self._gathering:
            self._gathering[owner] = set(), asyncio.create_task(self._read(owner))
        job_ids, reading = self._gathering[owner]
        job_ids.add(job_id)
        if job := (await asyncio.shield(reading)).get(job_id):
            return job
        return await asyncio.to_thread(self._store.get, owner, job_id)  # alone, so that the store says what is wrong

    async def _read(self, owner: str) -> dict[str, Job | None]:
        job_ids = list(self._gathering.pop(owner)[0])
        try:
            return dict(zip(job_ids, await asyncio.to_thread(self._store.get_many, owner, job_ids), strict=True))
        except StoredFormatError:  # one job's fault must not become the others'
            return {}

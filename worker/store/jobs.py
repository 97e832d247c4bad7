"""The job store as its users see it: submit, read, cancel and delete, each on behalf of an owner."""

import hashlib
import json
import time
import uuid
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TypeVar

from worker.errors import IdempotencyConflictError, JobNotFoundError, StoreFullError, TooManyWaitingError
from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.causes import DISK_FULL
from worker.store.database import Database, Hash, as_hash
from worker.store.records import (
    COUNTERS,
    FORMAT,
    Blob,
    Idempotency,
    Job,
    NewJob,
    Point,
    Priority,
    Stats,
    Status,
    check_access,
    read_job,
)

_CANCEL_GRACE = 0.6
"""Seconds that a running job gets to save its last best, before it is ended with the one stored."""
_Record = TypeVar("_Record")


class JobStore:
    """Safe to share between threads. Another owner's job is treated as one that does not exist."""

    def __init__(self, settings: WorkerSettings) -> None:
        self.settings = settings
        self.database = Database(settings)

    def close(self) -> None:
        self.database.close()

    def submit(
        self,
        owner: str,
        new: NewJob,
        *,
        priority: Priority = "normal",
        webhook: str | None = None,
        idempotency: Idempotency | None = None,
    ) -> tuple[Job, bool]:
        """Stores and queues a job in one step. Returns it, and False if the idempotency key had already made it."""
        fields: dict[str, str] = {"priority": priority}
        if webhook:
            fields |= {"webhook": webhook, "webhook_status": "pending"}
        stored, created = self.submit_together(owner, {new_id(): new}, fields, idempotency)
        return read_job(stored, owner), created

    def submit_together(
        self,
        owner: str,
        jobs: dict[str, NewJob],
        fields: dict[str, str],
        idempotency: Idempotency | None = None,
        group: dict[str, str] | None = None,
        record: bytes = b"",
    ) -> tuple[Hash, bool]:
        """The write behind `submit` and `GroupStore.submit`. Returns the job's or group's hash, and if it is new."""
        limit = self.settings.max_waiting_jobs
        common = {"format": str(FORMAT), "owner": owner, "retention": str(self.settings.retention_days * 86_400)}
        members = [new.facts | common | fields | {"id": job_id} for job_id, new in jobs.items()]
        subject = common | group if group else members[0]
        if idempotency:
            slot = _slot(owner, idempotency.key, of_group=bool(group))
            subject |= {"idempotency": slot, "digest": idempotency.digest}
        request = {"jobs": members, "max_waiting": limit} | ({"group": subject} if group else {})
        documents = [document for new in jobs.values() for document in (new.instance, new.start)]
        prefix = keys.GROUP if group else keys.JOB
        try:
            outcome, answer = self.database.run("submit", json.dumps(request), record, *documents)
        except StoreFullError:  # A full Redis does not even start the script, so a repeat must be looked up.
            stored = self._made_by(subject["idempotency"], prefix) if idempotency else {}
            stored = stored or self.database.hashes(prefix, [subject["id"]])[0]
            if not stored:
                raise
        else:
            if outcome == b"disk_low":
                raise StoreFullError(DISK_FULL)
            if outcome == b"too_many":
                raise self._too_many(answer, len(jobs))
            stored = as_hash(answer)
        return self._accepted(stored, prefix, idempotency), stored[b"id"].decode() == subject["id"]

    def check_room(self, owner: str, key: str | None = None, *, of_group: bool = False) -> None:
        """Refuses early what `submit` would refuse whatever the instance. A key that has made a job is let through."""
        # In this order, a twin request that takes the last place meanwhile is never seen without its key.
        waiting, disk_low, repeated = self.database.read(
            ("SCARD", keys.WAITING_OF + owner),
            ("EXISTS", keys.DISK_LOW),
            ("EXISTS", keys.IDEMPOTENCY + _slot(owner, key or "", of_group=of_group)),
        )
        if repeated:
            return
        if disk_low:
            raise StoreFullError(DISK_FULL)
        if waiting >= self.settings.max_waiting_jobs:
            raise self._too_many(waiting, "more")

    def replay(self, owner: str, idempotency: Idempotency) -> Job | None:
        """The job that this key has made, if any."""
        stored = self._made_by(_slot(owner, idempotency.key), keys.JOB)
        return read_job(self._accepted(stored, keys.JOB, idempotency), owner) if stored else None

    def get(self, owner: str, job_id: str) -> Job:
        return read_job(self.database.hashes(keys.JOB, [job_id])[0], owner)

    def get_many(self, owner: str, job_ids: Sequence[str]) -> list[Job | None]:
        return [_job_or_none(stored, owner) for stored in self.database.hashes(keys.JOB, job_ids)]

    def page(
        self, owner: str, *, limit: int = 50, cursor: int | None = None, status: Status | None = None
    ) -> tuple[list[Job], int | None]:
        """The owner's jobs, newest first, and the cursor of the next page if there is one."""
        stored = self.database.newest(keys.JOBS_OF + owner, keys.JOB, cursor, 500 if status else limit + 1)
        jobs = ((place, read_job(fields, owner)) for place, fields in stored)
        return first_page(((place, job) for place, job in jobs if status in (None, job.status)), limit)

    def instance(self, owner: str, job_id: str) -> Blob:
        _, document = self._document(owner, job_id, keys.INSTANCE)
        if document is None:
            raise JobNotFoundError("The job's instance is no longer in Redis, which must not evict keys.")
        return Blob(document)

    def solution(self, owner: str, job_id: str) -> Blob | None:
        job, document = self._document(owner, job_id, keys.SOLUTION)
        return Blob(document, job.solution_version) if document else None

    def history(self, owner: str, job_id: str) -> list[Point]:
        points, stored = self.database.read(("LRANGE", keys.HISTORY + job_id, 0, -1), ("HGETALL", keys.JOB + job_id))
        check_access(stored, owner)
        return [Point(*json.loads(point)) for point in points]

    def cancel(self, owner: str, job_id: str) -> Job:
        """Ends the job, keeping its best, and returns it. A job that has ended is left as it is."""
        self.cancel_many(owner, [job_id])
        return self.get(owner, job_id)

    def cancel_many(self, owner: str, job_ids: Sequence[str]) -> None:
        deadline = time.monotonic() + _CANCEL_GRACE
        while self.database.run("cancel", owner, "ask" if time.monotonic() < deadline else "force", *job_ids):
            time.sleep(0.025)

    def delete(self, owner: str, job_id: str) -> None:
        self.get(owner, job_id)
        self.database.run("delete", job_id)

    def ready_workers(self, host: str | None = None) -> int:
        """How many workers have their kernels loaded and have lately said so, in all or on one host."""
        [(seconds, microseconds)] = self.database.read(("TIME",))
        [names] = self.database.read(("ZRANGEBYSCORE", keys.WORKERS, seconds + microseconds / 1e6, "+inf"))
        return sum(host in (None, name.decode().rpartition(":")[0]) for name in names)

    def stats(self) -> Stats:
        high, normal, running, webhooks, counters, memory = self.database.read(
            ("LLEN", keys.QUEUE + "high"),
            ("LLEN", keys.QUEUE + "normal"),
            ("ZCARD", keys.LEASES),
            ("ZCARD", keys.WEBHOOKS),
            ("HGETALL", keys.COUNTERS),
            ("INFO", "memory"),
        )
        return Stats(
            queued={"high": high, "normal": normal},
            running=running,
            workers=self.ready_workers(),
            webhooks_pending=webhooks,
            redis_memory_bytes=memory["used_memory"],
            counters={name: float(counters.get(name.encode(), 0)) for name in COUNTERS},
        )

    def _made_by(self, slot: str, prefix: str) -> Hash:
        [made] = self.database.read(("GET", keys.IDEMPOTENCY + slot))
        return self.database.hashes(prefix, [made.decode()])[0] if made else {}

    def _accepted(self, stored: Hash, prefix: str, idempotency: Idempotency | None) -> Hash:
        """The stored record, once it is seen to be what was asked for, and to be safe."""
        made = stored[b"id"].decode()
        if idempotency and stored[b"digest"] != idempotency.digest.encode():
            raise IdempotencyConflictError(
                f"This Idempotency-Key was first used with another request, which made {made}."
            )
        self.database.await_replicas(prefix + made)
        return stored

    def _too_many(self, waiting: int, added: int | str) -> TooManyWaitingError:
        return TooManyWaitingError(
            f"At most {self.settings.max_waiting_jobs} of your jobs may wait at once (WASTEBANK_MAX_WAITING_JOBS): "
            f"there are {waiting}, and this would add {added}."
        )

    def _document(self, owner: str, job_id: str, prefix: str) -> tuple[Job, bytes | None]:
        stored, document = self.database.run("document", job_id, prefix)
        return read_job(as_hash(stored), owner), document


def new_id() -> str:
    return uuid.uuid4().hex


def first_page(entries: Iterable[tuple[int, _Record]], limit: int) -> tuple[list[_Record], int | None]:
    found = list(islice(entries, limit + 1))
    return [record for _, record in found[:limit]], found[limit - 1][0] if len(found) > limit else None


def _slot(owner: str, key: str, *, of_group: bool = False) -> str:
    return hashlib.sha256(json.dumps([owner, key, of_group]).encode()).hexdigest()


def _job_or_none(stored: Hash, owner: str) -> Job | None:
    try:
        return read_job(stored, owner)
    except JobNotFoundError:
        return None

"""What goes into the job store and what comes out of it."""

import gzip
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal, Self, TypeVar, cast

from solver.model import AlgorithmName, Instance
from solver.solution import StopReason
from worker.errors import JobNotFoundError, StoredFormatError

FORMAT = 1
"""The version of the stored records. Raise it with any change that older code would misread."""

COUNTERS = {
    "jobs_submitted": "Jobs accepted.",
    "jobs_completed": "Jobs that ended as completed.",
    "jobs_cancelled": "Jobs that ended as cancelled.",
    "jobs_failed": "Jobs that ended as failed.",
    "jobs_deleted": "Jobs deleted by their owner.",
    "attempts_started": "Times that a worker took a job.",
    "attempts_crashed": "Attempts whose process died or fell silent.",
    "attempts_interrupted": "Attempts that went down together with Redis.",
    "attempts_handed_back": "Attempts given up by a worker that was told to stop.",
    "solutions_saved": "Best solutions written.",
    "queue_seconds": "Seconds that jobs waited for their first attempt.",
    "solve_seconds": "Seconds of solving, of the jobs that have ended.",
    "webhooks_delivered": "Webhooks that were accepted.",
    "webhooks_retried": "Webhook deliveries that failed and will be tried again.",
    "webhooks_failed": "Webhooks given up.",
}

Status = Literal["queued", "running", "completed", "cancelled", "failed"]
Priority = Literal["high", "normal"]
Phase = Literal["roads", "search"]
WebhookStatus = Literal["pending", "delivered", "failed"]
_Value = TypeVar("_Value")


def compress(data: bytes) -> bytes:
    return gzip.compress(data, compresslevel=1, mtime=0)


@dataclass(frozen=True)
class Blob:
    """A stored JSON document."""

    gzipped: bytes
    version: int = 1

    def json(self) -> bytes:
        return gzip.decompress(self.gzipped)


@dataclass(frozen=True)
class NewJob:
    """A checked instance made ready to store, with the few facts about it that a status shows."""

    instance: bytes
    facts: dict[str, str]
    start: bytes = b""
    """A stored solution of the same instance, for the job to go on from."""

    @classmethod
    def of(cls, instance: Instance, *, parent: str | None = None, start: Blob | None = None) -> Self:
        facts = {
            "name": instance.name and instance.name[:200],
            "algorithm": instance.options.algorithm,
            "residents": len(instance.residents),
            "banks": len(instance.banks),
            "time_limit": instance.options.seconds,
            "max_iterations": instance.options.max_iterations,
            "parent": parent,
        }
        return cls(
            instance=compress(instance.model_dump_json(exclude_defaults=True).encode()),
            facts={name: str(value) for name, value in facts.items() if value is not None},
            start=start.gzipped if start else b"",
        )


@dataclass(frozen=True)
class Idempotency:
    key: str
    digest: str
    """Of the request: the same key with another digest is a conflict."""


@dataclass(frozen=True)
class Best:
    cost: float
    unserved: int
    vehicles: int


@dataclass(frozen=True)
class Point:
    elapsed: float
    cost: float
    unserved: int


@dataclass(frozen=True)
class Job:
    id: str
    owner: str
    status: Status
    priority: Priority
    name: str | None
    algorithm: AlgorithmName
    residents: int
    banks: int
    time_limit: float | None
    max_iterations: int | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    best: Best | None
    elapsed: float
    """Seconds of solving, over all attempts."""
    iterations: int | None
    phase: Phase | None
    """Of a running job by road."""
    phase_progress: float | None
    stop_reason: StopReason | None
    error: str | None
    attempts: int
    parent: str | None
    family: str | None
    """Of a revision: the id of its day's first job."""
    crews: str | None
    """Of a revision: which vehicle drove each route of the plan that it revises, as JSON."""
    reading: dict[str, list[str]] | None
    """Of a job made from tables: the `warnings` and the `notes` from reading them."""
    group: str | None
    webhook: str | None
    webhook_status: WebhookStatus | None
    webhook_tries: int
    revision: int
    """Counts every change."""
    solution_version: int
    """Counts the solutions stored."""

    @property
    def finished(self) -> bool:
        return self.status not in ("queued", "running")

    @property
    def fraction(self) -> float | None:
        """How much of its time or its iterations the job has used, if that is known."""
        if self.status == "completed":
            return 1.0
        shares = [self.elapsed / self.time_limit] if self.time_limit else []
        if self.max_iterations and self.iterations is not None:
            shares.append(self.iterations / self.max_iterations)
        return min(1.0, max(shares)) if shares else None


@dataclass(frozen=True)
class Group:
    """Jobs that were submitted together, and a record of what they are for."""

    id: str
    record: bytes
    job_ids: list[str]
    created_at: datetime


@dataclass(frozen=True)
class Stats:
    queued: dict[Priority, int]
    running: int
    workers: int
    webhooks_pending: int
    redis_memory_bytes: int
    counters: dict[str, float]


def check_access(fields: Mapping[bytes, bytes], owner: str | None, noun: str = "job") -> None:
    """Raises unless the record exists, is the owner's (anybody's for None), and is in a format that we can read."""
    if b"format" not in fields or (owner is not None and fields[b"owner"] != owner.encode()):
        raise JobNotFoundError(f"There is no such {noun}. It may have expired or been deleted.")
    if int(fields[b"format"]) > FORMAT:
        raise StoredFormatError(
            f"The {noun} is stored in format {int(fields[b'format'])}, and this version reads up to {FORMAT}. "
            "Upgrade wastebank."
        )


def read_job(fields: Mapping[bytes, bytes], owner: str | None) -> Job:
    """The job in a stored hash."""
    check_access(fields, owner)
    text = {name.decode(): value.decode() for name, value in fields.items()}
    running = text["status"] == "running"

    def optional(name: str, convert: Callable[[str], _Value]) -> _Value | None:
        return convert(text[name]) if name in text else None

    return Job(
        id=text["id"],
        owner=text["owner"],
        status=cast(Status, text["status"]),
        priority=cast(Priority, text["priority"]),
        name=text.get("name"),
        algorithm=cast(AlgorithmName, text["algorithm"]),
        residents=int(text["residents"]),
        banks=int(text["banks"]),
        time_limit=optional("time_limit", float),
        max_iterations=optional("max_iterations", int),
        created_at=_moment(text["created_at"]),
        started_at=optional("started_at", _moment),
        finished_at=optional("finished_at", _moment),
        best=Best(float(text["cost"]), int(text["unserved"]), int(text["vehicles"])) if "cost" in text else None,
        elapsed=float(text.get("elapsed", 0)),
        iterations=optional("iterations", int),
        phase=cast(Phase | None, text.get("phase")) if running else None,
        phase_progress=optional("phase_progress", float) if running else None,
        stop_reason=cast(StopReason | None, text.get("stop_reason")),
        error=text.get("error"),
        attempts=int(text.get("attempts", 0)),
        parent=text.get("parent"),
        family=text.get("family"),
        crews=text.get("crews"),
        reading=json.loads(text.get("reading", "null")),
        group=text.get("group"),
        webhook=text.get("webhook"),
        webhook_status=cast(WebhookStatus | None, text.get("webhook_status")),
        webhook_tries=int(text.get("webhook_tries", 0)),
        revision=int(text["revision"]),
        solution_version=int(text.get("solution_version", 0)),
    )


def read_group(fields: Mapping[bytes, bytes], owner: str) -> Group:
    """The group in a stored hash."""
    check_access(fields, owner, "study")
    return Group(
        id=fields[b"id"].decode(),
        record=fields[b"record"],
        job_ids=fields[b"jobs"].decode().split(),
        created_at=_moment(fields[b"created_at"].decode()),
    )


def _moment(seconds: str) -> datetime:
    return datetime.fromtimestamp(float(seconds), UTC)

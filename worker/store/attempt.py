"""The job store as a worker sees it: one attempt at one job, whose writes count only while its ticket holds the job."""

import json
from dataclasses import dataclass
from typing import Literal

from solver.solution import Solution
from worker.store import keys
from worker.store.database import Database, as_hash
from worker.store.records import Blob, Job, compress, read_job

Standing = Literal["held", "cancelled", "void"]


@dataclass(frozen=True)
class Ending:
    kind: Literal["completed", "cancelled", "failed", "handed_back"]
    error: str | None = None


@dataclass
class Progress:
    """How far an attempt has come, besides its time and its best."""

    iterations: int | None = None
    phase: str | None = None
    phase_progress: float | None = None


@dataclass(frozen=True)
class Documents:
    instance: bytes | None
    best: bytes | None


@dataclass(frozen=True)
class PackedSolution:
    """A solution ready to store. Packing is the slow part, and is done once however often the write is tried."""

    document: bytes
    facts: dict[str, object]

    @classmethod
    def of(cls, solution: Solution) -> "PackedSolution":
        facts: dict[str, object] = {
            "cost": solution.cost.total,
            "unserved": len(solution.unserved),
            "vehicles": len(solution.routes),
            "iterations": solution.iterations,
            "stop_reason": solution.stop_reason,
        }
        return cls(compress(solution.model_dump_json().encode()), facts)


class Attempt:
    def __init__(self, database: Database, ticket: str, lease_seconds: float) -> None:
        self.ticket = ticket
        self.job_id = ticket.partition("-")[0]
        self._database = database
        self._lease = lease_seconds

    def claim(self) -> Job | None:
        """Marks the job as running. None if it has since been cancelled, deleted or given to another attempt."""
        stored = self._database.run("claim", self.job_id, self.ticket, self._lease)
        return read_job(as_hash(stored), None) if stored else None

    def documents(self) -> Documents:
        reads = [("GET", prefix + self.job_id) for prefix in (keys.INSTANCE, keys.SOLUTION)]
        return Documents(*(stored and Blob(stored).json() for stored in self._database.read(*reads)))

    def standing(self) -> Standing:
        """Whether the attempt should go on. It writes nothing, so it can be asked often."""
        [(ticket, ended, cancel)] = self._database.read(
            ("HMGET", keys.JOB + self.job_id, "ticket", "finished_at", "cancel")
        )
        if ticket != self.ticket.encode() or ended:
            return "void"
        return "cancelled" if cancel else "held"

    def save(
        self,
        elapsed: float,
        solution: PackedSolution | None = None,
        ending: Ending | None = None,
        *,
        progress: Progress | None = None,
    ) -> bool:
        """Renews the lease or ends the attempt, and keeps the solution unless a better one is stored.

        Returns False, having written nothing, if the ticket is void.
        """
        report: dict[str, object] = {"elapsed": round(elapsed, 3)}
        if solution:
            report |= solution.facts
        if progress:
            report |= {name: value for name, value in vars(progress).items() if value is not None}
        if ending:
            report |= {"ending": ending.kind, "error": ending.error}
        text = json.dumps({name: str(value) for name, value in report.items() if value is not None})
        document = solution.document if solution else b""
        return bool(self._database.run("save", self.job_id, self.ticket, self._lease, text, document))

    def release(self, crash: str | None) -> bool:
        """Gives the job back unless the attempt has ended, and returns whether it did. The third crash fails it."""
        return bool(self._database.run("release", self.job_id, self.ticket, crash or ""))

"""A family: a day's first job and all its revisions. They share their driver links and reports."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace

from solver.model import Instance
from solver.replan.crews import Crew, crews_of, handed_over
from solver.solution import Solution
from worker.errors import IdempotencyConflictError, StoreFullError
from worker.store import keys
from worker.store.attempt import PackedSolution
from worker.store.causes import DISK_FULL
from worker.store.database import as_hash
from worker.store.jobs import JobStore, new_id
from worker.store.records import FORMAT, Idempotency, Job, NewJob, read_job


def family_of(job: Job) -> str:
    return job.family or job.id


def stored_crews(job: Job, solution: Solution) -> list[Crew]:
    """The crew of each of the job's routes, and then those without one."""
    return crews_of(solution, job.id, [Crew(*crew) for crew in json.loads(job.crews or "[]")])


def new_revision(revised: Instance, parent: Job, solution: Solution) -> NewJob:
    """It carries its parent's crews, so that a driver's link outlives the deletion of any earlier job."""
    new = NewJob.of(revised, parent=parent.id)
    crews = json.dumps(handed_over(stored_crews(parent, solution), revised), separators=(",", ":"))
    return replace(new, facts=new.facts | {"family": family_of(parent), "crews": crews})


def in_force(members: Sequence[Job]) -> Job | None:
    """The plan that drivers follow: the newest that has ended well."""
    return next((job for job in reversed(members) if job.best and job.status in ("completed", "cancelled")), None)


class FamilyStore:
    def __init__(self, store: JobStore) -> None:
        self._store = store

    def members(self, owner: str, family: str) -> list[Job]:
        """Oldest first, without those that are deleted or have expired."""
        [revisions] = self._store.database.read(("ZRANGE", keys.FAMILY + family, 0, -1))
        return [job for job in self._store.get_many(owner, [family, *map(bytes.decode, revisions)]) if job]

    def lineage(self, owner: str, job_id: str) -> list[Job]:
        """The job's family, after any forebears that were stored before families were."""
        jobs = self.members(owner, family_of(self._store.get(owner, job_id)))
        while jobs and jobs[0].parent and not jobs[0].family:
            [parent] = self._store.get_many(owner, [jobs[0].parent])
            if parent is None:
                break
            jobs.insert(0, parent)
        return jobs

    def keep(self, owner: str, new: NewJob, solution: PackedSolution, idempotency: Idempotency | None = None) -> Job:
        """Stores a plan that needs no search, as a job that has completed."""
        job_id = new_id()
        if idempotency:  # a repeat finds its job under the same id
            job_id = hashlib.sha256(json.dumps([owner, idempotency.key]).encode()).hexdigest()[: len(job_id)]
        fields = {
            **new.facts,
            **{name: str(value) for name, value in solution.facts.items() if value is not None},
            "id": job_id,
            "format": str(FORMAT),
            "owner": owner,
            "priority": "normal",
            "retention": str(self._store.settings.retention_days * 86_400),
            "digest": idempotency.digest if idempotency else "",
        }
        answer = self._store.database.run("keep_plan", json.dumps(fields), new.instance, solution.document)
        if not answer:
            raise StoreFullError(DISK_FULL)
        stored = as_hash(answer)
        if stored[b"digest"].decode() != fields["digest"]:
            raise IdempotencyConflictError(
                f"This Idempotency-Key was first used with another request, which made {job_id}."
            )
        self._store.database.await_replicas(keys.JOB + job_id)
        return read_job(stored, owner)

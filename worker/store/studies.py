"""Studies in the job store: a group of ordinary jobs, and a record of the scenario that each belongs to."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Self

from pydantic import BaseModel

from solver.solution import Solution
from solver.studies.results import Heading, Measures, measure
from solver.studies.study import Study
from worker.store.groups import GroupStore
from worker.store.jobs import JobStore
from worker.store.records import Blob, Group, Idempotency, Job, NewJob, Status


class _Record(BaseModel):
    name: str | None
    headings: list[Heading]


@dataclass(frozen=True)
class NewStudy:
    """A checked study made ready to store."""

    record: bytes
    jobs: list[NewJob]

    @classmethod
    def of(cls, study: Study) -> Self:
        record = _Record(name=study.name, headings=study.headings)
        return cls(record.model_dump_json().encode(), [NewJob.of(instance) for instance in study.runs()])


@dataclass(frozen=True)
class StoredStudy:
    id: str
    name: str | None
    created_at: datetime
    headings: list[Heading]
    jobs: dict[str, Job | None]
    """By id, in the order of `Study.runs`. None for a job that its owner has deleted."""

    @property
    def runs_finished(self) -> int:
        return sum(job is None or job.finished for job in self.jobs.values())

    @property
    def status(self) -> Status:
        statuses = {job.status for job in self.jobs.values() if job}
        if statuses & {"queued", "running"}:
            return "queued" if statuses == {"queued"} else "running"
        if "cancelled" in statuses or not statuses:
            return "cancelled"
        return "failed" if "failed" in statuses else "completed"


class StudyStore:
    """Another owner's study is as a missing one. A study expires with its jobs, counted from the last one's end."""

    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._groups = GroupStore(store)

    def submit(self, owner: str, new: NewStudy, idempotency: Idempotency | None = None) -> StoredStudy:
        """Queues all of the study's jobs, or none."""
        return self._with_jobs(owner, self._groups.submit(owner, new.record, new.jobs, idempotency=idempotency))

    def get(self, owner: str, study_id: str) -> StoredStudy:
        return self._with_jobs(owner, self._groups.get(owner, study_id))

    def page(self, owner: str, *, limit: int = 50, cursor: int | None = None) -> tuple[list[StoredStudy], int | None]:
        groups, following = self._groups.page(owner, limit=limit, cursor=cursor)
        return [self._with_jobs(owner, group) for group in groups], following

    def cancel(self, owner: str, study_id: str) -> StoredStudy:
        group = self._groups.get(owner, study_id)
        self._store.cancel_many(owner, group.job_ids)
        return self._with_jobs(owner, group)

    def delete(self, owner: str, study_id: str) -> None:
        self._groups.delete(owner, study_id)

    def _with_jobs(self, owner: str, group: Group) -> StoredStudy:
        record = _Record.model_validate_json(group.record)
        jobs = dict(zip(group.job_ids, self._store.get_many(owner, group.job_ids), strict=True))
        return StoredStudy(group.id, record.name, group.created_at, record.headings, jobs)


def measure_stored(instance: Blob, solution: Blob) -> Measures:
    residents = json.loads(instance.json())["residents"]
    flexible = {resident["id"] for resident in residents if resident.get("service") == "flexible"}
    return measure(Solution.model_validate_json(solution.json()), flexible)

"""A job's instance and best solution, fetched together for the routes that work on its plan."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends
from fastapi.concurrency import run_in_threadpool

from app.api.dependencies import Owner, Store, Watcher
from app.api.problems import ProblemError
from app.settings import Settings
from solver.model import Instance
from solver.roads import Survey, survey
from solver.solution import Solution
from worker.store.jobs import JobStore
from worker.store.records import Blob, Job

_HEAVY = 2**18


@dataclass(frozen=True)
class StoredPlan:
    """Still zipped, so that it is cheap to hand to a helper process."""

    job: Job
    instance: Blob
    solution: Blob

    @property
    def size(self) -> int:
        return unzipped_size(self.instance, self.solution)

    @property
    def weight(self) -> int:
        """Its size as work for the evaluator. Fetching road tables takes long, however small the instance."""
        on_roads = self.size < _HEAVY and b'"metric":"road"' in self.instance.json()
        return _HEAVY if on_roads else self.size

    def read(self) -> tuple[Instance, Solution]:
        return Instance.model_validate_json(self.instance.json()), self.read_solution()

    def read_solution(self) -> Solution:
        return Solution.model_validate_json(self.solution.json())


async def stored_plan(store: JobStore, job: Job) -> StoredPlan:
    solution = await stored_solution(store, job)
    return StoredPlan(job, await run_in_threadpool(store.instance, job.owner, job.id), solution)


async def stored_solution(store: JobStore, job: Job) -> Blob:
    if solution := await run_in_threadpool(store.solution, job.owner, job.id):
        return solution
    if job.finished:
        cause = f": {job.error}" if job.error else "."
        raise ProblemError(409, "no_solution", f"The job ended as {job.status} before it had a solution{cause}")
    raise ProblemError(409, "no_solution", f"The job is {job.status} and has no solution yet.", retry_after=1)


def unzipped_size(*blobs: Blob) -> int:
    """A gzip file ends with the size of what it holds."""
    return sum(int.from_bytes(blob.gzipped[-4:], "little") for blob in blobs)


def surveyed(instance: Instance, settings: Settings) -> Survey:
    return survey(instance, settings.roads)


async def _job(job_id: str, owner: Owner, watcher: Watcher) -> Job:
    return await watcher.get(owner, job_id)


NamedJob = Annotated[Job, Depends(_job)]


async def _plan(job: NamedJob, store: Store) -> StoredPlan:
    return await stored_plan(store, job)


NamedPlan = Annotated[StoredPlan, Depends(_plan)]


def check_ended(job: Job) -> None:
    """A running job's routes still change, and so do their numbers."""
    if not job.finished:
        detail = f"The job is {job.status}. Wait for its end, or cancel it to keep its best plan."
        raise ProblemError(409, "not_finished", detail, retry_after=1)

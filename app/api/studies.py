"""Routes that create, follow, cancel, delete and download studies."""

import hashlib
from collections import OrderedDict
from collections.abc import Iterator
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Response
from fastapi.concurrency import run_in_threadpool

from app.api import examples
from app.api.dependencies import Body, Config, Offload, Owner, Store
from app.api.helpers import Helpers
from app.api.limits import load_within, parse_within
from app.api.openapi import files, json_body
from app.api.plans import unzipped_size
from app.api.problems import ProblemError, problems
from app.api.submission import IdempotencyKey
from app.settings import Settings
from solver.errors import Fault, InputError
from solver.model import Instance
from solver.studies.exports import EXPORTS
from solver.studies.model import Design, StudyRequest
from solver.studies.results import Measures, Run, tabulate
from solver.studies.study import plan_study, read_request, scenarios_of
from wastebank import schemas
from worker.errors import JobNotFoundError
from worker.store.jobs import JobStore
from worker.store.records import Idempotency, Job
from worker.store.studies import NewStudy, StoredStudy, StudyStore, measure_stored

router = APIRouter(prefix="/v1/studies", tags=["Studies"])

_EXAMPLE = {
    "instance": examples.INSTANCE,
    "scenarios": [{"name": "shorter walks", "self_delivery": {"max_distance": 0.55}}],
    "seeds": 2,
}
_LOCATION = {"description": "The study's address.", "required": True, "schema": {"type": "string"}}
_CREATED = {
    202: {"description": "Stored and queued.", "headers": {"Location": _LOCATION}},
    **problems(400, 409, 413, 415, 422, 429, 507),
}
_REMEMBERED_RUNS = 20_000
_measured: OrderedDict[str, Measures] = OrderedDict()
"""By job. A completed job never changes, so polls need not read its solution again."""


def _admitted_key(owner: Owner, store: Store, key: IdempotencyKey = "") -> str:
    """A full queue is refused before the body is read."""
    store.check_room(owner, key, of_group=True)
    return key


@router.post("", status_code=202, responses=_CREATED, openapi_extra=json_body(StudyRequest, _EXAMPLE))
async def create_study(
    response: Response,
    owner: Owner,
    key: Annotated[str, Depends(_admitted_key)],
    body: Body,
    store: Store,
    settings: Config,
    offload: Offload,
) -> schemas.Study:
    """Check every scenario, and queue a job for each scenario and seed: all of them, or none."""
    new, digest = await offload(_prepare, body, settings)
    study = await run_in_threadpool(StudyStore(store).submit, owner, new, Idempotency(key, digest) if key else None)
    response.headers["Location"] = f"/v1/studies/{study.id}"
    return await _view(study, store, offload)


@router.get("", responses=problems(422))
def list_studies(
    owner: Owner,
    store: Store,
    limit: Annotated[int, Query(ge=1, le=50)] = 20,
    cursor: Annotated[str, Query(pattern=r"^[0-9]{0,18}$", description="The last page's `next`.")] = "",
) -> schemas.StudyPage:
    """This key's studies, newest first, without their results."""
    studies, following = StudyStore(store).page(owner, limit=limit, cursor=int(cursor) if cursor else None)
    next_page = None if following is None else str(following)
    return schemas.StudyPage(studies=[_summary(study) for study in studies], next=next_page)


@router.get("/{study_id}", responses=problems(404, 409))
async def get_study(study_id: str, owner: Owner, store: Store, offload: Offload) -> schemas.Study:
    """The study's status and its table, which fills in as runs complete."""
    return await _view(await run_in_threadpool(StudyStore(store).get, owner, study_id), store, offload)


@router.get(
    "/{study_id}/exports/{name}",
    response_class=Response,
    responses={**files(export.media_type for export in EXPORTS.values()), **problems(404, 409)},
)
async def get_study_export(
    study_id: str,
    name: Annotated[str, Path(json_schema_extra={"enum": list(EXPORTS)})],
    owner: Owner,
    store: Store,
    offload: Offload,
) -> Response:
    """The results so far as JSON, as CSV or as a chart."""
    if name not in EXPORTS:
        raise ProblemError(404, "not_found", f"There is no such export. Choose from {', '.join(EXPORTS)}.")
    content = EXPORTS[name].render(await get_study(study_id, owner, store, offload))
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Content-Security-Policy": "default-src 'none'"}
    return Response(content, media_type=EXPORTS[name].media_type, headers=headers)


@router.post("/{study_id}/cancel", responses=problems(404, 409, 507))
async def cancel_study(study_id: str, owner: Owner, store: Store, offload: Offload) -> schemas.Study:
    """Cancel the runs that have not ended. The table keeps those that have."""
    return await _view(await run_in_threadpool(StudyStore(store).cancel, owner, study_id), store, offload)


@router.delete("/{study_id}", status_code=204, responses=problems(404, 409, 507))
def delete_study(study_id: str, owner: Owner, store: Store) -> None:
    """Erase the study with all of its jobs."""
    StudyStore(store).delete(owner, study_id)


def _prepare(body: bytes, settings: Settings) -> tuple[NewStudy, str]:
    """The study, and a digest that is equal for requests that ask the same."""
    parse = partial(parse_within, settings=settings)
    instance, design = read_request(load_within(body, settings), parse)
    if faults := list(_excesses(instance, design, settings)):
        raise InputError(faults)
    new = NewStudy.of(plan_study(instance, design, parse))
    digest = hashlib.sha256(new.record)
    for job in new.jobs:
        digest.update(job.instance)
    return new, digest.hexdigest()


def _excesses(instance: Instance, design: Design, settings: Settings) -> Iterator[Fault]:
    runs = design.seeds * (1 + len(scenarios_of(instance, design)))
    sizes = {
        "max_study_runs": (runs, "runs (seeds times scenarios, with the base)"),
        "max_waiting_jobs": (runs, "jobs waiting at once"),
        "max_study_bytes": (runs * len(instance.model_dump_json(exclude_defaults=True)), "bytes of instances"),
    }
    for setting, (size, unit) in sizes.items():
        if size > (limit := getattr(settings, setting)):
            message = f"the study's {size:,} is over the limit of {limit:,} {unit} (WASTEBANK_{setting.upper()})"
            yield Fault("seeds", "too_large", message)


def _summary(study: StoredStudy) -> schemas.StudySummary:
    return schemas.StudySummary(
        id=study.id,
        name=study.name,
        status=study.status,
        created_at=study.created_at,
        runs=len(study.jobs),
        runs_finished=study.runs_finished,
    )


async def _view(study: StoredStudy, store: JobStore, offload: Helpers) -> schemas.Study:
    runs = [await _run(job_id, job, store, offload) for job_id, job in study.jobs.items()]
    return schemas.Study(**dict(_summary(study)), rows=tabulate(study.headings, runs))


async def _run(job_id: str, job: Job | None, store: JobStore, offload: Helpers) -> Run:
    if job and job.status != "completed":
        return Run(error=job.error, job=job_id)
    if job and (measures := await _measures(job, store, offload)):
        return Run(measures, job=job_id)
    return Run(error=f"Job {job_id} has been deleted.")


async def _measures(job: Job, store: JobStore, offload: Helpers) -> Measures | None:
    """None if the job is deleted meanwhile."""
    if job.id not in _measured:
        try:
            instance = await run_in_threadpool(store.instance, job.owner, job.id)
            solution = await run_in_threadpool(store.solution, job.owner, job.id)
        except JobNotFoundError:
            return None
        assert solution, "a completed job has a solution"
        size = unzipped_size(instance, solution)
        _measured[job.id] = await offload.by_size(size, measure_stored, instance, solution)
        if len(_measured) > _REMEMBERED_RUNS:
            _measured.popitem(last=False)
    return _measured[job.id]

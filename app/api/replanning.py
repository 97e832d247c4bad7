"""Routes that revise a job's plan, by hand or by a new search, and that list a day's revisions."""

from collections.abc import Callable
from typing import Annotated, TypeVar

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import AwareDatetime

from app.api import editing, examples
from app.api.dependencies import Body, Config, Offload, Owner, Store, Watcher
from app.api.intake import Prepared
from app.api.openapi import json_body, schema_of
from app.api.plans import NamedPlan, StoredPlan, check_ended, stored_plan
from app.api.problems import problems
from app.api.submission import SUBMISSION_RESPONSES, IdempotencyKey, Submitter, request_digest
from app.api.views import view
from app.settings import Settings
from solver.replan.moves import Draft, Edits
from wastebank.schemas import Accepted, Family
from worker.store.drivers import DriverStore
from worker.store.families import FamilyStore, family_of, in_force
from worker.store.jobs import JobStore
from worker.store.records import Idempotency

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["Revisions"], responses=problems(404, 409))

_EDITS = json_body(Edits, examples.AMENDMENT)
_REFUSALS = problems(400, 413, 415, 422, 502, 507)
_AS_OF = "Take only the reports up to this time, so that new ones do not have the plan worked out afresh."
_Result = TypeVar("_Result")


@router.post("/replan", status_code=202, responses=_REFUSALS | SUBMISSION_RESPONSES, openapi_extra=_EDITS)
async def replan_job(
    job_id: str,
    submit: Submitter,
    body: Body,
    owner: Owner,
    store: Store,
    watcher: Watcher,
    settings: Config,
    offload: Offload,
) -> Accepted:
    """Queue a new job: this one's instance with your changes, going on from its best solution and drivers' reports."""
    digest = await request_digest(job_id, body)
    if repeat := await submit.replay(digest):
        return repeat
    plan = await stored_plan(store, await watcher.get(owner, job_id))
    job, warnings = await _work(offload, editing.replan, await _request(store, plan, body, settings))
    return await submit(Prepared(job, warnings, digest))


@router.post(
    "/draft", response_class=Response, responses={200: {"content": schema_of(Draft)}, **_REFUSALS}, openapi_extra=_EDITS
)
async def draft_plan(
    plan: NamedPlan,
    body: Body,
    store: Store,
    settings: Config,
    offload: Offload,
    as_of: Annotated[AwareDatetime | None, Query(description=_AS_OF)] = None,
) -> Response:
    """Time and cost the plan with your edits, and name each rule that it breaks. Nothing is searched or stored."""
    request = await _request(store, plan, body, settings, as_of)
    return Response(await _work(offload, editing.draft, request), media_type="application/json")


@router.post("/revisions", status_code=201, responses=_REFUSALS, openapi_extra=_EDITS)
async def keep_revision(
    plan: NamedPlan,
    body: Body,
    response: Response,
    store: Store,
    settings: Config,
    offload: Offload,
    idempotency_key: IdempotencyKey = "",
) -> Accepted:
    """Keep the plan with your edits, just as it is, as a new job that has completed. It must break no rule."""
    check_ended(plan.job)
    once = Idempotency(idempotency_key, await request_digest(plan.job.id, body)) if idempotency_key else None
    new, solution, warnings = await _work(offload, editing.revision, await _request(store, plan, body, settings))
    job = await run_in_threadpool(FamilyStore(store).keep, plan.job.owner, new, solution, once)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return Accepted(**dict(view(job)), warnings=warnings)


@router.get("/revisions")
def list_revisions(job_id: str, owner: Owner, store: Store) -> Family:
    """The day's first job and all its revisions, oldest first."""
    jobs = FamilyStore(store).lineage(owner, job_id)
    followed = in_force(jobs)
    return Family(jobs=[view(job) for job in jobs], in_force=followed.id if followed else None)


async def _request(
    store: JobStore, plan: StoredPlan, body: bytes, settings: Settings, as_of: AwareDatetime | None = None
) -> editing.Request:
    reports = await run_in_threadpool(DriverStore(store).reports, family_of(plan.job), until=as_of)
    return editing.Request(plan, reports, body, settings)


async def _work(offload: Offload, function: Callable[[editing.Request], _Result], request: editing.Request) -> _Result:
    return await offload.by_size(len(request.body) + request.plan.weight, function, request)

"""The route that proves how good a finished job's plan is."""

from typing import Annotated

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from app.api.dependencies import Body, Config, Offload, Owner, Store, Watcher
from app.api.intake import Prepared
from app.api.limits import check_within, load_within
from app.api.openapi import schema_of
from app.api.plans import stored_solution, unzipped_size
from app.api.problems import ProblemError, problems
from app.api.submission import SUBMISSION_RESPONSES, Submitter, request_digest
from app.settings import Settings
from solver.errors import InputError
from solver.exact.scope import SCOPE
from solver.model import Instance, Model, Options
from solver.model.faults import parse
from solver.model.fields import WHOLE, Number
from wastebank.schemas import Accepted
from worker.store.records import Blob, NewJob

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

_USUAL_SECONDS = 60.0


class ProofOptions(Model):
    """How long to work on a proof."""

    time_limit: Annotated[Number, Field(gt=0, le=1e7)] | None = None
    """Seconds. Default: 60, or the operator's limit if that is less."""
    threads: Annotated[int, Field(strict=True, ge=1, le=256), WHOLE] | None = None
    """Default: as in the earlier job."""


@router.post(
    "/{job_id}/prove",
    status_code=202,
    responses={**SUBMISSION_RESPONSES, **problems(404)},
    openapi_extra={"requestBody": {"required": False, "content": schema_of(ProofOptions, {"time_limit": 60})}},
)
async def prove_job(
    job_id: str,
    submit: Submitter,
    body: Body,
    owner: Owner,
    store: Store,
    watcher: Watcher,
    settings: Config,
    offload: Offload,
) -> Accepted:
    """Queue a new job that runs `exact` from this ended job's plan, for a proof, a bound or a better plan."""
    digest = await request_digest(f"proof of {job_id}", body)
    if repeat := await submit.replay(digest):
        return repeat
    job = await watcher.get(owner, job_id)
    if not job.finished:
        raise ProblemError(409, "not_finished", "A plan can be proven once its job has ended.", retry_after=1)
    solution = await stored_solution(store, job)
    instance = await run_in_threadpool(store.instance, owner, job_id)
    proof = await offload.by_size(
        len(body) + unzipped_size(instance), _proof, job_id, instance, solution, body, settings
    )
    return await submit(Prepared(proof, [], digest))


def _proof(parent: str, stored: Blob, solution: Blob, body: bytes, settings: Settings) -> NewJob:
    asked = parse(ProofOptions, load_within(body, settings) if body.strip() else {})
    instance = Instance.model_validate_json(stored.json())
    if faults := SCOPE.refusals(instance):
        raise InputError(faults)
    options = Options(
        algorithm="exact",
        time_limit=asked.time_limit or min(_USUAL_SECONDS, settings.max_time_limit),
        threads=asked.threads or instance.options.threads,
        seed=instance.options.seed,
    )
    instance = check_within(instance.model_copy(update={"options": options}), settings)
    return NewJob.of(instance, parent=parent, start=solution)

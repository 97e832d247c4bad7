"""The route that plans the rest of a day again, from an earlier job's best solution."""

import hashlib

from fastapi import APIRouter
from fastapi.concurrency import run_in_threadpool

from app.api import examples
from app.api.dependencies import Body, Config, Offload, Owner, Store, Watcher
from app.api.downloads import stored_solution, unzipped_size
from app.api.intake import Prepared
from app.api.limits import load_within, parse_within
from app.api.openapi import json_body
from app.api.problems import problems
from app.api.submission import SUBMISSION_RESPONSES, Submitter
from app.settings import Settings
from solver.model import Instance
from solver.replan.amend import Amendment, amend
from solver.solution import Solution
from solver.validation import warnings_for
from wastebank.schemas import Accepted
from worker.store.records import Blob, NewJob

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])


@router.post(
    "/{job_id}/replan",
    status_code=202,
    responses={**SUBMISSION_RESPONSES, **problems(404)},
    openapi_extra=json_body(Amendment, examples.AMENDMENT),
)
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
    """Queue a new job: this one's instance with your changes, going on from this one's best solution."""
    # The digest is of the request, not of the instance that it makes: the earlier job's best may improve meanwhile.
    digest = job_id + (await run_in_threadpool(hashlib.sha256, body)).hexdigest()
    if repeat := await submit.replay(digest):
        return repeat
    solution = await stored_solution(store, await watcher.get(owner, job_id))
    instance = await run_in_threadpool(store.instance, owner, job_id)
    size = len(body) + unzipped_size(instance, solution)
    job, warnings = await offload.by_size(size, _amended, job_id, instance, solution, body, settings)
    return await submit(Prepared(job, warnings, digest))


def _amended(parent: str, instance: Blob, solution: Blob, body: bytes, settings: Settings) -> tuple[NewJob, list[str]]:
    changes = load_within(body, settings)
    earlier = Instance.model_validate_json(instance.json()), Solution.model_validate_json(solution.json())
    amended = parse_within(amend(*earlier, changes), settings)
    return NewJob.of(amended, parent=parent), warnings_for(amended)

"""Routes that hand out what a job holds: its instance, solution, history and exports."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Header, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api.dependencies import Config, Offload, Owner, Store, Watcher
from app.api.language import Lang
from app.api.openapi import files, schema_of
from app.api.plans import NamedJob, StoredPlan, stored_plan, stored_solution, unzipped_size
from app.api.problems import ProblemError, problems
from app.api.rounds import link_urls, rounds_of
from solver.exports import EXPORTS, Extras, Language
from solver.model import Instance
from solver.replan.reports import Report, as_planned
from solver.solution import Solution
from wastebank.schemas import History
from worker.store.drivers import DriverStore
from worker.store.families import family_of
from worker.store.records import Blob, Job, compress

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["Results"], responses=problems(404, 409))

_INERT = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_SOLUTION: dict[int | str, dict[str, Any]] = {
    200: {"content": schema_of(Solution), "headers": {"ETag": {"required": True, "schema": {"type": "string"}}}},
    304: {"description": "It is still the solution that If-None-Match names."},
}


@router.get("/solution", response_class=Response, responses=_SOLUTION)
async def get_solution(
    job_id: str,
    request: Request,
    owner: Owner,
    store: Store,
    watcher: Watcher,
    known: Annotated[str, Header(alias="If-None-Match", description="The ETag of a solution that you hold.")] = "",
) -> Response:
    """The best solution so far: also while the job runs, and after a cancel or a failure."""
    job = await watcher.get(owner, job_id)
    current = _validators(job, job.solution_version)
    tags = {tag.strip().removeprefix("W/") for tag in known.split(",")}
    if job.best and tags & {"*", current["ETag"].removeprefix("W/")}:
        return Response(status_code=304, headers=current)
    solution = await stored_solution(store, job)
    return await _json(solution, request, _validators(job, solution.version))


@router.get("/instance", response_class=Response, responses={200: {"content": schema_of(Instance)}})
async def get_instance(
    job: NamedJob,
    request: Request,
    store: Store,
    offload: Offload,
    afresh: Annotated[bool, Query(description="For another day: without `replan`, and with planned amounts.")] = False,
) -> Response:
    """The instance as it was understood: JSON, with times in minutes and defaults left out."""
    instance = await run_in_threadpool(store.instance, job.owner, job.id)
    if afresh:
        reports = await run_in_threadpool(DriverStore(store).reports, family_of(job))
        instance = await offload.by_size(unzipped_size(instance), _afresh, instance, reports)
    return await _json(instance, request, {})


@router.get("/history")
def get_history(job_id: str, owner: Owner, store: Store) -> History:
    """The best cost against seconds of solving."""
    return History.model_validate({"points": store.history(owner, job_id)})


@router.get(
    "/exports/{name}",
    response_class=Response,
    responses={**files(export.media_type for export in EXPORTS.values()), **problems(422)},
)
async def get_export(
    job_id: str,
    name: Annotated[str, Path(json_schema_extra={"enum": list(EXPORTS)})],
    request: Request,
    owner: Owner,
    store: Store,
    watcher: Watcher,
    offload: Offload,
    settings: Config,
    lang: Lang,
    route: Annotated[int | None, Query(ge=0, description="Only this one of the solution's routes, from 0.")] = None,
    day: Annotated[str | None, Query(description="Only this one of the instance's days.")] = None,
) -> Response:
    """The best solution so far as a map layer, a spreadsheet or a page to print."""
    if name not in EXPORTS:
        raise ProblemError(404, "not_found", f"There is no such export. Choose from {', '.join(EXPORTS)}.")
    plan = await stored_plan(store, await watcher.get(owner, job_id))
    drivers, family = DriverStore(store), family_of(plan.job)
    links = {}
    if name == "driver-sheets.html" and plan.job.finished:
        links = await link_urls(request, await rounds_of(plan.job, store, offload))
    reports = await run_in_threadpool(drivers.reports, family)
    extras = Extras(route, day, {number: url for number, (url, _) in links.items()}, reports, settings.roads)
    content = await offload.by_size(plan.size, _render, name, plan, lang, extras)
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Content-Security-Policy": _INERT}
    return Response(content, media_type=EXPORTS[name].media_type, headers=headers)


def _render(name: str, plan: StoredPlan, language: Language, extras: Extras) -> bytes:
    return EXPORTS[name].render(*plan.read(), language, extras)


def _afresh(instance: Blob, reports: list[Report]) -> Blob:
    return Blob(compress(json.dumps(as_planned(json.loads(instance.json()), reports)).encode()))


def _validators(job: Job, version: int) -> dict[str, str]:
    """The tag is weak because it stands for the zipped and the plain form alike."""
    return {"ETag": f'W/"{job.id}-{version}"', "Cache-Control": "private, no-cache"}


async def _json(blob: Blob, request: Request, headers: dict[str, str]) -> Response:
    """Stored JSON is zipped already, and is never parsed here."""
    if "gzip" in request.headers.get("accept-encoding", ""):
        zipped = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
        return Response(blob.gzipped, media_type="application/json", headers=headers | zipped)
    return Response(await run_in_threadpool(blob.json), media_type="application/json", headers=headers)

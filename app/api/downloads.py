"""Routes that hand out what a job holds: its instance, solution, history and exports."""

from typing import Annotated, Any

from fastapi import APIRouter, Header, Path, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api.dependencies import Offload, Owner, Store, Watcher
from app.api.openapi import files, schema_of
from app.api.problems import ProblemError, problems
from solver.exports import EXPORTS, Language
from solver.model import Instance
from solver.solution import Solution
from wastebank.schemas import History
from worker.store.jobs import JobStore
from worker.store.records import Blob, Job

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
async def get_instance(job_id: str, request: Request, owner: Owner, store: Store) -> Response:
    """The instance as it was understood: JSON, with times in minutes and defaults left out."""
    return await _json(await run_in_threadpool(store.instance, owner, job_id), request, {})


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
    owner: Owner,
    store: Store,
    watcher: Watcher,
    offload: Offload,
    lang: Language = "en",
) -> Response:
    """The best solution so far as a map layer, a spreadsheet or a page to print."""
    if name not in EXPORTS:
        raise ProblemError(404, "not_found", f"There is no such export. Choose from {', '.join(EXPORTS)}.")
    solution = await stored_solution(store, await watcher.get(owner, job_id))
    instance = await run_in_threadpool(store.instance, owner, job_id)
    content = await offload.by_size(unzipped_size(instance, solution), _render, name, instance, solution, lang)
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Content-Security-Policy": _INERT}
    return Response(content, media_type=EXPORTS[name].media_type, headers=headers)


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


def _render(name: str, instance: Blob, solution: Blob, language: Language) -> bytes:
    return EXPORTS[name].render(
        Instance.model_validate_json(instance.json()), Solution.model_validate_json(solution.json()), language
    )


def _validators(job: Job, version: int) -> dict[str, str]:
    """The tag is weak because it stands for the zipped and the plain form alike."""
    return {"ETag": f'W/"{job.id}-{version}"', "Cache-Control": "private, no-cache"}


async def _json(blob: Blob, request: Request, headers: dict[str, str]) -> Response:
    """Stored JSON is zipped already, and is never parsed here."""
    if "gzip" in request.headers.get("accept-encoding", ""):
        zipped = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
        return Response(blob.gzipped, media_type="application/json", headers=headers | zipped)
    return Response(await run_in_threadpool(blob.json), media_type="application/json", headers=headers)

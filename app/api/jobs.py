"""Routes that create, list, follow, cancel and delete jobs."""

from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.routing import APIRoute
from fastapi.sse import EventSourceResponse, format_sse_event

from app.api import intake
from app.api.dependencies import Body, Config, Offload, Owner, Store, Watcher, owner_of, resources_of
from app.api.openapi import files, instance_body
from app.api.problems import problems
from app.api.submission import SUBMISSION_RESPONSES, Submitter
from app.api.views import view
from wastebank.schemas import Accepted, Job, JobPage, Status
from worker.errors import JobNotFoundError, StoreUnavailableError
from worker.store import records

router = APIRouter(prefix="/v1/jobs", tags=["Jobs"])

_LONGEST_WAIT = 300
_STREAM = files(["text/event-stream"], "The stream.")


@router.post("", status_code=202, responses=SUBMISSION_RESPONSES, openapi_extra=instance_body())
async def create_job(request: Request, submit: Submitter, body: Body, settings: Config, offload: Offload) -> Accepted:
    """Check an instance and queue it. A 202 means that the job is stored."""
    content_type = request.headers.get("content-type", "")
    prepared = await offload.by_size(intake.weight(body, content_type), intake.prepare, body, content_type, settings)
    return await submit(prepared)


@router.get("", responses=problems(422))
def list_jobs(
    owner: Owner,
    store: Store,
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    cursor: Annotated[str, Query(pattern=r"^[0-9]{0,18}$", description="The last page's `next`.")] = "",
    status: Status | None = None,
) -> JobPage:
    """This key's jobs, newest first."""
    jobs, following = store.page(owner, limit=limit, cursor=int(cursor) if cursor else None, status=status)
    return JobPage(jobs=[view(job) for job in jobs], next=None if following is None else str(following))


class _PolledRoute(APIRoute):
    """Answers a plain poll itself: resolving a route's parameters costs FastAPI more than the whole answer."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        with_parameters = super().get_route_handler()

        async def handle(request: Request) -> Response:
            if request.scope["query_string"]:
                return await with_parameters(request)
            job = await resources_of(request).polls.get(await owner_of(request), request.path_params["job_id"])
            return Response(view(job).model_dump_json(), media_type="application/json")

        return handle


async def get_job(
    job_id: str,
    owner: Owner,
    watcher: Watcher,
    wait: Annotated[float, Query(ge=0, le=_LONGEST_WAIT, description="Seconds to wait for the job's end.")] = 0,
) -> Job:
    """The job's status, progress and best cost. The answer is small whatever the instance's size."""
    return view(await watcher.wait(owner, job_id, wait))


router.add_api_route("/{job_id}", get_job, responses=problems(404, 409, 422), route_class_override=_PolledRoute)


@router.get("/{job_id}/events", response_class=Response, responses={**_STREAM, **problems(404, 409)})
async def follow_job(job_id: str, owner: Owner, watcher: Watcher) -> Response:
    """Server-sent events: `progress` at each change, then `end` or `deleted`. Their data is the job."""
    await watcher.get(owner, job_id)  # a refusal must come before the stream's 200
    return EventSourceResponse(_events(watcher.follow(owner, job_id)), headers={"X-Accel-Buffering": "no"})


async def _events(changes: AsyncIterator[records.Job]) -> AsyncIterator[bytes]:
    shown = None
    try:
        async for job in changes:
            if job.revision == shown:
                yield format_sse_event(comment="still here")
                continue
            shown = job.revision
            event = "end" if job.finished else "progress"
            yield format_sse_event(event=event, id=str(shown), data_str=view(job).model_dump_json())
    except JobNotFoundError:
        yield format_sse_event(event="deleted", data_str="{}")
    except StoreUnavailableError:
        yield format_sse_event(comment="the store is away: connect again", retry=2000)


@router.post("/{job_id}/cancel", responses=problems(404, 409, 507))
def cancel_job(job_id: str, owner: Owner, store: Store) -> Job:
    """Stop the search and keep the best. A job that has ended is left as it is."""
    return view(store.cancel(owner, job_id))


@router.delete("/{job_id}", status_code=204, responses=problems(404, 409, 507))
def delete_job(job_id: str, owner: Owner, store: Store) -> None:
    """Erase the job with its instance and solution, stopping it if it runs."""
    store.delete(owner, job_id)

"""Routes that set a job's plan against another job's, or against the routes that a city drives today."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api import intake
from app.api.dependencies import Body, Config, Offload, Store, Watcher
from app.api.forms import is_form, read_form
from app.api.limits import load_within
from app.api.openapi import schema_of
from app.api.plans import NamedPlan, StoredPlan, stored_plan, surveyed
from app.api.problems import problems
from app.settings import Settings
from solver.errors import Fault, InputError
from solver.formats.tables import TableFile, read_routes
from solver.model import Instance
from solver.model.user_plan import StatedSolution
from solver.replan.comparison import Comparison, compare
from solver.validation import parse
from solver.validation.evaluation import review
from wastebank.schemas import Savings
from worker.store.families import stored_crews

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["Revisions"], responses=problems(404, 409, 422))

_TABLE = {"type": "string", "format": "binary", "description": "A table of vehicle, order and resident."}
_FORM = {"schema": {"type": "object", "required": ["routes"], "properties": {"routes": _TABLE}}}
_ROUTES = {"requestBody": {"required": True, "content": {"multipart/form-data": _FORM, **schema_of(StatedSolution)}}}


@router.get("/comparison", response_class=Response, responses={200: {"content": schema_of(Comparison)}})
async def compare_plans(
    plan: NamedPlan,
    before: Annotated[str, Query(description="The id of the job to compare with.")],
    store: Store,
    watcher: Watcher,
    offload: Offload,
) -> Response:
    """What this job's plan saves against another's, and who is served otherwise."""
    other = await stored_plan(store, await watcher.get(plan.job.owner, before))
    return Response(await offload.by_size(plan.size + other.size, _compare, other, plan), media_type="application/json")


@router.post(
    "/savings",
    response_class=Response,
    responses={200: {"content": schema_of(Savings)}, **problems(400, 413, 415, 502, 507)},
    openapi_extra=_ROUTES,
)
async def get_savings(request: Request, plan: NamedPlan, body: Body, settings: Config, offload: Offload) -> Response:
    """What this job's plan saves against your present routes, costed on the same terms. Nothing is stored."""
    content_type = request.headers.get("content-type", "")
    weight = intake.weight(body, content_type) + plan.weight
    answer = await offload.by_size(weight, _savings, plan, body, content_type, settings)
    return Response(answer, media_type="application/json")


def _compare(before: StoredPlan, after: StoredPlan) -> bytes:
    old, new = before.read_solution(), after.read_solution()
    return compare(old, new, stored_crews(before.job, old), stored_crews(after.job, new)).model_dump_json().encode()


def _savings(plan: StoredPlan, body: bytes, content_type: str, settings: Settings) -> bytes:
    instance, ours = plan.read()
    instance.replan = None
    stated, notes = _present_routes(instance, body, content_type, settings)
    roads = surveyed(instance, settings)
    present = review(roads.instance, stated)
    present.solution = roads.with_geometry(present.solution)
    return Savings(**dict(compare(present.solution, ours)), present=present, notes=notes).model_dump_json().encode()


def _present_routes(
    instance: Instance, body: bytes, content_type: str, settings: Settings
) -> tuple[StatedSolution, list[str]]:
    if not is_form(content_type):
        return parse(StatedSolution, load_within(body, settings)), []
    parts = read_form(body, content_type, names=("routes", "encoding", "decimal"))
    if "routes" not in parts:
        raise InputError([Fault("routes", "missing", "send the table of present routes as `routes`")])
    table = TableFile(parts["routes"].file_name or "routes", parts["routes"].data)
    read = read_routes(table, instance, intake.table_options(parts, settings))
    return read.solution, read.warnings + read.notes

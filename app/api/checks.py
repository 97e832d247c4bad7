"""Routes that check an instance or a user's own plan, and store nothing."""

from functools import partial

from fastapi import APIRouter, Request, Response

from app.api import examples, intake
from app.api.dependencies import Body, Config, Offload
from app.api.limits import load_within, parse_within
from app.api.openapi import instance_body, json_body, schema_of
from app.api.problems import problems
from app.settings import Settings
from solver.validation.evaluation import Review, ReviewRequest, read_request
from solver.validation.on_roads import review_on_roads
from wastebank.schemas import Validation

router = APIRouter(prefix="/v1", tags=["Checks"], responses=problems(400, 413, 415, 422, 507))


@router.post("/validate", openapi_extra=instance_body())
async def validate(request: Request, body: Body, settings: Config, offload: Offload) -> Validation:
    """Check an instance just as `POST /v1/jobs` would."""
    content_type = request.headers.get("content-type", "")
    return await offload.by_size(intake.weight(body, content_type), intake.validate, body, content_type, settings)


@router.post(
    "/evaluate",
    response_class=Response,
    responses={200: {"content": schema_of(Review)}, **problems(502)},
    openapi_extra=json_body(ReviewRequest, examples.EVALUATION),
)
async def evaluate(body: Body, settings: Config, offload: Offload) -> Response:
    """Time and cost a plan of your own, and name each rule that it breaks. A plan that breaks some still gets a 200."""
    if settings.roads and b"road" in body:  # fetching the tables takes long, however small the body
        verdict = await offload(_evaluate, body, settings)
    else:
        verdict = await offload.by_size(len(body), _evaluate, body, settings)
    return Response(verdict, media_type="application/json")


def _evaluate(body: bytes, settings: Settings) -> bytes:
    instance, stated = read_request(load_within(body, settings), partial(parse_within, settings=settings))
    return review_on_roads(instance, stated, settings.roads).model_dump_json().encode()

"""The route that shows how tables are read, before anything is planned."""

from fastapi import APIRouter, Request

from app.api import intake
from app.api.dependencies import Body, Config, Offload
from app.api.openapi import instance_body
from app.api.problems import problems
from solver.formats.tables import Preview

router = APIRouter(prefix="/v1", tags=["Checks"], responses=problems(400, 413, 415, 422, 507))


@router.post("/preview", openapi_extra=instance_body())
async def preview(request: Request, body: Body, settings: Config, offload: Offload) -> Preview:
    """What each column is read as, the first rows, the places, and those far from the others.

    It takes what `POST /v1/jobs` takes, or any part of it. Tables with faults still get a 200, which lists them.
    """
    content_type = request.headers.get("content-type", "")
    return await offload.by_size(intake.weight(body, content_type), intake.preview, body, content_type, settings)

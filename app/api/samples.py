"""Things to start from. They hold nobody's data, so they need no key."""

import functools
import json
from typing import Annotated

from fastapi import APIRouter, Path, Response

from app.api.language import Lang
from app.api.openapi import files, schema_of
from app.api.problems import ProblemError, problems
from solver.formats.templates import TEMPLATES
from solver.messages import Language
from solver.model import Instance
from solver.synthetic.generate import example

router = APIRouter(prefix="/v1", tags=["Samples"])


@router.get("/example", response_class=Response, responses={200: {"content": schema_of(Instance)}})
def get_example() -> Response:
    """A synthetic day in Yogyakarta, ready to post."""
    return Response(_example(), media_type="application/json")


@router.get(
    "/templates/{name}",
    response_class=Response,
    responses={**files(template.media_type for template in TEMPLATES.values()), **problems(404)},
)
def get_template(name: Annotated[str, Path(json_schema_extra={"enum": list(TEMPLATES)})], lang: Lang) -> Response:
    """A table to fill in, or a workbook with a sheet for each list."""
    if name not in TEMPLATES:
        raise ProblemError(404, "not_found", f"There is no such template. Choose from {', '.join(TEMPLATES)}.")
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(_template(name, lang), media_type=TEMPLATES[name].media_type, headers=headers)


@functools.cache
def _example() -> str:
    return json.dumps(example())


@functools.cache
def _template(name: str, language: Language) -> bytes:
    return TEMPLATES[name].render(language)

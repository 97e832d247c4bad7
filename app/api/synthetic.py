"""Routes that make synthetic instances in the paper's families, and store nothing."""

import json
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.api.dependencies import Body, Config, Offload, Owner
from app.api.limits import read_within
from app.api.openapi import schema_of
from app.api.problems import problems
from app.settings import Settings
from solver.model import Instance
from solver.synthetic import generate

router = APIRouter(
    prefix="/v1/synthetic",
    tags=["Samples"],
    default_response_class=Response,
    responses={200: {"content": schema_of(Instance)}, **problems(422)},
)

Seed = Annotated[int, Query(ge=0, lt=2**63, description="The same seed gives the same instance.")]
_BYTES_A_PLACE = 150
_FILE = {"requestBody": {"required": True, "content": {"text/plain": {"schema": {"type": "string"}}}}}


@router.get("/small")
def make_small(_: Owner, seed: Seed = 0) -> Response:
    """15 residents and 4 banks."""
    return _answer(_dumped(generate.small, seed))


@router.get("/medium")
def make_medium(_: Owner, seed: Seed = 0) -> Response:
    """25 residents and 6 banks."""
    return _answer(_dumped(generate.medium, seed))


@router.get("/city")
async def make_city(
    _: Owner,
    offload: Offload,
    residents: Annotated[int, Query(ge=1, le=generate.MAX_RESIDENTS)] = 201,
    banks: Annotated[int, Query(ge=0, le=generate.MAX_BANKS, description="0 is as many as suit its size.")] = 0,
    seed: Seed = 0,
) -> Response:
    """A city like Yogyakarta, of any size."""
    size = _BYTES_A_PLACE * (residents + banks)
    return _answer(await offload.by_size(size, _dumped, generate.city, residents, banks or None, seed))


@router.post("/cordeau", responses=problems(400, 413, 415, 507), openapi_extra=_FILE)
async def add_resident_types(body: Body, settings: Config, offload: Offload, seed: Seed = 0) -> Response:
    """The Cordeau file in the body, with resident types, a self-delivery range and costs added."""
    return _answer(await offload.by_size(len(body), _with_resident_types, body, settings, seed))


def _with_resident_types(body: bytes, settings: Settings, seed: int) -> str:
    return json.dumps(generate.with_resident_types(read_within(body, "", settings), seed))


def _dumped(make: Callable[..., generate.Json], *arguments: object) -> str:
    return json.dumps(make(*arguments))


def _answer(instance: str) -> Response:
    return Response(instance, media_type="application/json")

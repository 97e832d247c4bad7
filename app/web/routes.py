"""Serves the page. It holds nobody's data and needs no key: it fetches all that it shows from the API."""

from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response
from starlette.staticfiles import StaticFiles

from app.api.dependencies import Config
from app.settings import Settings
from app.web.tiles import tile_source
from solver.roads.basemap import tile
from solver.roads.streets import CREDIT

router = APIRouter(include_in_schema=False)

_FILES = StaticFiles(directory=Path(__file__).with_name("static"))
_STREETS = "/page/streets/{z}/{x}/{y}.svg"
_DEEPEST_ZOOM = 22


@router.get("/")
async def get_page(request: Request, settings: Config) -> Response:
    return await _file("index.html", request, settings)


@router.get("/page/settings.json")
async def get_page_settings(settings: Config) -> dict[str, object]:
    own_streets = settings.map is not None and settings.map_tiles is None
    return {
        "key_required": bool(settings.api_keys),
        "roads": settings.roads is not None,
        "map_tiles": _STREETS if own_streets else settings.map_tiles,
        "map_attribution": CREDIT if own_streets else settings.map_attribution,
    }


@router.get(_STREETS)
def get_streets(z: int, x: int, y: int, settings: Config) -> Response:
    streets = settings.roads.streets if settings.roads else None
    if streets is None or not (0 <= z <= _DEEPEST_ZOOM and 0 <= x < 2**z and 0 <= y < 2**z):
        raise HTTPException(404)
    headers = {"Cache-Control": "max-age=3600", "Content-Security-Policy": "default-src 'none'"}
    return Response(tile(streets, z, x, y), media_type="image/svg+xml", headers=headers)


@router.get("/page/{name:path}")
async def get_page_file(name: str, request: Request, settings: Config) -> Response:
    return await _file(name, request, settings)


async def _file(name: str, request: Request, settings: Settings) -> Response:
    response = await _FILES.get_response(name, request.scope)
    response.headers["Cache-Control"] = "no-cache"  # so that an upgrade never mixes old and new modules
    response.headers["Content-Security-Policy"] = _policy(settings)
    response.headers["Referrer-Policy"] = "strict-origin"  # tile servers ask which site uses them
    return response


def _policy(settings: Settings) -> str:
    images = " ".join(filter(None, ["'self'", "data:", tile_source(settings.map_tiles)]))
    return (
        f"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src {images}; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )

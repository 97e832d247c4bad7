"""Serves the page. It holds nobody's data and needs no key: it fetches all that it shows from the API."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from starlette.staticfiles import StaticFiles

from app.api.dependencies import Config
from app.settings import Settings
from app.web.tiles import tile_source

router = APIRouter(include_in_schema=False)

_FILES = StaticFiles(directory=Path(__file__).with_name("static"))


@router.get("/")
async def get_page(request: Request, settings: Config) -> Response:
    return await _file("index.html", request, settings)


@router.get("/page/settings.json")
async def get_page_settings(settings: Config) -> dict[str, object]:
    return {
        "key_required": bool(settings.api_keys),
        "roads": settings.osrm_url is not None,
        "map_tiles": settings.map_tiles,
        "map_attribution": settings.map_attribution,
    }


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

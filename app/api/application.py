"""Wires the API's parts together."""

import functools
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline
from prometheus_client import CollectorRegistry
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware

from app.api import (
    checks,
    comparisons,
    downloads,
    drivers,
    health,
    jobs,
    openapi,
    preview,
    proofs,
    replanning,
    samples,
    studies,
    synthetic,
)
from app.api.access import BrowserGuard
from app.api.dependencies import open_resources
from app.api.language import Translation
from app.api.observation import Observation
from app.api.problems import answer_with_problems, problems
from app.settings import Settings
from app.web import driver
from app.web import routes as web
from wastebank import __version__

_DESCRIPTION = """\
Post an instance, follow the job, and fetch the collection plan.

**Units.** Times are minutes after the service day's midnight, as a number or as `"HH:MM[:SS]"`, and durations are
minutes. Distances are kilometres with `lat` and `lon`, and otherwise your own unit; speed is distance an hour.
Amounts and money are in your own units. `time_limit`, `wait` and `elapsed` are seconds.

**Language.** Messages are in English, or in Indonesian with `Accept-Language: id` or `?lang=id`. Codes never change.
"""


def create_app(settings: Settings) -> FastAPI:
    metrics = CollectorRegistry()
    app = FastAPIOffline(
        title="wastebank",
        version=__version__,
        description=_DESCRIPTION,
        redoc_url=None,
        static_url="/docs/assets",
        swagger_ui_parameters={"validatorUrl": None, "tryItOutEnabled": True},
        generate_unique_id_function=lambda route: route.name,
        redirect_slashes=False,
        lifespan=_lifespan,
        middleware=[
            Middleware(Translation),
            Middleware(Observation, metrics),
            Middleware(BrowserGuard, settings),
            Middleware(GZipMiddleware, minimum_size=1024, compresslevel=4),
        ],
    )
    app.state.settings, app.state.metrics = settings, metrics
    answer_with_problems(app)
    for router in (
        jobs.router,
        replanning.router,
        comparisons.router,
        proofs.router,
        downloads.router,
        drivers.router,
        checks.router,
        preview.router,
        studies.router,
        synthetic.router,
    ):
        app.include_router(router, responses=problems(401, 403, 503))
    for router in (samples.router, health.router, driver.router):
        app.include_router(router, responses=problems(403))
    app.include_router(web.router)
    seen_by_fastapi = app.openapi
    app.openapi = functools.cache(lambda: openapi.complete(seen_by_fastapi()))  # type: ignore[method-assign]
    return app


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    async with open_resources(app.state.settings) as resources:
        app.state.resources = resources
        app.state.metrics.register(health.StoreCollector(resources.store))
        yield

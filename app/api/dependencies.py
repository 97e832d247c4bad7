"""What a route can ask for. All are coroutines, because FastAPI would give each plain function a thread."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPBearer

from app.api.access import Keyring
from app.api.bodies import received
from app.api.helpers import HelperPool, Helpers
from app.api.limits import check_head
from app.api.polls import Polls
from app.api.turns import Turns
from app.settings import Settings
from worker.store.jobs import JobStore
from worker.store.watcher import JobWatcher


@dataclass(frozen=True)
class Resources:
    """What lives as long as the API does."""

    settings: Settings
    keyring: Keyring
    store: JobStore
    watcher: JobWatcher
    polls: Polls
    helpers: HelperPool
    large_body_turns: Turns


@asynccontextmanager
async def open_resources(settings: Settings) -> AsyncIterator[Resources]:
    with closing(JobStore(settings)) as store, closing(HelperPool(settings)) as helpers:
        async with JobWatcher(store) as watcher:
            turns = Turns(settings.api_processes, keys=len(settings.api_keys))
            yield Resources(settings, Keyring(settings.api_keys), store, watcher, Polls(store), helpers, turns)


def resources_of(request: Request) -> Resources:
    resources: Resources = request.app.state.resources
    return resources


class _Authentication(HTTPBearer):
    """The scheme and its check in one, so that a poll can call it directly."""

    async def __call__(self, request: Request) -> str:  # type: ignore[override]
        offered = await super().__call__(request)
        owner = request.state.owner = resources_of(request).keyring.owner(offered.credentials if offered else None)
        return owner


_KEY = "One of WASTEBANK_API_KEYS. Not needed where none is set."
owner_of = _Authentication(scheme_name="key", description=_KEY, auto_error=False)
Owner = Annotated[str, Depends(owner_of)]


async def _body(request: Request, owner: Owner) -> AsyncIterator[bytes]:
    """Depends on the owner so that no byte of a stranger's body is read."""
    resources = resources_of(request)

    async def screen(head: bytes) -> None:
        async with resources.helpers.heavy.of(owner):
            await resources.helpers.run(check_head, head, resources.settings)

    turn = partial(resources.large_body_turns.of, owner)
    async with received(request, resources.settings.max_body_bytes, turn, screen) as body:
        yield body


async def _settings(request: Request) -> Settings:
    return resources_of(request).settings


async def _store(request: Request) -> JobStore:
    return resources_of(request).store


async def _watcher(request: Request) -> JobWatcher:
    return resources_of(request).watcher


async def _helpers(request: Request) -> Helpers:
    return Helpers(resources_of(request).helpers, request)


Body = Annotated[bytes, Depends(_body, scope="function")]
Config = Annotated[Settings, Depends(_settings)]
Store = Annotated[JobStore, Depends(_store)]
Watcher = Annotated[JobWatcher, Depends(_watcher)]
Offload = Annotated[Helpers, Depends(_helpers)]

"""What a route can ask for. All are coroutines, because FastAPI would give each plain function a thread."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Annotated

import anyio
from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.api.access import Keyring
from app.api.bodies import received
from app.api.helpers import Helpers
from app.settings import Settings
from worker.store import JobStore
from worker.watcher import JobWatcher

_bearer = HTTPBearer(auto_error=False, description="One of WASTEBANK_API_KEYS. Not needed where none is set.")


@dataclass(frozen=True)
class Resources:
    """What lives as long as the API does."""

    settings: Settings
    keyring: Keyring
    store: JobStore
    watcher: JobWatcher
    helpers: Helpers
    large_body_turns: anyio.Semaphore


def _resources(request: Request) -> Resources:
    resources: Resources = request.app.state.resources
    return resources


async def _owner(request: Request, offered: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> str:
    return _resources(request).keyring.owner(offered.credentials if offered else None)


Owner = Annotated[str, Depends(_owner)]


async def _body(request: Request, _: Owner) -> AsyncIterator[bytes]:
    """Depends on the owner so that no byte of a stranger's body is read."""
    resources = _resources(request)
    async with received(request, resources.settings.max_body_bytes, resources.large_body_turns) as body:
        yield body


async def _settings(request: Request) -> Settings:
    return _resources(request).settings


async def _store(request: Request) -> JobStore:
    return _resources(request).store


async def _watcher(request: Request) -> JobWatcher:
    return _resources(request).watcher


async def _helpers(request: Request) -> Helpers:
    return _resources(request).helpers


Body = Annotated[bytes, Depends(_body, scope="function")]
Config = Annotated[Settings, Depends(_settings)]
Store = Annotated[JobStore, Depends(_store)]
Watcher = Annotated[JobWatcher, Depends(_watcher)]
Offload = Annotated[Helpers, Depends(_helpers)]

"""Runs a request's work in a helper process, where it stalls no other request and can be stopped.

Each task has a deadline and a memory cap, and ends when its client leaves.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, TypeVarTuple, cast

import anyio
from starlette.requests import ClientDisconnect, Request

from app.api.helper_process import HelperProcess
from app.api.problems import ProblemError
from app.api.turns import Turns
from app.settings import Settings
from solver.errors import Fault, InputError

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")

_LIGHT_BYTES = 128 * 1024
_LIGHT_TURNS = 2
_GRACE = 0.5
"""Seconds that a task may go on after its client has left. Most end by then, which spares starting a new helper."""


class HelperPool:
    """Processes are kept between tasks, and the one used last is used first, so that what it has cached is found."""

    def __init__(self, settings: Settings) -> None:
        self.heavy = Turns(settings.api_processes, keys=len(settings.api_keys))
        self.light = Turns(_LIGHT_TURNS, keys=len(settings.api_keys))
        self.busy = 0
        self._settings = settings
        self._callers = ThreadPoolExecutor(settings.api_processes + _LIGHT_TURNS, "helper")
        self._idle = [self._start()]

    def close(self) -> None:
        for helper in self._idle:
            helper.kill()
        self._callers.shutdown(wait=False)

    async def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """For a caller that has its turn. Cancelling it kills the helper."""
        helper, outcome = self._take(), None
        self.busy += 1
        try:
            async with asyncio.timeout(self._settings.max_request_seconds):
                outcome = await asyncio.wrap_future(self._callers.submit(helper.call, function, arguments))
        except TimeoutError:
            limit = f"{self._settings.max_request_seconds:g} seconds (WASTEBANK_MAX_REQUEST_SECONDS)"
            raise InputError([Fault("", "too_large", f"the work on it is over the limit of {limit}")]) from None
        finally:
            self.busy -= 1
            self._put_back(helper, healthy=outcome is not None)
        if outcome is None:
            raise self._death_of(helper)
        result, error = outcome
        if error:
            raise error
        return cast(Result, result)

    def _start(self) -> HelperProcess:
        return HelperProcess(self._settings.max_request_memory_mb)

    def _take(self) -> HelperProcess:
        self._idle = [helper for helper in self._idle if helper.alive]
        return self._idle.pop() if self._idle else self._start()

    def _put_back(self, helper: HelperProcess, *, healthy: bool) -> None:
        if healthy:
            self._idle.append(helper)
            return
        helper.kill()
        if not self._idle:
            self._idle.append(self._start())

    def _death_of(self, helper: HelperProcess) -> Exception:
        if helper.ran_out_of_memory:
            limit = f"{self._settings.max_request_memory_mb:,} MiB of memory (WASTEBANK_MAX_REQUEST_MEMORY_MB)"
            return InputError([Fault("", "too_large", f"the work on it is over the limit of {limit}")])
        detail = "The process that handled this request died, perhaps for lack of memory. Try again."
        return ProblemError(503, "helper_died", detail, retry_after=5)


class Helpers:
    """The pool as one request uses it, once its body has been read. It runs module-level functions."""

    def __init__(self, pool: HelperPool, request: Request) -> None:
        self._pool, self._request = pool, request

    async def __call__(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        return await self._run(self._pool.heavy, function, *arguments)

    async def by_size(self, size: int, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """For work that grows with its input. Small input has turns of its own, and never queues behind large."""
        return await self._run(self._pool.heavy if size > _LIGHT_BYTES else self._pool.light, function, *arguments)

    async def _run(self, turns: Turns, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        with anyio.CancelScope() as scope:
            watching = asyncio.create_task(self._cancel_once_left(scope))
            try:
                async with turns.of(getattr(self._request.state, "owner", "")):
                    return await self._pool.run(function, *arguments)
            finally:
                watching.cancel()
        raise ClientDisconnect

    async def _cancel_once_left(self, scope: anyio.CancelScope) -> None:
        while (await self._request.receive())["type"] != "http.disconnect":
            pass
        await asyncio.sleep(_GRACE)
        scope.cancel()

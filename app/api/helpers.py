"""Helper processes, for work that would hold the GIL and so stall every other request."""

import traceback
from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

import anyio
import anyio.to_process
import anyio.to_thread

from app.api.problems import ProblemError
from solver.errors import InputError

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")

_LIGHT_BYTES = 128 * 1024


class Helpers:
    """Runs module-level functions. Processes start when first needed, and end with the API however it ends."""

    def __init__(self, count: int) -> None:
        self._processes = anyio.CapacityLimiter(count)
        self._threads = anyio.CapacityLimiter(2)

    async def __call__(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        try:
            return await anyio.to_process.run_sync(
                _traced, function, arguments, cancellable=True, limiter=self._processes
            )
        except anyio.BrokenWorkerProcess as error:
            detail = "The process that handled this request died, perhaps for lack of memory. Try again."
            raise ProblemError(503, "helper_died", detail, retry_after=5) from error

    async def by_size(self, size: int, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """For work that grows with its input. Small input takes a thread, so that it never queues behind large."""
        if size > _LIGHT_BYTES:
            return await self(function, *arguments)
        return await anyio.to_thread.run_sync(function, *arguments, limiter=self._threads)


def _traced(function: Callable[..., Result], arguments: tuple[object, ...]) -> Result:
    """An exception loses its traceback on the way back from a helper, but keeps its notes."""
    try:
        return function(*arguments)
    except InputError as error:  # its faults may be too many to send back
        raise ProblemError.bad_input(error.faults) from None
    except Exception as error:
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
        raise

"""Shares something scarce between API keys."""

from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio


class Turns:
    """So many at a time, in order of arrival. Where there are several keys, each leaves one turn to the others."""

    def __init__(self, count: int, *, keys: int) -> None:
        share = max(1, count - 1) if keys > 1 else count
        self._all = anyio.Semaphore(count)
        self._own: defaultdict[str, anyio.Semaphore] = defaultdict(lambda: anyio.Semaphore(share))

    @asynccontextmanager
    async def of(self, owner: str) -> AsyncIterator[None]:
        async with self._own[owner], self._all:
            yield

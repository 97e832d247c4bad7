"""Takes in a request's body: unzipped, within its limit, and with little of it in memory until its turn comes."""

import zlib
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from tempfile import SpooledTemporaryFile
from typing import IO

import anyio
import anyio.lowlevel
import anyio.to_thread
from starlette.requests import Request

from app.api.problems import ProblemError

_PIECE = 256 * 1024
_KEPT_IN_MEMORY = 1024 * 1024
_HEAD = 8 * 1024 * 1024


@asynccontextmanager
async def received(
    request: Request,
    limit: int,
    turn: Callable[[], AbstractAsyncContextManager[None]],
    screen: Callable[[bytes], Awaitable[None]],
) -> AsyncIterator[bytes]:
    """The whole body. A large one waits in a nameless temporary file for its `turn`.

    `screen` is shown the head of a very large one, and may refuse it before the rest is taken in.
    """
    async with AsyncExitStack() as stack:
        with SpooledTemporaryFile(_KEPT_IN_MEMORY) as spool:
            async for piece in _pieces(request, limit):
                _write(spool, piece)
                if spool.tell() - len(piece) < _HEAD <= spool.tell():
                    async with turn():
                        await screen(await anyio.to_thread.run_sync(_contents, spool))
            if spool.tell() > _KEPT_IN_MEMORY:
                await stack.enter_async_context(turn())
                body = await anyio.to_thread.run_sync(_contents, spool)
            else:
                body = _contents(spool)
        yield body


async def _pieces(request: Request, limit: int) -> AsyncIterator[bytes]:
    _check_size(int(request.headers.get("content-length", 0)), limit)
    gunzip = _Gunzip() if _is_gzipped(request) else None
    sent = size = 0
    async for chunk in request.stream():
        sent += len(chunk)
        _check_size(sent, limit)
        for piece in gunzip.pieces(chunk) if gunzip else [chunk]:
            size += len(piece)
            _check_size(size, limit, " once unzipped")
            yield piece
            await anyio.lowlevel.checkpoint()
    if gunzip:
        gunzip.check_ended()


def _contents(spool: IO[bytes]) -> bytes:
    spool.seek(0)
    return spool.read()


def _write(spool: IO[bytes], piece: bytes) -> None:
    try:
        spool.write(piece)
        spool.flush()
    except OSError as error:
        detail = f"The server has no room to take in a body of this size: {error.strerror}."
        raise ProblemError(507, "no_room_for_body", detail) from error


def _check_size(size: int, limit: int, when: str = "") -> None:
    if size > limit:
        shown = f"{limit >> 20} MiB" if limit % 2**20 == 0 else f"{limit:,} bytes"
        raise ProblemError(413, "too_large", f"The body is over the limit of {shown}{when} (WASTEBANK_MAX_BODY_BYTES).")


def _is_gzipped(request: Request) -> bool:
    encoding = request.headers.get("content-encoding", "").strip().lower()
    if encoding not in ("", "identity", "gzip", "x-gzip"):
        detail = "Send the body as it is, or with 'Content-Encoding: gzip'."
        raise ProblemError(415, "unsupported_encoding", detail, headers={"Accept-Encoding": "gzip"})
    return encoding.endswith("gzip")


class _Gunzip:
    """Unzips as the data arrives, in small pieces however far it expands. A file may have several members."""

    def __init__(self) -> None:
        self._member = zlib.decompressobj(16 + zlib.MAX_WBITS)

    def pieces(self, data: bytes) -> Iterator[bytes]:
        while data:
            if self._member.eof:
                self._member = zlib.decompressobj(16 + zlib.MAX_WBITS)
            try:
                yield self._member.decompress(data, _PIECE)
            except zlib.error as error:
                raise ProblemError(400, "bad_gzip", "The body is marked as gzip, but is not valid gzip.") from error
            data = self._member.unused_data if self._member.eof else self._member.unconsumed_tail

    def check_ended(self) -> None:
        if not self._member.eof:
            raise ProblemError(400, "bad_gzip", "The gzip body is cut short.")

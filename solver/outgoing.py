"""Outgoing HTTP calls with a total deadline.

httpx's own time-outs are for each read, so a server that sends a byte now and then can hold a call for ever.
"""

import asyncio
import functools
import ssl

import httpx


def deadline_client(seconds: float, *, base_url: str = "", read_body: bool = True) -> httpx.Client:
    """A client whose every call ends within so many seconds, from the name's lookup to the answer's last byte.

    A call that runs over raises `httpx.TimeoutException`. The client follows no redirect and uses no proxy. It is for
    one thread at a time, which must not be running an event loop. Without `read_body`, every answer's body is empty.
    """
    transport = _DeadlineTransport(seconds, read_body)
    return httpx.Client(base_url=base_url, timeout=seconds, transport=transport, trust_env=False)


class _DeadlineTransport(httpx.BaseTransport):
    """Makes each call in an event loop of its own, since only there can it be cancelled wherever it waits."""

    def __init__(self, seconds: float, read_body: bool) -> None:
        self._seconds, self._read_body = seconds, read_body
        self._loop = asyncio.new_event_loop()
        self._transport = httpx.AsyncHTTPTransport(verify=_trusted())

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        try:
            return self._loop.run_until_complete(asyncio.wait_for(self._call(request), self._seconds))
        except TimeoutError:
            raise httpx.TimeoutException(f"no whole answer within {self._seconds:g} s") from None

    async def _call(self, request: httpx.Request) -> httpx.Response:
        answer = await self._transport.handle_async_request(request)
        try:
            body = b"".join([piece async for piece in answer.aiter_raw()]) if self._read_body else b""
        finally:
            await answer.aclose()
        return httpx.Response(answer.status_code, headers=answer.headers, stream=httpx.ByteStream(body))

    def close(self) -> None:
        self._loop.run_until_complete(self._transport.aclose())
        self._loop.run_until_complete(self._loop.shutdown_asyncgens())
        self._loop.close()


@functools.cache
def _trusted() -> ssl.SSLContext:
    """The usual authorities, or those in SSL_CERT_FILE."""
    return httpx.create_ssl_context()

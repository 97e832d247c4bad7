"""Asking an OSRM server many things at once, with time-outs and retries, and never out of reach of a cancel."""

import contextlib
import logging
import queue
import struct
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import httpx

from solver.errors import SolveError
from solver.outgoing import deadline_client

Point = tuple[float, float]
"""Longitude, then latitude, as OSRM has them."""
Answer = dict[str, Any]
"""OSRM's JSON. An answer in FlatBuffers is the bytes under `buffer`."""

_CONNECTIONS = 4
_POLL_SECONDS = 0.05
_THREAD_NAME = "osrm"
_UNCOMPRESSED = {"Accept-Encoding": "identity"}

# httpx logs each URL, and these say where people live.
logging.getLogger("httpx").addFilter(lambda record: record.threadName != _THREAD_NAME)


class Stopped(SolveError):  # noqa: N818
    """The caller asked to stop before the server had answered everything."""


@dataclass(frozen=True)
class Server:
    url: str
    timeout: float
    """Seconds after which a try has failed."""
    pauses: tuple[float, ...]
    """Seconds before each further try."""


@dataclass(frozen=True)
class Request:
    path: str
    body: Mapping[str, Any] | None = None
    """To post as JSON, which only recent servers take."""


def check_url(url: str) -> str:
    """Returns the URL if it can be a server's address, and raises ValueError if not."""
    with contextlib.suppress(httpx.InvalidURL):
        parts = httpx.URL(url)
        if parts.scheme in ("http", "https") and parts.host and not parts.query and not parts.fragment:
            return url
    raise ValueError("the OSRM server's address must look like http://HOST:PORT, with no query")


def ask(server: Server, requests: Sequence[Request], should_stop: Callable[[], bool]) -> Iterator[tuple[int, Answer]]:
    """Yields each request's position and answer as they come. `should_stop` is called from the caller's thread only."""
    jobs: queue.SimpleQueue[tuple[int, Request]] = queue.SimpleQueue()
    results: queue.SimpleQueue[tuple[int, Answer] | Exception] = queue.SimpleQueue()
    over = threading.Event()
    for job in enumerate(requests):
        jobs.put(job)

    def work() -> None:
        try:
            with deadline_client(server.timeout, base_url=server.url) as client:
                while not over.is_set():
                    position, request = jobs.get_nowait()
                    results.put((position, _send(client, request, server.pauses, over)))
        except queue.Empty:
            pass
        except Exception as error:
            results.put(error)

    # Daemons, so that a request that hangs holds up neither a cancel nor the process's exit.
    for _ in requests[:_CONNECTIONS]:
        threading.Thread(target=work, name=_THREAD_NAME, daemon=True).start()
    try:
        for _ in requests:
            yield _next_result(results, should_stop)
    finally:
        over.set()


@contextlib.contextmanager
def reading_an_answer() -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ValueError, struct.error) as error:
        raise SolveError(f"The road server's answer is not in OSRM's format ({error!r})") from error


def _next_result(
    results: queue.SimpleQueue[tuple[int, Answer] | Exception], should_stop: Callable[[], bool]
) -> tuple[int, Answer]:
    while not should_stop():
        try:
            result = results.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            continue
        if isinstance(result, Exception):
            raise result
        return result
    raise Stopped("Stopped while waiting for the road server (OSRM)")


def _send(client: httpx.Client, request: Request, pauses: tuple[float, ...], over: threading.Event) -> Answer:
    """Users read these messages, so they hold the cause and never the server's address."""
    cause = "not asked"
    method, headers = ("POST", _UNCOMPRESSED) if request.body else ("GET", None)
    for pause in (0.0, *pauses):
        if over.wait(pause):
            break
        try:
            response = client.request(method, request.path, json=request.body, headers=headers)
        except httpx.TimeoutException:
            cause = f"no answer within {client.timeout.read:g} s"
        except httpx.RequestError as error:
            cause = str(error) or type(error).__name__
        else:
            if not response.is_server_error and response.status_code != httpx.codes.TOO_MANY_REQUESTS:
                return _answer_in(response)
            cause = f"HTTP {response.status_code} {response.reason_phrase}"
    raise SolveError(f"The road server (OSRM) is not available, tried {len(pauses) + 1} times: {cause}")


def _answer_in(response: httpx.Response) -> Answer:
    if "flatbuffers" in response.headers.get("Content-Type", ""):
        if not response.is_success:
            raise SolveError(f"The road server (OSRM) refused a table: HTTP {response.status_code}")
        return {"buffer": response.content}
    try:
        answer = response.json()
    except ValueError:
        answer = None
    if not isinstance(answer, dict) or "code" not in answer:
        raise SolveError(f"The road server does not answer like OSRM: HTTP {response.status_code} with other content")
    if answer["code"] != "Ok":
        raise SolveError(f"The road server (OSRM) refused a request: {answer['code']}: {answer.get('message')}")
    return answer

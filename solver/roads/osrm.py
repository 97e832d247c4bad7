"""Asking an OSRM server many things at once, with time-outs and retries, and never out of reach of a cancel."""

import contextlib
import logging
import queue
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import httpx

from solver.errors import SolveError

Point = tuple[float, float]
"""Longitude, then latitude, as OSRM has them."""
Answer = dict[str, Any]

_CONNECTIONS = 4
_POLL_SECONDS = 0.05
_THREAD_NAME = "osrm"

# httpx logs each URL, and these say where people live.
logging.getLogger("httpx").addFilter(lambda record: record.threadName != _THREAD_NAME)


class Stopped(SolveError):  # noqa: N818
    """The caller asked to stop before the server had answered everything."""


class BlockStore(Protocol):
    """Keeps the blocks of a job's tables, so that another attempt need not fetch them again."""

    def load(self, key: str) -> bytes | None: ...

    def save(self, key: str, data: bytes) -> None: ...


@dataclass(frozen=True)
class Roads:
    """An OSRM server. Its address is the operator's to give, never a request's."""

    url: str
    store: BlockStore | None = None
    timeout: float = 20.0
    """Seconds of silence after which a try has failed."""
    pauses: tuple[float, ...] = (0.5, 1.0, 2.0)
    """Seconds before each further try."""

    def __post_init__(self) -> None:
        check_url(self.url)


def check_url(url: str) -> str:
    """Returns the URL if it can be a server's address, and raises ValueError if not."""
    with contextlib.suppress(httpx.InvalidURL):
        parts = httpx.URL(url)
        if parts.scheme in ("http", "https") and parts.host and not parts.query and not parts.fragment:
            return url
    raise ValueError("the OSRM server's address must look like http://HOST:PORT, with no query")


def path_for(service: str, points: Iterable[Point], **options: str) -> str:
    """The server ignores the profile's name: it has the one that its map was built with."""
    coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in points)
    return f"/{service}/v1/driving/{coordinates}?" + "&".join(f"{name}={value}" for name, value in options.items())


def ask(roads: Roads, paths: Sequence[str], should_stop: Callable[[], bool]) -> Iterator[tuple[int, Answer]]:
    """Yields each path's position and answer as they come. `should_stop` is called from the caller's thread only."""
    jobs: queue.SimpleQueue[tuple[int, str]] = queue.SimpleQueue()
    results: queue.SimpleQueue[tuple[int, Answer] | Exception] = queue.SimpleQueue()
    over = threading.Event()
    for job in enumerate(paths):
        jobs.put(job)

    def work() -> None:
        try:
            with httpx.Client(base_url=roads.url, timeout=roads.timeout, trust_env=False) as client:
                while not over.is_set():
                    position, path = jobs.get_nowait()
                    results.put((position, _get(client, path, roads.pauses, over)))
        except queue.Empty:
            pass
        except Exception as error:
            results.put(error)

    # Daemons, so that a request that hangs holds up neither a cancel nor the process's exit.
    for _ in paths[:_CONNECTIONS]:
        threading.Thread(target=work, name=_THREAD_NAME, daemon=True).start()
    try:
        for _ in paths:
            yield _next_result(results, should_stop)
    finally:
        over.set()


@contextlib.contextmanager
def reading_an_answer() -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ValueError) as error:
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


def _get(client: httpx.Client, path: str, pauses: tuple[float, ...], over: threading.Event) -> Answer:
    """Users read these messages, so they hold the cause and never the server's address."""
    cause = "not asked"
    for pause in (0.0, *pauses):
        if over.wait(pause):
            break
        try:
            response = client.get(path)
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
    try:
        answer = response.json()
    except ValueError:
        answer = None
    if not isinstance(answer, dict) or "code" not in answer:
        raise SolveError(f"The road server does not answer like OSRM: HTTP {response.status_code} with other content")
    if answer["code"] != "Ok":
        raise SolveError(f"The road server (OSRM) refused a request: {answer['code']}: {answer.get('message')}")
    return answer

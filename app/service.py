"""The whole service on one machine: the store, the API, the workers and the road engines, each a supervised process."""

import errno
import logging
import signal
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

from app.machine import usable_cores
from app.settings import Settings
from solver.roads import engine
from worker.errors import StartError
from worker.store.database import Database, redis_url
from worker.store.inspection import check_server
from worker.supervision.chores import chores
from worker.supervision.embedded import embedded_valkey
from worker.supervision.supervisor import Child, Supervisor

_PYTHON = [sys.executable, "-P", "-m"]
"""-P: a package named `app` in the current folder must not stand in for ours."""
_MOST_DEFAULT_WORKERS = 4

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Service:
    url: str
    redis_url: str
    workers: int

    def wait(self) -> None:
        """Blocks until Ctrl-C or SIGTERM."""
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(3600)


@contextmanager
def running_service(settings: Settings) -> Iterator[Service]:
    """Yields once the API answers; the workers may still be loading their kernels. Needs the main thread."""
    settings.check_exposure()
    embedded = settings.redis_url is None
    with ExitStack() as stack:
        stack.enter_context(_signals_interrupt())
        if embedded:
            settings = settings.model_copy(update={"redis_url": stack.enter_context(embedded_valkey(settings))})
        listener = stack.enter_context(_listen(settings.host, settings.port))
        settings = settings.model_copy(update={"port": listener.getsockname()[1]})
        database = stack.enter_context(closing(Database(settings)))
        check_server(database)
        stack.enter_context(chores(database, settings, embedded=embedded))
        ports = _engine_ports(settings)
        engines = [Child("road-engine", engine.serving(Path(network), port)) for network, port in ports.items()]
        stack.enter_context(Supervisor(engines))  # They outlast the workers, whose last plans need them.
        settings = settings.model_copy(update={"engine_ports": ports})
        api, workers = _api(settings, listener), _workers(settings)
        stack.enter_context(Supervisor([api, *workers]))
        service = Service(_url(listener), redis_url(settings), len(workers))
        _wait_for_answer(service.url, api)
        log.info("serving", extra={"url": service.url, "workers": service.workers})
        yield service


@contextmanager
def _signals_interrupt() -> Iterator[None]:
    """Makes each request to stop act as Ctrl-C does. A second one cuts the orderly stop short, which loses nothing."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as it is under nohup
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _listen(host: str, port: int) -> socket.socket:
    """The socket is ours and the API inherits it, so that clients wait through its restart and are not refused."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise StartError(f"Port {port} on {host} is already in use. Give another with --port.") from None
        raise StartError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None


def _url(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _engine_ports(settings: Settings) -> dict[str, int]:
    """By network. Those that are not built yet are built now."""
    networks = settings.roads.networks(settings.map_profiles) if settings.roads else []
    for network in networks:
        network.build()
    return {str(network.path): engine.free_port() for network in networks}


def _api(settings: Settings, listener: socket.socket) -> Child:
    environment = settings.as_environment() | {"WASTEBANK_LISTEN_FD": str(listener.fileno())}
    return Child("api", [*_PYTHON, "app.api"], environment, inherits=[listener.fileno()])


def _workers(settings: Settings) -> list[Child]:
    count = settings.workers
    if count is None:
        count = min(usable_cores(), _MOST_DEFAULT_WORKERS)
    return [Child(f"worker-{n + 1}", [*_PYTHON, "app", "worker"], settings.as_environment()) for n in range(count)]


def _wait_for_answer(url: str, api: Child) -> None:
    with httpx.Client(trust_env=False, verify=False, timeout=1) as client:
        while not api.deaths:
            try:
                client.get(f"{url}/healthz")
            except httpx.TransportError:
                time.sleep(0.05)
            else:
                return
    raise StartError("The API did not start. Its log is above.")

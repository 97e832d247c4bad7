"""A worker's life: load the kernels, report ready, and work through any outage until told to stop."""

import gc
import logging
import os
import signal
import socket
import time
from contextlib import suppress

from solver.solve import warm_up
from worker.errors import StoreOutageError
from worker.running.rq_worker import SolveWorker
from worker.settings import WorkerSettings
from worker.store.causes import plain_errors
from worker.store.database import Database
from worker.store.inspection import check_server
from worker.store.sweeper import Sweeper
from worker.task import Host, set_host

_TICK = 0.9
_READY_FOR = 5.0

log = logging.getLogger(__name__)


def run_worker(settings: WorkerSettings) -> None:
    """Solves jobs until SIGTERM or Ctrl-C, and then hands back the one in progress. Needs the main thread."""
    database = Database(settings)
    check_server(database)
    log.info("loading the kernels; the first start of a version compiles them, which takes a while")
    warm_up()
    gc.freeze()  # or each horse's first collection would copy every page that it shares with us
    _Process(Host(settings, database)).run()


class _Process:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._name = f"{socket.gethostname()}:{os.getpid()}"
        self._sweeper = Sweeper(host.database, host.settings.lease_seconds)
        self._worker: SolveWorker | None = None
        self._next_tick = 0.0
        self._next_warning = 0.0

    def run(self) -> None:
        set_host(self._host)
        signal.signal(signal.SIGTERM, self._stop)
        signal.signal(signal.SIGINT, self._stop)
        log.info("worker ready")
        while not self._host.stopping:
            try:
                self._work()
            except StoreOutageError as error:
                self._wait_for_redis(error)
        with suppress(StoreOutageError):
            self._host.database.run("announce", self._name, 0)
        log.info("worker stopped")

    def _work(self) -> None:
        self._tick()
        with plain_errors():
            self._worker = SolveWorker(self._host, self._tick)
            self._worker.work()

    def _wait_for_redis(self, error: StoreOutageError) -> None:
        if time.monotonic() >= self._next_warning:
            self._next_warning = time.monotonic() + 30
            log.warning("waiting for Redis", extra={"cause": error})
        time.sleep(0.25)

    def _tick(self) -> None:
        if time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + _TICK
            self._sweeper.sweep()
            self._host.database.run("announce", self._name, _READY_FOR)

    def _stop(self, *_: object) -> None:
        self._host.stopping = True
        if self._worker:
            self._worker.signal_horse(signal.SIGTERM)

"""Keeps child processes alive, and stops them."""

import logging
import os
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from solver.tether import tethered

_SHORTEST_PAUSE = 0.1
_LONGEST_PAUSE = 5.0
"""Between restarts of a child that keeps dying. One that has lived this long starts again from the shortest."""

log = logging.getLogger(__name__)


@dataclass
class Child:
    name: str
    command: list[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    """Added to this process's own."""
    folder: Path | None = None
    inherits: Sequence[int] = ()
    """File descriptors."""
    output: Path | None = None
    """A file for what it prints, in place of this process's own streams."""
    deaths: int = 0


class Supervisor:
    """A context manager. Leaving it sends the children SIGTERM, and SIGKILL to any that outlast `patience`."""

    def __init__(self, children: Sequence[Child], patience: float = 8.0) -> None:
        self._stopping = threading.Event()
        self._patience = patience
        # A thread each, which lives as long as the child should: see `die_with`.
        self._threads = [threading.Thread(target=self._keep, args=(child,), daemon=True) for child in children]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _keep(self, child: Child) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            started = time.monotonic()
            try:
                self._watch(child, _start(child))
            except OSError as error:
                log.error("child cannot be started", extra={"child": child.name, "cause": error})
            child.deaths += 1
            lived = time.monotonic() - started
            pause = _SHORTEST_PAUSE if lived > _LONGEST_PAUSE else min(_LONGEST_PAUSE, 2 * pause + _SHORTEST_PAUSE)

    def _watch(self, child: Child, process: subprocess.Popen[bytes]) -> None:
        log.info("child started", extra={"child": child.name, "child_pid": process.pid})
        while not self._stopping.wait(0.1):
            if process.poll() is not None:
                log.warning("child died", extra={"child": child.name, "exit_code": process.returncode})
                return
        process.terminate()
        try:
            process.wait(self._patience)
        except subprocess.TimeoutExpired:
            log.warning("child did not stop in time, and is killed", extra={"child": child.name})
            process.kill()
            process.wait()


def _start(child: Child) -> subprocess.Popen[bytes]:
    output = child.output.open("ab") if child.output else None
    try:
        # In a session of its own, so that Ctrl-C reaches only us and Redis can be the last to stop.
        return subprocess.Popen(
            tethered(child.command),
            env={**os.environ, **child.environment},
            cwd=child.folder,
            pass_fds=child.inherits,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    finally:
        if output:
            output.close()

"""Shows a search as it runs, and lets Ctrl-C stop it without losing its best."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Self

from rich.console import RenderableType
from rich.live import Live
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn
from rich.progress_bar import ProgressBar
from rich.table import Table

from app.cli.terminal import err, say
from solver.model import Profile
from solver.roads import Roads
from solver.roads.building import Network

_FIRST_PAUSE = 0.25
_PAUSE_GROWTH = 1.4


class CostDisplay:
    """On standard error: a line now and then as the cost falls and, on a terminal, a bar with the best so far."""

    def __init__(self, time_limit: float | None, quiet: bool = False) -> None:
        self._time_limit, self._quiet = time_limit, quiet
        self._start = time.monotonic()
        self._best = self._printed = ""
        self._found_at, self._next_line = 0.0, -math.inf
        self._roads_done: float | None = None
        self._live = Live(console=err, get_renderable=self._bar, transient=True, redirect_stdout=False)

    def __enter__(self) -> Self:
        if err.is_terminal and not self._quiet:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()
        self._print_best()

    def set_elapsed(self, seconds: float) -> None:
        """For a search on another machine, whose clock started when a worker took it up."""
        self._start = time.monotonic() - seconds

    def enter(self, phase: str | None, share: float | None) -> None:
        if phase == "search" and self._roads_done is not None and not self._quiet:
            say(f"{self._elapsed:7.1f} s  roads prepared")
        self._roads_done = (share or 0.0) if phase == "roads" else None

    def show(self, cost: float, vehicles: int, unserved: int) -> None:
        best = f"cost {cost:,.2f}  vehicles {vehicles:,}" + (f"  unserved {unserved:,}" if unserved else "")
        if best != self._best:
            self._best, self._found_at = best, self._elapsed
        if self._elapsed >= self._next_line:
            self._print_best()

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._start

    def _print_best(self) -> None:
        if self._best != self._printed and not self._quiet:
            say(f"{self._found_at:7.1f} s  {self._best}")
            self._printed, self._next_line = self._best, self._elapsed * _PAUSE_GROWTH + _FIRST_PAUSE

    def _bar(self) -> RenderableType:
        line = Table.grid(padding=(0, 2))
        if (share := self._roads_done) is not None:
            text, bar = "preparing roads", ProgressBar(total=1, completed=share, width=20)
        else:
            text, bar = self._best or "no plan yet", ProgressBar(self._time_limit, self._elapsed, width=20)
        line.add_row(f"{self._elapsed:7.1f} s", text, bar)
        return line


def build_networks(roads: Roads | None, profiles: Iterable[Profile], quiet: bool = False) -> None:
    """Those of a map that are not built yet, each with a bar on a terminal."""
    for network in roads.networks(profiles) if roads else []:
        if not network.is_built:
            if not quiet:
                say(f"Building the road network for {network.profile}. This happens once for each map.")
            _build(network, quiet)


def _build(network: Network, quiet: bool) -> None:
    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=err, transient=True, disable=quiet or not err.is_terminal) as progress:
        task = progress.add_task("", total=1)
        network.build(report=lambda share: progress.update(task, completed=share))


@contextmanager
def stop_requests() -> Iterator[Callable[[], bool]]:
    """Yields a test for whether Ctrl-C or SIGTERM has come. A second one interrupts as usual."""
    requested = threading.Event()

    def on_signal(*_: object) -> None:
        if requested.is_set():
            raise KeyboardInterrupt
        requested.set()

    previous = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield requested.is_set
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

"""The thread that talks to Redis for a running search, so that the search never waits for it."""

import logging
import threading
import time
from typing import Self

from solver.solution import Solution
from worker.errors import StoreOutageError
from worker.store.attempt import Attempt, Ending, PackedSolution, Progress, Standing

_POLL = 0.1
_SAVE_INTERVAL = 0.3
_HEARTBEAT = 1.0
_PACKING_SHARE = 0.05
"""Packing a solution holds the GIL, so a large one is saved less often."""
_OVERRUN = 300.0
"""Seconds past its limit at which a search is taken to be stuck."""

log = logging.getLogger(__name__)


class Reporter:
    """A context manager. Meanwhile it saves the latest best, renews the lease, and watches for a cancel."""

    def __init__(self, attempt: Attempt, elapsed: float, limit: float) -> None:
        self.standing: Standing = "held"
        self.best: Solution | None = None
        self._progress = Progress()
        self._roads_until = 0.0
        self._attempt = attempt
        self._limit = limit
        self._origin = time.monotonic() - elapsed
        self._saved: Solution | None = None
        self._next_save = 0.0
        self._next_heartbeat = time.monotonic() + _HEARTBEAT
        self._done = False
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, name="reporter", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done = True
        self._wake.set()
        self._thread.join()

    @property
    def elapsed(self) -> float:
        """Seconds of solving, earlier attempts included."""
        return time.monotonic() - self._origin

    def offer(self, solution: Solution) -> None:
        """Takes a new best and returns at once."""
        self.best = solution
        if self._saved is None:
            self._wake.set()

    def count(self, iterations: int) -> None:
        """Takes the iterations so far. Each heartbeat saves them, since a new best may be long in coming."""
        self._progress.iterations = iterations

    def enter(self, phase: str, share: float) -> None:
        """Takes the phase of a job by road, and how much of it is done. Preparing roads never counts as being stuck."""
        self._progress.phase, self._progress.phase_progress = phase, round(share, 3)
        if phase == "roads":
            self._roads_until = self.elapsed

    def _run(self) -> None:
        in_touch = True
        while self.standing != "void":
            self._wake.wait(_POLL)
            self._wake.clear()
            if self._done:
                return
            try:
                self._report()
            except StoreOutageError as error:
                if in_touch:
                    log.warning("searching on without Redis", extra={"job_id": self._attempt.job_id, "cause": error})
                in_touch = False
            else:
                in_touch = True

    def _report(self) -> None:
        self.standing = self._attempt.standing()
        best, now = self.best, time.monotonic()
        if self.elapsed > self._roads_until + self._limit + _OVERRUN:
            error = f"The search was still running {_OVERRUN:.0f} s after its time limit, and was stopped."
            self._attempt.save(self.elapsed, PackedSolution.of(best) if best else None, Ending("failed", error))
        elif best is not None and best is not self._saved and now >= self._next_save:
            packed = PackedSolution.of(best)
            self._next_save = now + max(_SAVE_INTERVAL, (time.monotonic() - now) / _PACKING_SHARE)
            self._save(packed)
            self._saved = best
        elif now >= self._next_heartbeat:
            self._save(None)

    def _save(self, solution: PackedSolution | None) -> None:
        self._attempt.save(self.elapsed, solution, progress=self._progress)
        self._next_heartbeat = time.monotonic() + _HEARTBEAT

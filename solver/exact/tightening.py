"""A job's bounds: the cheap ones at once, and for long routes tighter ones from an ascent beside the search."""

import importlib
import itertools
import math
import threading
import time
from collections.abc import Collection
from types import ModuleType

from solver.exact.bounds import Core, core, lower_bounds
from solver.problem import Problem

_SHARE = 0.09
"""Of the time limit, in processor time."""
_LONG_TRIP = 25
"""Stops. On shorter trips the loads and the windows decide the distance, and the forest knows neither."""
_FEWEST_STEPS, _MOST_STEPS = 100, 5_000
_STOPS_AN_ITERATION = 2
"""Without a time limit: the ascent's work, in steps times stops, for each iteration of the search."""
_SECONDS_A_PAIR = {False: 6e-9, True: 5e-8}
"""What it takes at least, by whether legs are looked up."""
_MOST_SECONDS = 20.0


def loaded_ascent() -> ModuleType:
    """`solver.exact.ascent` with its kernels ready. It is imported by name, because numba is slow to load."""
    ascent = importlib.import_module("solver.exact.ascent")
    ascent.compile_kernels()
    return ascent


class Tightening:
    def __init__(self, problem: Problem, unserved: Collection[int]) -> None:
        self.bounds = lower_bounds(problem, unserved)
        """It can be read at any time."""
        self._problem, self._unserved, self._over = problem, unserved, threading.Event()
        self._distance = self._used = 0.0
        limit = problem.instance.options.seconds
        self._timed, self._seconds = limit is not None, min(_SHARE * (limit or math.inf), _MOST_SECONDS)
        self._core = self._long_routes()
        if self._core and self._timed:
            arguments = self._core, _MOST_STEPS, self._seconds
            threading.Thread(target=self._ascend, args=arguments, name="ascent").start()

    def finish(self, iterations: int) -> None:
        """Without a time limit the ascent is made now, for a number of steps, so that the job repeats exactly."""
        if self._core and not self._timed and not self._over.is_set():
            steps = min(iterations * _STOPS_AN_ITERATION // len(self._core.places), _MOST_STEPS)
            if steps >= _FEWEST_STEPS:
                self._ascend(self._core, steps, math.inf)
        self._over.set()
        self._use_distance()

    def _long_routes(self) -> Core | None:
        if not self.bounds or self._problem.resident_count < _LONG_TRIP * max(self.bounds.vehicles, 1):
            return None
        found = core(self._problem, self._unserved, self.bounds.vehicles)
        if found is None or len(found.places) < _LONG_TRIP * found.trips:
            return None
        needed = len(found.places) ** 2 * _SECONDS_A_PAIR[self._problem.geography.tabulated]
        return found if needed <= self._seconds else None

    def _ascend(self, stops: Core, steps: int, seconds: float) -> None:
        ascent = loaded_ascent()
        began, taken = time.thread_time(), itertools.count()

        def progress() -> float:
            return math.inf if self._over.is_set() else max(next(taken) / steps, (time.thread_time() - began) / seconds)

        for distance in ascent.Ascent(self._problem.geography, *stops).bounds(progress):
            if self._over.is_set():
                return
            self._distance = max(self._distance, distance)
        self._use_distance()

    def _use_distance(self) -> None:
        if (distance := self._distance) > self._used:
            self.bounds, self._used = lower_bounds(self._problem, self._unserved, distance), distance

"""Solves many instances side by side on this machine, for a study without a server."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
from multiprocessing.connection import Connection

from solver.errors import InputError, SolveError
from solver.model import AlgorithmName, Instance
from solver.roads import Roads
from solver.solution import Solution
from solver.solve import solve, warm_up

_POLL_SECONDS = 0.1


def solve_all(
    instances: Sequence[Instance],
    processes: int,
    should_stop: Callable[[], bool] = lambda: False,
    roads: Roads | None = None,
) -> Iterator[tuple[int, Solution | SolveError]]:
    """Yields each instance's position and result as its run ends. A stop ends the runs that are under way at once."""
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    algorithms = {instance.options.algorithm for instance in instances}
    pool = ProcessPoolExecutor(processes, context, _prepare, (lifeline, algorithms))
    with pool, lifeline, held:
        positions = {pool.submit(_solve, instance, roads): position for position, instance in enumerate(instances)}
        while positions and not should_stop():
            for future in wait(positions, _POLL_SECONDS, FIRST_COMPLETED).done:
                broken = isinstance(future.exception(), BrokenExecutor)
                if not (broken and should_stop()):
                    died = SolveError("a solving process died, perhaps for lack of memory")
                    yield positions.pop(future), died if broken else future.result()


def _prepare(lifeline: Connection, algorithms: set[AlgorithmName]) -> None:
    """A process lives until its parent closes the lifeline or dies. Ctrl-C is the parent's to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_lifeline() -> None:
        lifeline.poll(None)
        os._exit(0)

    threading.Thread(target=end_with_lifeline, daemon=True).start()
    warm_up(*algorithms)


def _solve(instance: Instance, roads: Roads | None) -> Solution | SolveError:
    try:
        return solve(instance, roads=roads)
    except (InputError, SolveError) as error:
        return SolveError(str(error))

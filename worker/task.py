"""The RQ task: one attempt at one job, in a work horse of its own."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from solver.errors import InputError, SolveError
from solver.model import Instance
from solver.roads import Stopped
from solver.solution import Solution
from solver.solve import solve
from worker.errors import StoredFormatError, StoreOutageError
from worker.running.reporter import Reporter
from worker.settings import WorkerSettings
from worker.store.attempt import Attempt, Ending, PackedSolution
from worker.store.database import Database
from worker.store.records import Job

_Result = TypeVar("_Result")

log = logging.getLogger(__name__)


@dataclass
class Host:
    """What a worker shares with its work horses, which inherit it by the fork."""

    settings: WorkerSettings
    database: Database
    stopping: bool = False
    """Set by SIGTERM, in the worker and in the horse alike."""


_host: Host


def set_host(host: Host) -> None:
    global _host
    _host = host


def solve_job(ticket: str) -> None:
    """Goes on from the job's stored best, for the time that it has left. Stored tickets name this function."""
    attempt = Attempt(_host.database, ticket, _host.settings.lease_seconds)
    try:
        job = _patiently(attempt.claim)
    except StoredFormatError as error:
        attempt.save(0, ending=Ending("failed", str(error)))
        return
    if job is None:
        return
    log.info("job started", extra={"job_id": job.id, "attempt": job.attempts, "elapsed": job.elapsed})
    with Reporter(attempt, job.elapsed, job.time_limit or _host.settings.max_time_limit) as reporter:
        solution, ending = _run(job, attempt, reporter)
        packed = PackedSolution.of(solution) if solution else None
    elapsed = reporter.elapsed
    held = _patiently(lambda: attempt.save(elapsed, packed, ending))
    outcome = ending.kind.replace("_", " ") if held else "is no longer this attempt's"
    log.info("job %s", outcome, extra={"job_id": job.id, "attempt": job.attempts, "elapsed": round(elapsed, 3)})


def _run(job: Job, attempt: Attempt, reporter: Reporter) -> tuple[Solution | None, Ending]:
    try:
        solution = _search(job, attempt, reporter)
    except Stopped:
        return _interrupted(None, reporter)
    except (InputError, SolveError) as error:
        return reporter.best, Ending("failed", str(error))
    except StoreOutageError:
        return reporter.best, Ending("handed_back")
    except MemoryError:
        return reporter.best, Ending("failed", "The worker ran out of memory.")
    except Exception as error:
        log.exception("the search failed", extra={"job_id": job.id})
        return reporter.best, Ending("failed", f"Internal error ({type(error).__name__}). See the worker's log.")
    return _interrupted(solution, reporter) if solution.stop_reason == "cancelled" else (solution, Ending("completed"))


def _search(job: Job, attempt: Attempt, reporter: Reporter) -> Solution:
    settings = _host.settings
    documents = _patiently(attempt.documents)
    if documents.instance is None:
        raise SolveError("The job's instance is no longer in Redis, which must not evict keys.")

    def should_stop() -> bool:
        # Bounded here and not by giving it a time limit, which would make the search depend on the clock.
        overdue = job.time_limit is None and reporter.elapsed >= settings.max_time_limit
        return overdue or _host.stopping or reporter.standing != "held"

    def noted(solution: Solution) -> Solution:
        """With the doubts about the job's tables, which whoever reads the plan must see too."""
        doubts = job.reading["warnings"] if job.reading else []
        return solution.model_copy(update={"warnings": list(dict.fromkeys([*solution.warnings, *doubts]))})

    solution = solve(
        Instance.model_validate_json(documents.instance),
        on_best=lambda best: reporter.offer(noted(best)),
        should_stop=should_stop,
        start=Solution.model_validate_json(documents.best) if documents.best else None,
        roads=settings.roads,
        on_phase=reporter.enter,
        elapsed=reporter.elapsed,
        iterations=job.iterations or 0,
        on_iterations=reporter.count,
    )
    return noted(solution)


def _interrupted(solution: Solution | None, reporter: Reporter) -> tuple[Solution | None, Ending]:
    """The solver knows only that it was told to stop. This says why."""
    if reporter.standing != "held":
        return solution, Ending("cancelled")
    if _host.stopping:
        return solution and solution.model_copy(update={"stop_reason": None}), Ending("handed_back")
    if solution is None:
        return None, Ending("failed", "The longest time that a job may run (max_time_limit) passed without a solution.")
    return solution.model_copy(update={"stop_reason": "time_limit"}), Ending("completed")


def _patiently(call: Callable[[], _Result]) -> _Result:
    """Waits out an outage of any length, unless the worker is told to stop."""
    while True:
        try:
            return call()
        except StoreOutageError:
            if _host.stopping:
                raise
            time.sleep(0.2)

"""Follows a job on a service from the terminal."""

from app.cli.progress import CostDisplay
from app.cli.terminal import say
from solver.errors import SolveError
from solver.solution import Solution
from wastebank.client import Client
from wastebank.schemas import Job

FIRST_PATIENCE = 5.0
"""Seconds to go on trying before work is accepted, when a mistyped address is the likely cause."""


def page_address(url: str, job: Job) -> str:
    return f"{url.rstrip('/')}/#/jobs/{job.id}"


def follow(client: Client, job: Job, quiet: bool = False) -> Job:
    """Shows the cost falling, and returns the job once it has ended."""
    if job.status == "queued" and not quiet and not client.ready():
        say("Waiting for a worker. At its first start it compiles its kernels, outside the time limit.")
    changes = client.watch(job.id)
    job = next(change for change in changes if change.status != "queued")
    with CostDisplay(job.progress.time_limit, quiet) as display:
        while True:
            display.set_elapsed(job.progress.elapsed)
            display.enter(job.phase, job.phase_progress)
            if job.best:
                display.show(job.best.cost, job.best.vehicles, job.best.unserved)
            if job.finished:
                return job
            job = next(changes)


def best_of(client: Client, job: Job) -> Solution:
    """Raises SolveError if the job ended without a plan."""
    if job.best is None:
        raise SolveError(job.error or f"the job was {job.status} before it had a plan")
    return client.solution(job.id)

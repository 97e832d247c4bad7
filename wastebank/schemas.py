"""What the API answers with, and so what the client returns."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from solver.model import AlgorithmName
from solver.replan.comparison import Comparison
from solver.replan.reports import Report
from solver.solution import StopReason
from solver.studies.results import Results
from solver.validation.evaluation import Review

Status = Literal["queued", "running", "completed", "cancelled", "failed"]
Priority = Literal["normal", "high"]


class _Answer(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Best(_Answer):
    """The best solution so far. It never gets worse: fewer unserved first, then cost."""

    cost: float
    unserved: int
    vehicles: int


class Progress(_Answer):
    fraction: float | None = Field(description="Of the time limit or of `max_iterations`, from 0 to 1.")
    elapsed: float = Field(description="Seconds of solving so far.")
    time_limit: float | None
    iterations: int | None


class Reading(_Answer):
    """What was assumed in reading a job's tables."""

    warnings: list[str] = Field(description="The plan is wrong if these are. They are also among the solution's.")
    notes: list[str]


class _Work(_Answer):
    id: str
    name: str | None
    status: Status
    created_at: datetime

    @property
    def finished(self) -> bool:
        return self.status not in ("queued", "running")


class Job(_Work):
    priority: Priority
    algorithm: AlgorithmName
    residents: int
    banks: int
    started_at: datetime | None
    finished_at: datetime | None
    best: Best | None
    progress: Progress
    stop_reason: StopReason | None
    error: str | None = Field(description="Why it failed.")
    attempts: int = Field(description="How often a worker has taken it up.")
    parent: str | None = Field(description="The job that this one re-plans.")
    family: str | None = Field(
        None, description="Only of a revision: its day's first job.", exclude_if=lambda value: value is None
    )
    phase: Literal["roads", "search"] | None = Field(
        None, description="Only while a job by road runs.", exclude_if=lambda value: value is None
    )
    phase_progress: float | None = Field(
        None, description="Of the `roads` phase, from 0 to 1.", exclude_if=lambda value: value is None
    )
    webhook_status: Literal["pending", "delivered", "failed"] | None
    reading: Reading | None = Field(None, exclude_if=lambda reading: reading is None)


class Accepted(Job):
    """A job that is stored and queued."""

    warnings: list[str] = Field(description="What looks odd in the input, and what was assumed in reading it.")


class JobPage(_Answer):
    jobs: list[Job]
    next: str | None = Field(description="The `cursor` of the next page.")


class Family(_Answer):
    jobs: list[Job] = Field(description="A day's first job and its revisions, oldest first.")
    in_force: str | None = Field(description="The job that drivers' links show: the newest that has ended with a plan.")


class Savings(Comparison):
    """`before` is the present routes, and `after` the job's plan."""

    present: Review
    """The present routes with their times and costs, and the rules that they break."""
    notes: list[str]
    """What was assumed in reading them."""


class DriverLink(_Answer):
    route: int = Field(description="A position in the solution's `routes`.")
    url: str
    expires_at: datetime


class DriverLinks(_Answer):
    links: list[DriverLink]


class Reports(_Answer):
    reports: list[Report]
    total: int = Field(description="How many there are, whatever `since` says.")


class StudySummary(_Work):
    runs: int
    runs_finished: int


class Study(Results, StudySummary):
    """A study with its table, which fills in as runs complete."""


class StudyPage(_Answer):
    studies: list[StudySummary]
    next: str | None = Field(description="The `cursor` of the next page.")


class Point(_Answer):
    elapsed: float
    cost: float
    unserved: int


class History(_Answer):
    points: list[Point]


class Validation(_Answer):
    valid: Literal[True]
    name: str | None
    residents: int
    banks: int
    vehicles: int = Field(description="Counted over all banks.")
    warnings: list[str]


class Health(_Answer):
    status: Literal["ok"]


class Readiness(Health):
    workers: int


class InputFault(_Answer):
    """One thing wrong with the input. A fault in a table also says which cell."""

    path: str = Field(examples=["residents[3].amount"])
    code: str
    message: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    header: str | None = None


class Problem(_Answer):
    """An RFC 9457 problem document."""

    type: str
    title: str
    status: int
    code: str = Field(description="A stable name for the cause.")
    detail: str
    request_id: str
    errors: list[InputFault] = []

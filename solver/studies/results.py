"""A study's table: the columns of the paper's Tables 6 and 7, with their spread over the seeds."""

import statistics
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pydantic import BaseModel, Field

from solver.model import Instance, Service
from solver.solution import Solution

Measures = dict[str, float]
"""One run's value for each of `MEASURES`."""


class Spread(BaseModel):
    mean: float
    min: float
    max: float
    stdev: float = Field(description="The sample standard deviation; 0 for a single run.")

    @classmethod
    def of(cls, values: Sequence[float]) -> "Spread":
        stdev = statistics.stdev(values) if len(values) > 1 else 0
        return cls(mean=statistics.mean(values), min=min(values), max=max(values), stdev=stdev)


class Heading(BaseModel):
    """What a scenario's instance holds."""

    scenario: str
    banks: int
    residents: dict[Service, int]

    @classmethod
    def of(cls, name: str, instance: Instance) -> "Heading":
        counts = Counter(resident.service for resident in instance.residents)
        services: tuple[Service, ...] = ("pickup", "self_delivery", "flexible")
        return cls(scenario=name, banks=len(instance.banks), residents={each: counts[each] for each in services})


class Row(Heading):
    """A scenario's results, which are null until one of its runs has completed."""

    runs: int = Field(description="The completed runs, which the figures are taken from.")
    jobs: list[str] = Field(description="The id of each run's job, by seed.")
    errors: list[str] = Field(description="Why runs failed.")
    change_percent: float | None = Field(None, description="Of the mean total, from the base's.")
    total: Spread | None = None
    vehicle_cost: Spread | None = None
    travel_cost: Spread | None = None
    compensation: Spread | None = None
    bank_cost: Spread | None = None
    vehicles: Spread | None = None
    flexible_picked_up: Spread | None = None
    flexible_self_delivering: Spread | None = None
    unserved: Spread | None = None


MEASURES = tuple(name for name, field in Row.model_fields.items() if field.annotation == Spread | None)


class Results(BaseModel):
    name: str | None
    rows: list[Row] = Field(description="One for each scenario, the base first.")


@dataclass(frozen=True)
class Run:
    """What is known of one scenario with one seed."""

    measures: Measures | None = None
    error: str | None = None
    job: str | None = None


def measure(solution: Solution, flexible: Collection[str]) -> Measures:
    """`flexible` holds the ids of the flexible residents."""
    return {
        "total": solution.cost.total,
        "vehicle_cost": solution.cost.vehicles,
        "travel_cost": solution.cost.travel,
        "compensation": solution.cost.compensation,
        "bank_cost": solution.cost.banks,
        "vehicles": len(solution.routes),
        "flexible_picked_up": sum(stop.resident in flexible for route in solution.routes for stop in route.stops),
        "flexible_self_delivering": sum(drop.resident in flexible for drop in solution.self_deliveries),
        "unserved": len(solution.unserved),
    }


def tabulate(headings: Sequence[Heading], runs: Sequence[Run]) -> list[Row]:
    """`runs` are in the order of `Study.runs`: every scenario with the first seed, then with the next."""
    rows = [_row(heading, runs[position :: len(headings)]) for position, heading in enumerate(headings)]
    base = rows[0].total
    for row in rows:
        if row.total and base and base.mean:
            row.change_percent = 100 * (row.total.mean / base.mean - 1)
    return rows


def _row(heading: Heading, runs: Sequence[Run]) -> Row:
    completed = [run.measures for run in runs if run.measures]
    return Row(
        **heading.model_dump(),
        runs=len(completed),
        jobs=[run.job for run in runs if run.job],
        errors=list(dict.fromkeys(run.error for run in runs if run.error)),
        **{name: Spread.of([measures[name] for measures in completed]) for name in MEASURES if completed},
    )

"""A study's table: the columns of the paper's Tables 6 and 7, with their spread over the seeds."""

import statistics
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, Field

from solver.model import Instance, Service
from solver.solution import Solution

Measures = dict[str, float]
"""One run's value for each of `MEASURES`, and for those of `FURTHER_MEASURES` that apply."""


class Spread(BaseModel):
    mean: float
    min: float
    max: float
    stdev: float = Field(description="The sample standard deviation; 0 for a single run.")

    @classmethod
    def of(cls, values: Sequence[float]) -> "Spread":
        stdev = statistics.stdev(values) if len(values) > 1 else 0
        return cls(mean=statistics.mean(values), min=min(values), max=max(values), stdev=stdev)


_Further = Annotated[Spread | None, Field(exclude_if=lambda spread: spread is None)]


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
    skipped: _Further = Field(None, description="Residents left out at their `skip_cost`, if any has one.")
    dump_cost: _Further = Field(None, description="Fees, if there are dumps.")
    skip_cost: _Further = Field(None, description="If any resident has one.")
    balance_cost: _Further = Field(None, description="The price of the longest route, if it has one.")
    co2_cost: _Further = Field(None, description="The price of CO2, if it has one.")
    co2: _Further = Field(None, description="Emitted, if any scenario prices it.")
    operating_cost: _Further = Field(None, description="The total without `co2_cost`, if any scenario prices CO2.")

    def mean(self, measure: str) -> float:
        """0 where there is no such figure."""
        spread: Spread | None = getattr(self, measure)
        return spread.mean if spread else 0.0


_SPREADS = {name: field for name, field in Row.model_fields.items() if field.annotation == Spread | None}
MEASURES = tuple(name for name, field in _SPREADS.items() if not field.exclude_if)
FURTHER_MEASURES = tuple(name for name in _SPREADS if name not in MEASURES)
"""Left out of a row that they do not apply to."""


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
    cost, picked_up = solution.cost, {stop.resident for route in solution.routes for stop in route.stops}
    measures = {
        "total": cost.total,
        "vehicle_cost": cost.vehicles,
        "travel_cost": cost.travel,
        "compensation": cost.compensation,
        "bank_cost": cost.banks,
        "vehicles": solution.fleet_size,
        "flexible_picked_up": len(picked_up.intersection(flexible)),
        "flexible_self_delivering": len({drop.resident for drop in solution.self_deliveries}.intersection(flexible)),
        "unserved": len(solution.unserved),
        "skipped": None if solution.skipped is None else len(solution.skipped),
        "dump_cost": cost.dumps,
        "skip_cost": cost.skipped,
        "balance_cost": cost.balance,
        "co2_cost": cost.co2,
        "co2": solution.co2,
        "operating_cost": None if solution.co2 is None else cost.total - (cost.co2 or 0),
    }
    return {name: value for name, value in measures.items() if value is not None}


def tabulate(headings: Sequence[Heading], runs: Sequence[Run]) -> list[Row]:
    """`runs` are in the order of `Study.runs`: every scenario with the first seed, then with the next."""
    rows = [_row(heading, runs[position :: len(headings)]) for position, heading in enumerate(headings)]
    base, co2_priced = rows[0].total, any(row.co2_cost for row in rows)
    for row in rows:
        if not co2_priced:
            row.co2 = row.operating_cost = None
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
        **{name: Spread.of([measures[name] for measures in completed]) for name in next(iter(completed), ())},
    )

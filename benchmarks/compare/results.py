"""The record of one run, and the CSV files that runs are kept in."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import mean

from pydantic import BaseModel, ValidationError

from benchmarks.common import gap, rows_in, write_csv

PRODUCT = "wastebank"
BASELINE = "baseline"
"""The product, from another checkout."""
CURVE_POINTS = 20


class Run(BaseModel):
    instance: str
    half: str
    solver: str
    seed: int
    cost: float = math.nan
    reference: float = math.nan
    proven: bool = False
    vehicles: int = 0
    reference_vehicles: int | None = None
    seconds: float
    moves: int | None = None
    fault: str | None = None
    """Why the run does not count: it has no plan, breaks a rule or leaves somebody unserved."""
    remark: str | None = None
    began: str
    curve: str = ""
    """The best cost after each twentieth of the time limit."""

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance, self.solver, self.seed

    @property
    def gap(self) -> float:
        return gap(self.cost, self.reference)


ByInstance = dict[str, list[Run]]


def by_instance(runs: Iterable[Run], solver: str) -> ByInstance:
    """The runs that count. Of a solver that ran with several settings, each instance takes the best."""
    settings: dict[str, ByInstance] = {}
    for run in runs:
        if run.solver.partition("-")[0] == solver and not run.fault:
            settings.setdefault(run.instance, {}).setdefault(run.solver, []).append(run)
    return {instance: min(each.values(), key=cost_of) for instance, each in settings.items()}


def cost_of(runs: list[Run]) -> float:
    return mean(run.cost for run in runs)


def gap_of(runs: list[Run]) -> float:
    return gap(cost_of(runs), runs[0].reference)


def excess_over(ours: ByInstance, theirs: ByInstance) -> list[float]:
    """In per cent, on each instance that both have."""
    return [gap(cost_of(ours[instance]), cost_of(theirs[instance])) for instance in ours if instance in theirs]


def read_runs(path: Path) -> list[Run]:
    rows = rows_in(path) if path.exists() else []
    try:
        return [Run.model_validate({name: cell for name, cell in row.items() if cell}) for row in rows]
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"{path} has a row that is not a run: {first['loc'][0]}: {first['msg']}") from error


def keep(path: Path, run: Run) -> None:
    """It supersedes an earlier run of the same instance, solver and seed."""
    runs = {each.key: each for each in [*read_runs(path), run]}
    rows = ([_cell(value) for _, value in runs[key]] for key in sorted(runs))
    write_csv(path, list(Run.model_fields), rows)


def _cell(value: object) -> object:
    return None if isinstance(value, float) and math.isnan(value) else value

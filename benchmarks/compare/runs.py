"""One timed and checked run of one solver, and the file that runs are kept in."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pydantic import BaseModel, ValidationError

from benchmarks.common import checker_fault, with_options
from benchmarks.compare.pyvrp_search import Search
from benchmarks.suites import SUITES, Case
from solver.evaluator import BrokenPlanError, Evaluator
from solver.model import Instance
from solver.problem import Problem
from solver.problem.plan import Plan
from solver.solution import Solution
from solver.solve import solve

PRODUCT = "wastebank"
Key = tuple[str, str, str, int, float]
_OnCost = Callable[[float], None]


class Run(BaseModel):
    suite: str
    case: str
    solver: str
    seed: int
    limit: float
    reference: float | None
    reference_vehicles: int | None
    seconds: float
    fault: str | None
    """Why the run does not count: it has no plan, breaks a rule or leaves somebody unserved."""
    cost: float
    vehicles: int
    iterations: int | None
    trace: list[tuple[float, float]]
    """Seconds and cost of each new best that serves everybody."""

    @property
    def key(self) -> Key:
        return self.suite, self.case, self.solver, self.seed, self.limit


@dataclass(frozen=True)
class Task:
    suite: str
    case: Case
    solver: str
    seed: int
    limit: float

    @property
    def key(self) -> Key:
        return self.suite, self.case.name, self.solver, self.seed, self.limit

    @property
    def threads(self) -> int:
        return SUITES[self.suite].threads


class _NoPlanError(Exception):
    pass


def _product(instance: Instance, _deadline: float, on_cost: _OnCost) -> Solution:
    return solve(instance, on_best=lambda best: None if best.unserved else on_cost(best.cost.total))


def _pyvrp(method: Callable[[Search], Plan | None], instance: Instance, deadline: float, on_cost: _OnCost) -> Solution:
    plan = method(Search(Problem.of(instance), instance.options.seed, deadline, on_cost))
    if plan is None:
        raise _NoPlanError("It found no feasible plan.")
    return Evaluator(instance).solution(plan)


SOLVERS: dict[str, Callable[[Instance, float, _OnCost], Solution]] = {
    PRODUCT: _product,
    "pyvrp": partial(_pyvrp, Search.tuned),
    "pyvrp-default": partial(_pyvrp, Search.plain),
}


def perform(task: Task, checker: Path) -> Run:
    """Either solver's clock starts with the parsed instance, and so covers its tables and its first plan."""
    instance = with_options(task.case.instance, task.limit, task.seed, task.threads)
    trace: list[tuple[float, float]] = []

    def on_cost(cost: float) -> None:
        if not trace or cost < trace[-1][1]:
            trace.append((round(time.monotonic() - began, 3), cost))

    solution, fault, began = None, None, time.monotonic()
    try:
        solution = SOLVERS[task.solver](instance, began + task.limit, on_cost)
    except (BrokenPlanError, _NoPlanError) as error:
        fault = str(error)
    seconds = time.monotonic() - began
    return Run(
        suite=task.suite,
        case=task.case.name,
        solver=task.solver,
        seed=task.seed,
        limit=task.limit,
        reference=task.case.reference,
        reference_vehicles=task.case.reference_vehicles,
        seconds=seconds,
        fault=_fault(instance, solution, checker) if solution else fault,
        cost=solution.cost.total if solution else 0,
        vehicles=len(solution.routes) if solution else 0,
        iterations=solution.iterations if solution else None,
        trace=trace,
    )


def _fault(instance: Instance, solution: Solution, checker: Path) -> str | None:
    if solution.unserved:
        return f"It leaves {len(solution.unserved)} unserved."
    return checker_fault(checker, instance.model_dump_json(exclude_defaults=True), solution.model_dump_json())


def append_run(path: Path, run: Run) -> None:
    with path.open("a", encoding="utf-8") as file:
        file.write(run.model_dump_json() + "\n")


def read_runs(path: Path) -> list[Run]:
    """A run that was repeated counts once, by its last result."""
    runs = {}
    for number, line in enumerate(path.read_bytes().splitlines(), 1):
        try:
            if line.strip():
                run = Run.model_validate_json(line)
                runs[run.key] = run
        except ValidationError as error:
            raise ValueError(f"line {number} of {path} is not a run: {error.errors()[0]['msg']}") from error
    return list(runs.values())

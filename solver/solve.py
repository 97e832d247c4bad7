"""Solves an instance. This module only wires the parts together, and importing it does not import numba."""

import importlib
import math
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Literal, get_args

from solver.evaluator import BrokenPlanError, Evaluator
from solver.model import AlgorithmName, Instance, Options
from solver.model.gc_pause import gc_paused
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome
from solver.problem.plan import Plan
from solver.replan import revision_of
from solver.roads import Roads, survey
from solver.solution import Solution
from solver.synthetic import door_to_door, generate
from solver.validation import parse_instance, warnings_for
from solver.wiring.algorithms import algorithm
from solver.wiring.publisher import Publisher
from solver.wiring.quality import Quality

Phase = Literal["roads", "search"]

_SEARCH_SHARE = 0.5
"""Of the time limit, the search keeps at least this much, however long the roads take."""


def solve(
    instance: Instance,
    *,
    on_best: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    start: Solution | None = None,
    elapsed: float = 0.0,
    iterations: int = 0,
    on_iterations: Callable[[int], None] | None = None,
    roads: Roads | None = None,
    on_phase: Callable[[Phase, float], None] = lambda phase, share: None,
) -> Solution:
    """The best solution found within the instance's limits. It has passed the evaluator.

    `on_best` gets ever better solutions, a few a second at most. `should_stop` is asked many times a second. `start`
    is a solution of this same instance to go on from, and `elapsed` and `iterations` are how much of the two limits
    is already spent on it; a `start` that breaks a rule is set aside with a warning. `on_iterations` is told the
    count as it grows. `roads` is needed for `metric: road`, and `on_phase` is then told how far they are prepared.
    """
    seconds = instance.options.seconds
    budget = Budget(deadline=math.inf if seconds is None else time.monotonic() + seconds - elapsed)
    search_seconds = _SEARCH_SHARE * budget.seconds_left
    surveyed = survey(instance, roads, should_stop, partial(on_phase, "roads"))
    if instance.metric == "road":
        budget.deadline = max(budget.deadline, time.monotonic() + search_seconds)
        on_phase("search", 0)
    until_first_plan = ExitStack()

    def labelled(solution: Solution) -> Solution:
        return solution.model_copy(
            update={"warnings": warnings + solution.warnings, "iterations": iterations + budget.iterations}
        )

    def stopped() -> bool:
        if on_iterations:
            on_iterations(iterations + budget.iterations)
        return bool(should_stop and should_stop())

    def show(best: Solution) -> None:
        if on_best:
            on_best(surveyed.annotate(labelled(best)))
        until_first_plan.close()

    with until_first_plan:
        until_first_plan.enter_context(gc_paused())
        revision = revision_of(surveyed.instance)
        evaluator = Evaluator(surveyed.instance, revision)
        warnings = warnings_for(instance)
        publisher = Publisher(evaluator, budget, show)
        start_plan = _resume(start, evaluator, publisher, warnings) if start else None
        if revision:
            publisher.offer(lambda: revision.fallback)
        problem = Problem.of(surveyed.instance, revision.commitments if revision else None, start_plan)
        quality = Quality(problem, evaluator, budget)
        outcome = _search(problem, _rest_of(instance.options, iterations), publisher, quality, budget, stopped)
    if publisher.rejection:
        warnings.append(f"A plan from the search was set aside; please report this. {publisher.rejection}.")
        outcome = Outcome("converged" if outcome.stop_reason == "proven_optimal" else outcome.stop_reason)
    if publisher.best is None:
        publisher.offer(Plan)
    assert publisher.best is not None, "the plan that serves nobody is always valid"
    best = publisher.best

    def finished(solution: Solution) -> Solution:
        return labelled(quality.certify(solution, outcome))

    return surveyed.with_geometry(
        finished(best), lambda exact: finished(_timed_again(best, exact, shown=on_best is not None))
    )


def warm_up(*algorithms: AlgorithmName) -> None:
    """Compiles or loads the kernels and libraries of these algorithms, or of all, so that no time limit pays for it.

    It leaves no thread behind, so the process may fork afterwards.
    """
    import highspy

    threads = set(threading.enumerate())
    for name in algorithms or get_args(AlgorithmName):
        solve(parse_instance(generate.city(8, 2) | {"options": {"algorithm": name, "max_iterations": 200}}))
    if "anneal" in (algorithms or ["anneal"]):  # Long routes have kernels of their own.
        solve(parse_instance(door_to_door.day(200) | {"options": {"max_iterations": 1000}}))
    importlib.import_module("scipy.spatial")
    for straggler in set(threading.enumerate()) - threads:
        straggler.join(timeout=5)
    highspy.Highs.resetGlobalScheduler(True)


def _resume(start: Solution, evaluator: Evaluator, publisher: Publisher, warnings: list[str]) -> Plan | None:
    try:
        plan = evaluator.plan(start)
        publisher.offer(lambda: plan)
    except KeyError as error:
        warnings.append(f"The starting solution was set aside. It names {error}, which the instance does not have.")
    except BrokenPlanError as error:
        warnings.append(f"The starting solution was set aside. {error}.")
    else:
        return plan
    return None


def _timed_again(solution: Solution, instance: Instance, shown: bool) -> Solution:
    """The same plan on the true road legs, unless it breaks a rule there, or is worse than what was shown."""
    evaluator = Evaluator(instance, revision_of(instance))
    again, violations = evaluator.judge(evaluator.plan(solution))
    return solution if violations or (shown and again.rank > solution.rank) else again


def _rest_of(options: Options, iterations: int) -> Options:
    if options.max_iterations is None:
        return options
    return options.model_copy(update={"max_iterations": max(1, options.max_iterations - iterations)})


def _search(
    problem: Problem,
    options: Options,
    publisher: Publisher,
    quality: Quality,
    budget: Budget,
    should_stop: Callable[[], bool],
) -> Outcome:
    if quality.nothing_to_decide():
        return Outcome("nothing_to_decide")

    def cancelled() -> bool:
        publisher.poll()
        return should_stop() or quality.meets_bound(publisher.best)

    budget.cancelled = cancelled
    outcome = algorithm(options.algorithm)(problem, options, publisher.report, budget)
    publisher.flush()
    if outcome.stop_reason == "cancelled" and quality.meets_bound(publisher.best):
        return Outcome("proven_optimal")
    return outcome

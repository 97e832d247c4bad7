"""From a valid plan to a proof: first that no plan serves more residents, then that none of those costs less."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

import numpy as np

from solver.exact.bounds import lower_bounds
from solver.exact.child import branch_and_cut_apart
from solver.exact.enumeration import enumerate_tours
from solver.exact.flow import Flow
from solver.exact.formulation import Formulation
from solver.exact.goal import Generate, Goal
from solver.exact.master import Frame
from solver.exact.network import Networks
from solver.exact.partition import Partition
from solver.exact.program import Program, Watcher, branch_and_cut
from solver.exact.relaxation import relax
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.geography import Floats, Ints
from solver.problem.plan import Plan

_POLL_SECONDS = 0.02
_FIRST_COLUMNS = 400
_CELLS_IN_PROCESS = 8_000
"""A larger program is worth the start of a process that can be killed."""
_SCALE = 1e4
"""What the starting plan costs in the program, so that HiGHS's tolerances mean the same in any currency."""
_TOLERANCE = 1e-5
_GRAIN = 1e-6
_LONG_TOUR = 25

Stopped = Callable[[], bool]


@dataclass(frozen=True)
class Limits:
    """Bounds on work, not on time: within them, a run repeats exactly."""

    labels: int
    """Partial tours, in listing all tours."""
    columns: float = math.inf
    """Tours given to HiGHS at once."""
    nodes: int = 2**31 - 1
    """Of branch and bound."""
    persist: bool = True
    """Whether to go on for a bound once the tours turn out too many to list."""


@dataclass(frozen=True, order=True)
class _Rank:
    unserved: int
    cost: float


class Prover:
    """Its public attributes can be read at any time, and are true whenever it is stopped."""

    def __init__(self, problem: Problem, start: Plan, limits: Limits, generate: Generate | None = None) -> None:
        self.best = start
        self.bound: float | None = None
        """On the cost of every plan that serves at least as many residents as `best`."""
        self.proven = False
        self.nodes = 0
        self._problem, self._limits, self._generate, self._over = problem, limits, generate, threading.Event()

    def run(self, budget: Budget, on_best: Callable[[Plan], None] = lambda _: None) -> None:
        """Works in a thread of its own, so that this one can always answer the budget."""
        pool, shown = ThreadPoolExecutor(1, thread_name_prefix="exact"), self.best
        work = pool.submit(self._prove, budget)
        try:
            while True:
                ended = bool(wait([work], _POLL_SECONDS).done) or budget.stop_reason() is not None
                if self.best is not shown:
                    on_best(shown := self.best)
                if ended:
                    break
        finally:
            self._over.set()
            pool.shutdown(wait=False)
        if work.done():
            work.result()

    def _prove(self, budget: Budget) -> None:
        self._networks = Networks(self._problem)
        self._rank = self._rank_of(self.best)
        if math.isinf(self._rank.cost):
            self.best, self._rank = Plan(), self._rank_of(Plan())
        if self._rank == _Rank(0, 0.0):
            self.bound, self.proven = 0.0, True
            return
        listed = enumerate_tours(self._networks, self._limits.labels, self._over.is_set)
        if listed is None and (not self._limits.persist or self._over.is_set()):
            return
        self._whole = Frame(self._networks) if listed is None else Partition(self._networks, listed)
        self._hopeless = self._whole.hopeless()
        counted = self._serve_most(self._half_of(budget))
        if not counted and self._limits.persist:
            # That may never be settled, and a time-out should still have a bound to show.
            cheapest = self._cost_least(self._half_of(budget)) and self.best
            counted = self._serve_most(self._over.is_set)
            if not counted and cheapest is self.best:
                return
        self.proven = (counted or self._limits.persist) and self._cost_least(self._over.is_set) and counted

    def _half_of(self, budget: Budget) -> Stopped:
        deadline = time.monotonic() + budget.seconds_left / 2
        return lambda: self._over.is_set() or time.monotonic() > deadline

    def _serve_most(self, stopped: Stopped) -> bool:
        def program(model: Formulation) -> Program:
            return model.program.counting(model.unserved)

        goal = Goal(program, 0, lambda: self._rank.unserved, 1 - _TOLERANCE, lambda _: None, stopped)
        return self._rank.unserved == len(self._hopeless) or self._reach(goal)

    def _cost_least(self, stopped: Stopped) -> bool:
        scale, unserved = _SCALE / (self._rank.cost or 1), self._rank.unserved
        cheap = lower_bounds(self._problem, self._hopeless) if len(self._hopeless) == unserved else None

        def program(model: Formulation) -> Program:
            # Where vehicles are dear, most of a relaxation's gap is the part of a vehicle that it does not pay for.
            serving = model.program.bounding(model.unserved, 0, unserved)
            relaxed = relax(serving.counting(model.vehicles), model.priced, model.encode(self.best), stopped)
            fewest = max(math.ceil(relaxed.bound - _TOLERANCE), cheap.vehicles if cheap else 0)
            return replace(serving, cost=serving.cost * scale).bounding(
                model.vehicles, fewest, self._problem.resident_count
            )

        def raise_bound(value: float) -> None:
            self.bound = min(max(self.bound or 0.0, value / scale), self._rank.cost)

        return self._reach(Goal(program, scale, lambda: self._rank.cost * scale, _TOLERANCE, raise_bound, stopped))

    def _reach(self, goal: Goal) -> bool:
        """With all tours if they are listed; else with those that column generation finds; else with legs."""
        if not isinstance(self._whole, Frame):
            return self._minimise(self._whole, goal.program(self._whole), goal)
        if self._generate and self._suits_generation():
            for pool in self._generate(self._whole, goal, lambda: self.best):
                model = Partition(self._networks, pool.listed)
                if self._minimise(model, goal.program(model), goal, pool.floor):
                    return True
                if self.nodes >= self._limits.nodes:
                    return False
        if goal.stopped() or not Flow.fits(self._networks):
            return False
        compact = Flow(self._networks)
        return self._minimise(compact, goal.program(compact), goal)

    def _suits_generation(self) -> bool:
        """Labels multiply with the length of a tour, so a few long ones are left to the compact model."""
        networks, tours = self._networks, self.best.tours
        long = sum(len(tour.stops) for tour in tours) > _LONG_TOUR * len(tours)
        return bool(networks.each and len(networks.residents)) and not (long and Flow.fits(networks))

    def _minimise(self, model: Formulation, program: Program, goal: Goal, ceiling: float = math.inf) -> bool:
        """Whether it has reached the goal. A plan that the model lacks has an objective of at least `ceiling`.

        HiGHS gets only the tours whose reduced cost leaves them a chance, and first only the likeliest of those.
        """
        relaxed, size = relax(program, model.priced, model.encode(self.best), goal.stopped), _FIRST_COLUMNS
        goal.on_bound(min(relaxed.bound, ceiling))
        extra = np.maximum(relaxed.reduced_costs[model.priced], 0) // _GRAIN * _GRAIN
        # In counting the unserved most tours tie, and an even draw from them fits together better than the first do.
        order = np.lexsort((np.random.default_rng(0).random(len(extra)), extra))
        likeliest, floors = model.priced[order], np.append(relaxed.bound + extra[order], np.inf)
        settled = relaxed.bound
        while True:
            start = model.encode(self.best)
            self._offer(model, start)
            target = float(program.cost @ start) - goal.step
            if min(target, ceiling) < settled:
                return target < ceiling
            count = min(int(np.searchsorted(floors, min(target, ceiling), side="right")), size)
            if goal.stopped() or count > self._limits.columns:
                return False
            kept = np.ones(len(start), dtype=np.bool_)
            kept[likeliest[count:]] = start[likeliest[count:]] > 0
            if not self._branch(model, program, np.flatnonzero(kept), start, min(floors[count], ceiling), goal):
                return False
            settled, size = floors[count], 4 * size

    def _branch(
        self, model: Formulation, program: Program, columns: Ints, start: Floats, floor: float, goal: Goal
    ) -> bool:
        """Whether it has solved the program over `columns`. A solution with any other costs at least `floor`."""

        def offer(values: Floats) -> bool:
            whole = np.zeros(len(start))
            whole[columns] = values
            return self._offer(model, whole)

        program = program.only(columns)
        watcher = Watcher(offer, lambda bound: goal.on_bound(min(bound, floor)), goal.stopped)
        search = branch_and_cut_apart if program.matrix.nnz > _CELLS_IN_PROCESS else branch_and_cut
        while self.nodes < self._limits.nodes:
            optimum, nodes = search(program, start[columns], self._limits.nodes - self.nodes, watcher)
            self.nodes += nodes
            if optimum is None or offer(optimum):
                return optimum is not None
            program = program.forbidding(optimum)
        return False

    def _offer(self, model: Formulation, values: Floats) -> bool:
        """Keeps the solution if it is the best yet. False if it is valid only within HiGHS's tolerances."""
        plan = model.decode(values)
        rank = self._rank_of(plan)
        valid = math.isfinite(rank.cost) and rank.unserved == round(values[model.unserved])
        if valid and replace(rank, cost=rank.cost * (1 + 1e-12)) < self._rank and not self._over.is_set():
            self.best, self._rank = plan, rank
        return valid

    def _rank_of(self, plan: Plan) -> _Rank:
        served = len(plan.drop_offs) + sum(len(tour.stops) for tour in plan.tours)
        return _Rank(self._problem.resident_count - served, self._networks.cost(plan))

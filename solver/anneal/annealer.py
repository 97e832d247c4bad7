"""One thread's annealer: the kernels' memory, and the calls that work on it."""

import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np

from solver.anneal.kernels import loop, records, transfer
from solver.anneal.kernels.records import SETTLED, SLACK, Array, Record
from solver.anneal.parts import Part, whole
from solver.anneal.pooled_routes import PooledRoutes
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.memory import new_pool, new_run, new_sets, new_states
from solver.anneal.setup.scales import Scales
from solver.anneal.solution_arrays import SolutionArrays

_LINKS = 11
"""How many picked-up links on either side an insertion looks at."""
_TOLERATED = 0.3
"""How many routes or banks should break each soft rule, on average."""
_FOCUS, _FOCUS_ROUTES = 0.25, 60
"""In a plan of more routes, an invalid one gets as many moves as it would among that many."""
_MOST_SOFT_ROUTES = 100
_MULTIPLIER = 0.1, 0.05
_REPAIR_MULTIPLIER = 0.05, 0.02
"""Growth and decay, each period."""
_REPAIR_WEIGHT = 300
"""The most that a weight may be while repairing, in multiples of its first value."""
_COLLECT_BELOW = 0.5
"""Routes are collected for recombination below this heat."""
_MOST_COLLECTED = 2000


class Annealer:
    def __init__(self, layout: Layout, scales: Scales, seed: int, number: int) -> None:
        self.layout, self.scales, self.city = layout, scales, layout.city
        self.number, self.random = number, np.random.default_rng([seed % 2**64, number])
        self.collects = False
        """Whether it keeps the routes that it passes through while it is cool."""
        self.iterations, self._seconds = 0, 0.0
        self.part = whole(layout, SolutionArrays.of(layout, {}, {}))
        self.states, self._run, self._sets = new_states(layout), new_run(self.city), new_sets(self.city)
        self._pool, self._collected, self._pickups = new_pool(self.city), PooledRoutes(), 0
        self._control = self._run.control
        self._control.random, self._control.tolerated = self.random.integers(2**63), _TOLERATED
        self._control.multiplier_growth, self._control.multiplier_decay = _MULTIPLIER
        self._weights = [self._control.load, self._control.time, self._control.bank]
        self._first_weights = scales.step / np.array([scales.amount, scales.minutes, scales.amount])
        for weight, first, least in zip(self._weights, self._first_weights, scales.least_weights, strict=True):
            weight.value, weight.least, weight.most = first + least, least, 10 * scales.unassigned_price / SLACK
        self._run.unassigned_price[:] = scales.unassigned_price

    @property
    def current(self) -> Record:
        """The current plan's totals."""
        return self.states.current.totals

    @property
    def best_rank(self) -> tuple[float, float]:
        totals = self.states.best.totals
        return (int(totals.unassigned), float(totals.cost)) if totals.cost < records.FAR else (math.inf, math.inf)

    @property
    def speed(self) -> float:
        """Iterations a second so far; at first, a guess."""
        return (self.iterations + 100) / (self._seconds + 0.001)

    def load(self, part: Part) -> None:
        """Makes the part's solution the current plan, and forgets the best."""
        city, run, trial, solution = self.city, self._run, self.states.trial, part.solution
        self.part = part
        self._pickups = int(
            np.count_nonzero(city.sites.may_pick_up[: len(solution.route_of)] & (solution.route_of != SETTLED))
        )
        run.routes.barred = ~part.routes | (city.vehicles.bank == part.closed_bank)
        run.banks.barred = np.arange(len(city.banks)) == part.closed_bank
        run.banks.reserved, run.banks.held_open = part.reserved, part.held_open
        run.routes.multiplier = run.banks.multiplier = 1
        for column in records.TOTALS.names or ():
            trial.totals[column] = 0
        trial.routes[:] = trial.banks[:] = 0
        transfer.read_plan(
            city, self.states, run, self._sets, self._pool, solution.stops, solution.bounds, solution.route_of
        )
        spare_routes = len(city.vehicles) if part.spare_routes is None else part.spare_routes
        self._control.min_routes, self._control.max_routes = 0, self.current.routes + spare_routes

    def keep_routes(self) -> None:
        """Until the next `load`, allows no fewer routes than now. Under low weights, losing one would seem to pay."""
        self._control.min_routes = self.current.routes

    def checked(self, solution: SolutionArrays) -> SolutionArrays:
        """Loads a whole solution, and returns it with its cost if it is valid."""
        self.load(whole(self.layout, solution))
        return self.best()

    def serve(self, residents: Array) -> None:
        """Serves these unassigned residents in order, each in the cheapest way, be it one that breaks a soft rule."""
        self._control.links = self.city.links.shape[1]
        loop.serve(self.city, self.states, self._run, self._sets, residents)

    def serve_unassigned(self) -> None:
        self.serve(self.random.permutation(np.flatnonzero(self.part.solution.is_unassigned)))

    def step(self, iterations: int, heat: float, *, until_valid: bool = False) -> None:
        """`heat` is the temperature in multiples of `Scales.step`."""
        links = _LINKS * self._pickups // max(self.current.picked_up, 1)
        self._control.links, self._control.temperature = min(links, self.city.links.shape[1]), heat * self.scales.step
        self._control.collecting = self.collects and heat < _COLLECT_BELOW
        self._control.focus = max(_FOCUS, 1 - _FOCUS_ROUTES / max(self.current.routes, 1))
        began = time.monotonic()
        self.iterations += loop.anneal(
            self.city, self.states, self._run, self._sets, self._pool, iterations, until_valid
        )
        self._seconds += time.monotonic() - began
        self._control.collecting, size = False, self._pool.size
        if 2 * size.routes > len(self._pool.routes) or 2 * size.stops > len(self._pool.stops):
            self._collected = self.collected(_MOST_COLLECTED)

    @contextmanager
    def strictly(self, tilt: float = 0.0) -> Iterator[None]:
        """With weights so high that no rule is broken. With a `tilt`, the demanding are the first to be left out."""
        scales, demand = self.scales, self.scales.demand(self.layout.problem)
        self._run.unassigned_price[:] = scales.unassigned_price - np.minimum(
            tilt * scales.step * demand, scales.unassigned_price / 4
        )
        highest = [weight.most for weight in self._weights]
        with self._weights_between(highest, highest):
            yield
        self._run.unassigned_price[:] = scales.unassigned_price

    def rules_for(self, best: SolutionArrays, part: Part) -> AbstractContextManager[None]:
        """Soft rules where they work, and else strict ones.

        Among very many routes, some would always be invalid. While some residents find no room, breaking a rule would
        always look cheaper than leaving them out.
        """
        strict = best.is_valid and (best.unassigned > 0 or len(part.solution.used) > _MOST_SOFT_ROUTES)
        return self.strictly() if strict else nullcontext()

    @contextmanager
    def repairing(self, haste: float) -> Iterator[None]:
        """With weights that stay moderate, so that a violation can wander until it meets room. `haste` drives it on."""
        self._control.multiplier_growth, self._control.multiplier_decay = np.multiply(haste, _REPAIR_MULTIPLIER)
        with self._weights_between(self._first_weights / 100, self._first_weights * _REPAIR_WEIGHT):
            yield
        self._control.multiplier_growth, self._control.multiplier_decay = _MULTIPLIER

    @contextmanager
    def _weights_between(self, least: Array, most: Array) -> Iterator[None]:
        """Like any change of weights, this holds from the next `load`."""
        usual = [(weight.value, weight.least, weight.most) for weight in self._weights]
        for weight, low, high in zip(self._weights, least, most, strict=True):
            weight.value, weight.least, weight.most = np.clip(weight.value, low, high), low, high
        yield
        for weight, figures in zip(self._weights, usual, strict=True):
            weight.value, weight.least, weight.most = figures

    def violation(self) -> float:
        """How far the current plan is from serving everybody validly, in about as many stops."""
        routes, overflow = self.states.current.routes, self.states.current.banks.load - self.city.banks.capacity
        amount = routes.overload.sum() + overflow.clip(0).sum()
        return float(
            amount / self.scales.amount + routes.lateness.sum() / self.scales.minutes + self.current.unassigned
        )

    def collected(self, count: int) -> PooledRoutes:
        """The best of the routes collected since the last call."""
        columns, self._collected = self._collected + PooledRoutes.drained_from(self._pool, count), PooledRoutes()
        return columns.in_best_company(count)

    def routes_of(self, solution: SolutionArrays) -> PooledRoutes:
        self._collected = self.collected(_MOST_COLLECTED)
        self._control.collecting = True
        self.load(whole(self.layout, solution))
        self._control.collecting = False
        return PooledRoutes.drained_from(self._pool, len(self.city.vehicles))

    def best(self) -> SolutionArrays:
        """The best valid plan since `load`, or else the current one."""
        cost = self.best_rank[1]
        return self._solution(self.states.best if cost < math.inf else self.states.current, cost)

    def latest(self) -> SolutionArrays:
        return self._solution(self.states.current, math.inf)

    def _solution(self, state: records.State, cost: float) -> SolutionArrays:
        residents = self.city.facts.residents
        stops, bounds = np.empty(2 * residents, np.int32), np.zeros(len(self.city.vehicles) + 1, np.int64)
        transfer.write_routes(self.city, state, stops, bounds)
        return SolutionArrays(stops[: bounds[-1]], bounds, state.nodes.route[:residents].copy(), cost)

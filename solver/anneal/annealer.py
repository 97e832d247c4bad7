"""One thread's annealer: the kernels' memory, and the calls that work on it."""

import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from solver.anneal.contenders import contenders
from solver.anneal.kernels import ties, transfer
from solver.anneal.kernels.loop import serve_and_anneal
from solver.anneal.kernels.records import FAR, SLACK, Control, State, Totals
from solver.anneal.kernels.references import by_reference
from solver.anneal.kernels.structs import Floats, Integers, record
from solver.anneal.parts import Part, whole
from solver.anneal.pooled_routes import PooledRoutes
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.memory import new_pool, new_run, new_sets, new_states
from solver.anneal.setup.scales import Scales
from solver.anneal.solution_arrays import SolutionArrays

_NOBODY = np.zeros(0, np.int64)
_LINKS = 7
"""How many picked-up links on either side an insertion looks at first."""
_TOLERATED = 0.3
"""How many routes or sites should break each soft rule, on average."""
_FOCUS, _FOCUS_ROUTES = 0.25, 60
"""In a plan of more routes, an invalid one gets as many moves as it would among that many."""
_MOST_SOFT_ROUTES, _MOST_SOFT_STOPS = 100, 75
_MULTIPLIER = 0.1, 0.05
_REPAIR_MULTIPLIER = 0.05, 0.02
"""Growth and decay, each period."""
_REPAIR_WEIGHT = 300
"""The most that a weight may be while repairing, in multiples of its first value."""
_ASTRAY, _ASTRAY_STEPS = 1.5, 4
"""In temperatures times the root of the number of stops, and in steps."""
_COLLECT_BELOW = 0.5
"""Routes are collected for recombination below this heat."""
_MOST_COLLECTED = 2000
_ROUTE_LENGTHS = 10, 20, 35, 100, 200
_MEAN_REMOVED, _ELSEWHERE = (9.5, 12, 16, 16, 14), (0, 0.25, 0.25, 0.25, 0)
"""On routes of those lengths, a ruin removes about so many stops, and so often more in a second place.

Where vehicles are not plain, an insertion is so dear that the smallest ruins pay best.
"""
_LONGEST_STRING, _LONGEST_IF_TIMED = 6.5, 9
_ENDS_SHARE, _FEW_ROUTES, _FEW_STOPS = 0.5, 6, 300
"""Looks beyond a stop's neighbours are rarer in proportion with more routes in a fleet, or more stops, than these."""


@dataclass
class Thread:
    """What the annealers that one thread runs on different layouts have in common."""

    number: int
    random: np.random.Generator = field(repr=False)
    iterations: int = 0


@dataclass
class _Timer:
    moves: int = 100
    seconds: float = 0.001


class Annealer:
    def __init__(self, layout: Layout, scales: Scales, thread: Thread, control: Control | None = None) -> None:
        self.layout, self.scales, self.city = layout, scales, layout.city
        self.thread, self.random = thread, thread.random
        self._first_weights = scales.step / np.array([scales.amount, scales.minutes, scales.amount])
        self.control = self._new_control() if control is None else control
        self._weights = [self.control.load, self.control.time, self.control.site]
        self.states = new_states(layout.blank)
        self._run, self._sets = new_run(self.city, self.control), new_sets(self.city)
        self._memory = layout.for_kernels, by_reference(self.states), by_reference(self._run), by_reference(self._sets)
        self._collected, self._pickups, self._timer = PooledRoutes(), 0, _Timer()
        self._run.unassigned_price[:] = scales.unassigned_price
        self.collect(False)
        self.part: Part

    def _new_control(self) -> Control:
        control, scales = record(Control), self.scales
        control.random, control.tolerated = np.uint64(self.random.integers(2**63)), _TOLERATED
        control.multiplier_growth, control.multiplier_decay = _MULTIPLIER
        weights = control.load, control.time, control.site
        for weight, first, least in zip(weights, self._first_weights, scales.least_weights, strict=True):
            weight.value, weight.least, weight.most = first + least, least, 10 * scales.unassigned_price / SLACK
        return control

    def on(self, layout: Layout) -> "Annealer":
        """For a contraction of its layout. The two share their penalties and the measure of their speed."""
        inner = Annealer(layout, self.scales, self.thread, self.control)
        inner._timer = self._timer
        return inner

    @cached_property
    def turns(self) -> Floats:
        """For each resident, how often their district has been annealed, plus a random fraction."""
        return self.random.random(len(self.layout.free))

    def collect(self, collects: bool) -> None:
        """Whether to keep the routes that it passes through while it is cool."""
        self._collects, self._pool = collects, new_pool(self.city, collects)
        self._pool_for_kernels = by_reference(self._pool)

    @property
    def iterations(self) -> int:
        return self.thread.iterations

    @property
    def current(self) -> Totals:
        return self.states.current.totals[0]

    @property
    def best_rank(self) -> tuple[float, float]:
        totals = self.states.best.totals[0]
        return (int(totals.unassigned), float(totals.cost)) if totals.cost < FAR else (math.inf, math.inf)

    @property
    def speed(self) -> float:
        """Iterations a second so far; at first, a guess."""
        return self._timer.moves / self._timer.seconds

    def load(self, part: Part) -> None:
        """Makes the part's solution the current plan, and forgets the best."""
        city, run, trial, solution = self.city, self._run, self.states.trial, part.solution
        self.part = part
        self._fit_moves_to(solution)
        self._pickups = int(np.count_nonzero(city.stops.may_pick_up & solution.is_open)) * city.facts.days
        run.routes.barred = ~part.routes | (city.vehicles.bank == part.closed_site)
        run.intakes.barred = np.arange(len(run.intakes)) % len(city.sites) == part.closed_site
        run.routes.multiplier = run.intakes.multiplier = 1
        self._sets.multiplied[0] = 0
        trial.totals[:] = trial.routes[:] = trial.overflows[:] = 0
        trial.received[:], trial.users[:] = part.reserved, part.held_open
        trial.totals[0].cost = (
            city.sites.opening_cost @ part.held_open + city.facts.longest_price * city.facts.longest_settled
        )
        transfer.read_plan(*self._memory, self._pool_for_kernels, solution.calls, solution.bounds, solution.route_of)
        self.control.refits = city.facts.mixed_fleet and contenders(city, self.states.current).sum() > 1
        spare_routes = len(city.vehicles) if part.spare_routes is None else part.spare_routes
        self.control.min_routes, self.control.max_routes = 0, self.current.routes + spare_routes

    def _fit_moves_to(self, solution: SolutionArrays) -> None:
        control, routes = self.control, solution.used
        in_a_fleet = len(routes) / max(len(np.unique(self.city.vehicles.fleet[routes])), 1)
        control.ends_share = _ENDS_SHARE * _FEW_ROUTES / max(in_a_fleet, _FEW_ROUTES)
        control.far_share = _FEW_STOPS / max(solution.size / self.city.facts.days, _FEW_STOPS)
        length = solution.route_length if self.city.vehicles.plain[routes].all() else 0
        control.mean_removed = float(np.interp(length, _ROUTE_LENGTHS, _MEAN_REMOVED))
        control.elsewhere_share = float(np.interp(length, _ROUTE_LENGTHS, _ELSEWHERE))
        control.longest_string = _LONGEST_IF_TIMED if self.city.facts.timed else _LONGEST_STRING

    def keep_routes(self) -> None:
        """Until the next `load`, allows no fewer routes than now. Under low weights, losing one would seem to pay."""
        self.control.min_routes = self.current.routes

    def return_if_astray(self, heat: float) -> None:
        """Goes back to the best plan if the current one is dearer than the temperature explains.

        A violation that finds no room drives its weight up until any move that removes it is accepted. In a large plan
        that does harm faster than annealing undoes it.
        """
        margin = self.scales.step * (_ASTRAY * heat * math.sqrt(self.part.solution.size) + _ASTRAY_STEPS)
        if self.current.cost > self.best_rank[1] + margin:
            limits = self.control.min_routes, self.control.max_routes
            self.load(replace(self.part, solution=self.best()))
            self.control.min_routes, self.control.max_routes = limits

    def checked(self, solution: SolutionArrays) -> SolutionArrays:
        """Loads a whole solution, and returns it with its cost if it is valid."""
        self.load(whole(self.layout, solution))
        return self.best()

    def with_ties_broken(self, solution: SolutionArrays) -> SolutionArrays:
        """A valid solution at the same cost, in the order that a driver would expect."""
        self.load(whole(self.layout, solution))
        ties.break_ties(*self._memory)
        return self.latest()

    def serve(self, residents: Integers) -> None:
        """Serves those of them who are left out, in order, each in the cheapest way, even if it breaks a soft rule."""
        self.control.links = self.city.links.shape[1]
        serve_and_anneal(*self._memory, self._pool_for_kernels, np.ascontiguousarray(residents, np.int64), 0, False)

    def serve_unassigned(self) -> None:
        self.serve(self.random.permutation(np.flatnonzero(self.part.solution.is_left_out)))

    def step(self, iterations: int, heat: float, *, until_valid: bool = False) -> None:
        """`heat` is the temperature in multiples of `Scales.step`."""
        control, began = self.control, time.monotonic()
        control.links = min(_LINKS * self._pickups // max(self.current.picked_up, 1), self.city.links.shape[1])
        control.temperature, control.collecting = heat * self.scales.step, self._collects and heat < _COLLECT_BELOW
        control.focus = max(_FOCUS, 1 - _FOCUS_ROUTES / max(self.current.routes, 1))
        if self._sets.free[0]:
            iterations = serve_and_anneal(*self._memory, self._pool_for_kernels, _NOBODY, iterations, until_valid)
        self.thread.iterations += iterations
        self._timer.moves += iterations
        self._timer.seconds += time.monotonic() - began
        control.collecting, size = False, self._pool.size
        if 2 * size.routes > len(self._pool.routes) or 2 * size.calls > len(self._pool.calls):
            self._collected = self.collected(_MOST_COLLECTED)

    @contextmanager
    def strictly(self, tilt: float = 0.0) -> Iterator[None]:
        """With weights so high that no rule is broken. With a `tilt`, the demanding are the first to be left out."""
        scales, prices = self.scales, self._run.unassigned_price
        if tilt:
            prices -= np.minimum(tilt * scales.step * scales.demand(self.layout), scales.unassigned_price / 4)
        highest = np.array([weight.most for weight in self._weights])
        with self._weights_between(highest, highest):
            yield
        prices[:] = scales.unassigned_price

    @contextmanager
    def picking_up(self, everybody: bool = True) -> Iterator[None]:
        """Whoever can be picked up is neither sent to a bank nor skipped."""
        self.control.pickups_only = everybody
        yield
        self.control.pickups_only = False

    def rules_for(self, best: SolutionArrays, part: Part) -> AbstractContextManager[None]:
        """Soft rules where they work, and else strict ones.

        Among very many routes, some would always be invalid. While some residents find no room, breaking a rule would
        always look cheaper than leaving them out. Long routes gain little, and an overload that finds no room nearby
        drives the weights up until they wreck the plan.
        """
        many = len(part.solution.used) > _MOST_SOFT_ROUTES or part.solution.route_length > _MOST_SOFT_STOPS
        strict = best.is_valid and (best.unassigned > 0 or many)
        return self.strictly() if strict else nullcontext()

    @contextmanager
    def repairing(self, haste: float) -> Iterator[None]:
        """With weights that stay moderate, so that a violation can wander until it meets room. `haste` drives it on."""
        self.control.multiplier_growth, self.control.multiplier_decay = np.multiply(haste, _REPAIR_MULTIPLIER)
        with self._weights_between(self._first_weights / 100, self._first_weights * _REPAIR_WEIGHT):
            yield
        self.control.multiplier_growth, self.control.multiplier_decay = _MULTIPLIER

    @contextmanager
    def _weights_between(self, least: Floats, most: Floats) -> Iterator[None]:
        """Like any change of weights, this holds from the next `load`."""
        usual = [(weight.value, weight.least, weight.most) for weight in self._weights]
        for weight, low, high in zip(self._weights, least, most, strict=True):
            weight.value, weight.least, weight.most = min(max(weight.value, low), high), low, high
        yield
        for weight, figures in zip(self._weights, usual, strict=True):
            weight.value, weight.least, weight.most = figures

    def violation(self) -> float:
        """How far the current plan is from serving everybody validly, in about as many stops."""
        routes, scales = self.states.current.routes, self.scales
        amount = routes.overload.sum() + self.states.current.overflows.sum()
        return float(amount / scales.amount + routes.lateness.sum() / scales.minutes + self.current.unassigned)

    def collected(self, count: int) -> PooledRoutes:
        """The best of the routes collected since the last call."""
        routes, self._collected = self._collected + PooledRoutes.drained_from(self._pool, count), PooledRoutes()
        return routes.in_best_company(count)

    def routes_of(self, solution: SolutionArrays) -> PooledRoutes:
        self._collected = self.collected(_MOST_COLLECTED)
        self.control.collecting = True
        self.load(whole(self.layout, solution))
        self.control.collecting = False
        return PooledRoutes.drained_from(self._pool, len(self.city.vehicles))

    def best(self) -> SolutionArrays:
        """The best valid plan since `load`, or else the current one."""
        cost = self.best_rank[1]
        return self._solution(self.states.best if cost < math.inf else self.states.current, cost)

    def latest(self) -> SolutionArrays:
        return self._solution(self.states.current, math.inf)

    def _solution(self, state: State, cost: float) -> SolutionArrays:
        stops, vehicles = self.city.facts.stops, len(self.city.vehicles)
        calls, bounds = np.empty(2 * stops + vehicles, np.int32), np.zeros(vehicles + 1, np.int64)
        transfer.write_routes(self.layout.for_kernels, by_reference(state), calls, bounds)
        return SolutionArrays(calls[: bounds[-1]].copy(), bounds, state.nodes.route[:stops].copy(), cost)

"""One thread's annealer: the kernels' memory, and the calls that work on it."""

import math
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np

from solver.anneal.columns import Columns
from solver.anneal.draft import Draft
from solver.anneal.kernels import loop, records, transfer
from solver.anneal.kernels.records import SETTLED, SLACK, Array, Record
from solver.anneal.layout import Layout
from solver.anneal.memory import new_pool, new_rosters, new_run, new_states
from solver.anneal.parts import Part, whole
from solver.anneal.scales import Scales
from solver.anneal.tune import P

_LINKS = 12
"""How many picked-up links on either side an insertion looks at."""
_TOLERATED = 0.25
_STRAIN = 0.3, 0.05
_MENDING_STRAIN = 0.05, 0.02
"""Growth and decay, each period."""
_MENDING_WEIGHT = 30
"""The most that a weight may be while mending, in multiples of its first value."""
_MOST_COLLECTED = 5000


class Annealer:
    def __init__(self, layout: Layout, scales: Scales, seed: np.random.SeedSequence) -> None:
        self.layout, self.scales, self.city = layout, scales, layout.city
        self.random = np.random.default_rng(seed)
        self.iterations, self._seconds = 0, 0.0
        self.part = whole(layout, Draft.of(layout, {}, {}))
        self.states, self._run, self._rosters = new_states(layout), new_run(self.city), new_rosters(self.city)
        self._pool, self._collected, self._pickups = new_pool(self.city), Columns(), 0
        self._control = self._run.control
        self._control.random, self._control.tolerated = self.random.integers(2**63), P["tol"]
        self._control.strain_growth, self._control.strain_decay = _STRAIN
        self._weights = [self._control.load, self._control.time, self._control.bank]
        self._first_weights = scales.step / np.array([scales.amount, scales.minutes, scales.amount])
        for weight, first in zip(self._weights, self._first_weights, strict=True):
            weight.value, weight.least, weight.most = first, first / 100, 10 * scales.absence / SLACK
        self._run.absence[:] = scales.absence

    @property
    def current(self) -> Record:
        """The current plan's totals."""
        return self.states.current.totals

    @property
    def best_rank(self) -> tuple[float, float]:
        totals = self.states.best.totals
        return (int(totals.absent), float(totals.cost)) if totals.cost < records.FAR else (math.inf, math.inf)

    @property
    def speed(self) -> float:
        """Iterations a second so far; at first, a guess."""
        return (self.iterations + 100) / (self._seconds + 0.001)

    def load(self, part: Part, spare_routes: int | None = None) -> None:
        """Makes the part's draft the current plan, and forgets the best. It may gain at most `spare_routes` routes."""
        city, run, trial, draft = self.city, self._run, self.states.trial, part.draft
        self.part = part
        self._pickups = int(np.count_nonzero(city.sites.may_pick_up[: len(draft.homes)] & (draft.homes != SETTLED)))
        run.routes.barred = ~part.routes | (city.vehicles.bank == part.closed_bank)
        run.banks.barred = np.arange(len(city.banks)) == part.closed_bank
        run.banks.reserved, run.banks.held_open = part.reserved, part.held_open
        run.routes.strain = run.banks.strain = 1
        for column in records.TOTALS.names or ():
            trial.totals[column] = 0
        trial.routes[:] = trial.banks[:] = 0
        transfer.read_plan(city, self.states, run, self._rosters, self._pool, draft.stops, draft.bounds, draft.homes)
        self._control.max_routes = len(city.vehicles) if spare_routes is None else self.current.routes + spare_routes

    def checked(self, draft: Draft) -> Draft:
        """Loads a whole draft, and returns it with its cost if it is valid."""
        self.load(whole(self.layout, draft))
        return self.best()

    def serve(self, residents: Array) -> None:
        """Serves these absent residents in order, each in the cheapest way, be it one that breaks a soft rule."""
        self._control.links = self.city.links.shape[1]
        loop.serve(self.city, self.states, self._run, self._rosters, residents)

    def step(self, iterations: int, heat: float, *, until_valid: bool = False) -> None:
        """`heat` is the temperature in multiples of `Scales.step`."""
        links = _LINKS * self._pickups // max(self.current.picked_up, 1)
        self._control.links, self._control.temperature = min(links, self.city.links.shape[1]), heat * self.scales.step
        began = time.monotonic()
        self.iterations += loop.anneal(
            self.city, self.states, self._run, self._rosters, self._pool, iterations, until_valid
        )
        self._seconds += time.monotonic() - began

    @contextmanager
    def strictly(self, tilt: float = 0.0) -> Iterator[None]:
        """With weights so high that no rule is broken. With a `tilt`, the demanding are the first to be left out."""
        problem, scales = self.layout.problem, self.scales
        demand = problem.amount / scales.amount + problem.service_time / scales.minutes
        self._run.absence[:] = scales.absence - np.minimum(tilt * scales.step * demand, scales.absence / 4)
        with self._weights_between(*[[weight.most for weight in self._weights]] * 2):
            yield
        self._run.absence[:] = scales.absence

    def rules_for(self, draft: Draft) -> AbstractContextManager[None]:
        """Soft, unless some stay unserved: a broken rule would then always look cheaper than leaving one of them out."""
        return self.strictly() if draft.is_valid and draft.absent else nullcontext()

    @contextmanager
    def mending(self) -> Iterator[None]:
        """With weights that stay moderate, so that a violation can wander until it meets room."""
        self._control.strain_growth, self._control.strain_decay = P["mend_grow"], P["mend_decay"]
        with self._weights_between(self._first_weights / 100, self._first_weights * P["mend_most"]):
            yield
        self._control.strain_growth, self._control.strain_decay = _STRAIN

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
        return float(amount / self.scales.amount + routes.lateness.sum() / self.scales.minutes + self.current.absent)

    def collect_routes(self, wanted: bool) -> None:
        self._control.collecting, size = wanted, self._pool.size
        if 2 * size.routes > len(self._pool.routes) or 2 * size.stops > len(self._pool.stops):
            self._collected = self.harvest(_MOST_COLLECTED)

    def harvest(self, count: int) -> Columns:
        """The best of the routes collected since the last harvest."""
        columns, self._collected = self._collected + Columns.drained_from(self._pool, count), Columns()
        return columns.in_best_company(count)

    def routes_of(self, draft: Draft) -> Columns:
        self._collected = self.harvest(_MOST_COLLECTED)
        self._control.collecting = True
        self.load(whole(self.layout, draft))
        self._control.collecting = False
        return Columns.drained_from(self._pool, len(self.city.vehicles))

    def best(self) -> Draft:
        """The best valid plan since `load`, or else the current one."""
        cost = self.best_rank[1]
        return self._draft(self.states.best if cost < math.inf else self.states.current, cost)

    def latest(self) -> Draft:
        return self._draft(self.states.current, math.inf)

    def _draft(self, state: records.State, cost: float) -> Draft:
        residents = self.city.facts.residents
        stops, bounds = np.empty(2 * residents, np.int32), np.zeros(len(self.city.vehicles) + 1, np.int64)
        transfer.write_routes(self.city, state, stops, bounds)
        return Draft(stops[: bounds[-1]], bounds, state.nodes.home[:residents].copy(), cost)

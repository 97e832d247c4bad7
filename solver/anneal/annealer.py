"""One thread's annealer: the kernels' memory, and the calls that work on it."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solver.anneal.columns import Columns
from solver.anneal.draft import Draft
from solver.anneal.kernels import loop, records, roster, transfer
from solver.anneal.kernels.pool import empty_pool
from solver.anneal.kernels.records import SLACK, Array, Changes, Record, Rosters, Run, State, record, table
from solver.anneal.kernels.ruin import MAX_LIFTED
from solver.anneal.layout import Layout
from solver.anneal.scales import Scales

_POOL_BITS = 17
_HOLES = 24
TUNE = dict(
    gaps=24,
    far=0.01,
    split=0.5,
    spared=10,
    longest=10,
    removed=10,
    others=8,
    cross_t=5,
    cross_k=24,
    focus=0.2,
    cross=0.1,
    hand=0.03,
    jolt=20,
    dissolve=0.002,
    lead=0.01,
    adapt=0.2,
    grow=0.0,
    decay=0.0,
    t18=0,
    t19=0,
)
P = dict(
    share=0.3,
    t0=2,
    t1=0.1,
    t2=0.7,
    t3=0.2,
    per=1000,
    explore=0.6,
    single=0.93,
    last=0.92,
    sp=0.15,
    drain=1500,
    keep=2000,
    mip=800,
    pool_heat=0.5,
    patience=10000,
    more=1.5,
    nearer=0.9,
    mend_heat=0.5,
    mend_most=30,
    fleet=0.35,
    mend_grow=0.05,
    mend_decay=0.02,
)


class Annealer:
    def __init__(self, layout: Layout, scales: Scales, seed: np.random.SeedSequence) -> None:
        self.layout, self.scales, self.city = layout, scales, layout.city
        self.random = np.random.default_rng(seed)
        self.iterations, self._seconds = 0, 0.0
        self.whole = True
        self._collected = Columns()
        self.pool = empty_pool(_POOL_BITS)
        self.states = loop.States(self._state(), self._state(), self._state())
        residents, routes, nodes = self.city.facts.residents, len(self.city.vehicles), len(self.city.sites)
        self.rules = Run(
            control=record(records.CONTROL),
            routes=table(records.ROUTE_RULE, routes),
            banks=table(records.BANK_RULE, len(self.city.banks)),
            absence=np.full(residents, scales.absence),
            changes=Changes(roster.empty(routes), roster.empty(residents)),
            lifted=table(records.LIFT, MAX_LIFTED + 1),
            holes=np.zeros(_HOLES, np.uint32),
            gaps=np.zeros(nodes + 1, np.uint32),
            seen=np.zeros(nodes, np.int64),
        )
        unsaved = Changes(roster.empty(routes), roster.empty(residents))
        self._rosters = Rosters(roster.empty(residents), roster.empty(residents), roster.empty(routes), unsaved)
        self.control.random = self.random.integers(2**63)
        self.control.tune[: len(TUNE)] = list(TUNE.values())
        self.control.valid_share = P["share"]
        for weight, unit in zip(self._weights, (scales.amount, scales.minutes, scales.amount), strict=True):
            weight.value = scales.step / unit
            weight.least, weight.most = weight.value / 100, 10 * scales.absence / SLACK
        self.clear_rules()

    @property
    def control(self) -> Record:
        return self.rules.control

    @property
    def current(self) -> Record:
        """The current plan's totals."""
        return self.states.current.totals

    @property
    def best_rank(self) -> tuple[float, float]:
        totals = self.states.best.totals
        return (int(totals.absent), float(totals.cost)) if totals.cost < records.FAR else (math.inf, math.inf)

    @property
    def _weights(self) -> list[Record]:
        return [self.control.load, self.control.time, self.control.bank]

    def _state(self) -> State:
        routes, banks = table(records.ROUTE, len(self.city.vehicles)), table(records.INTAKE, len(self.city.banks))
        return State(record(records.TOTALS), self.layout.nodes.copy(), routes, banks)

    def clear_rules(self) -> None:
        """Lifts every bar and cap. Like any change of rules, it must be followed by `load`."""
        routes, banks = self.rules.routes, self.rules.banks
        routes.barred = banks.barred = False
        banks.reserved, banks.held_open = self.layout.reserved, self.layout.held_open
        self.control.max_routes = len(routes)

    def load(self, draft: Draft) -> None:
        """Makes the draft the current plan, and forgets the best."""
        trial = self.states.trial
        for column in records.TOTALS.names or ():
            trial.totals[column] = 0
        trial.routes[:] = trial.banks[:] = 0
        self.rules.routes.strain = self.rules.banks.strain = 1
        transfer.read_plan(
            self.city, self.states, self.rules, self._rosters, self.pool, draft.stops, draft.bounds, draft.homes
        )

    def serve(self, residents: Array) -> None:
        """Serves these absent residents in order, each in the cheapest way, be it one that breaks a soft rule."""
        loop.serve(self.city, self.states, self.rules, self._rosters, residents)

    @contextmanager
    def strictly(self) -> Iterator[None]:
        """With weights so high that no rule is broken."""
        usual = [weight.value for weight in self._weights]
        for weight in self._weights:
            weight.value = weight.most
        yield
        for weight, value in zip(self._weights, usual, strict=True):
            weight.value = value

    @contextmanager
    def mending(self) -> Iterator[None]:
        """With weights that stay moderate, but grow on each route for as long as it is invalid."""
        usual = [(weight.value, weight.most) for weight in self._weights]
        for weight in self._weights:
            weight.most = weight.least * 100 * P["mend_most"]
        self.control.tune[16:18] = P["mend_grow"], P["mend_decay"]
        yield
        self.control.tune[16:18] = TUNE["grow"], TUNE["decay"]
        for weight, (value, most) in zip(self._weights, usual, strict=True):
            weight.value, weight.most = value, most

    def violation(self) -> float:
        """How far the current plan is from serving everybody validly, in about as many stops."""
        routes, overflow = self.states.current.routes, self.states.current.banks.load - self.city.banks.capacity
        amount = routes.overload.sum() + overflow.clip(0).sum()
        return float(amount / self.scales.amount + routes.lateness.sum() / self.scales.minutes + self.current.absent)

    @property
    def speed(self) -> float:
        """Iterations a second so far."""
        return (self.iterations + 10) / (self._seconds + 0.001)

    def step(self, iterations: int, heat: float, until_valid: bool = False) -> None:
        """`heat` is the temperature in multiples of `Scales.step`."""
        self.control.temperature, began = heat * self.scales.step, time.monotonic()
        self.iterations += loop.anneal(
            self.city, self.states, self.rules, self._rosters, self.pool, iterations, until_valid
        )
        self._seconds += time.monotonic() - began

    def collect_routes(self, wanted: bool) -> None:
        self.control.collecting = wanted
        if 2 * self.pool.size.routes > len(self.pool.routes) or 2 * self.pool.size.stops > len(self.pool.stops):
            self._collected = self.harvest(int(P["drain"]))

    def harvest(self, count: int) -> Columns:
        """The best of the routes collected since the last harvest."""
        columns, self._collected = self._collected + Columns.drained_from(self.pool, count), Columns()
        return columns.in_best_company(count)

    def routes_of(self, draft: Draft) -> Columns:
        self._collected = self.harvest(int(P["drain"]))
        self.control.collecting = True
        self.load(draft)
        self.control.collecting = False
        return Columns.drained_from(self.pool, len(self.city.vehicles))

    def best(self) -> Draft:
        """The best valid plan since `load`, or else the current one."""
        cost = self.best_rank[1]
        return self._draft(self.states.best if cost < math.inf else self.states.current, cost)

    def latest(self) -> Draft:
        return self._draft(self.states.current, math.inf)

    def _draft(self, state: State, cost: float) -> Draft:
        residents = self.city.facts.residents
        stops, bounds = np.empty(2 * residents, np.int32), np.zeros(len(self.city.vehicles) + 1, np.int64)
        transfer.write_routes(self.city, state, stops, bounds)
        return Draft(stops[: bounds[-1]], bounds, state.nodes.home[:residents].copy(), cost)

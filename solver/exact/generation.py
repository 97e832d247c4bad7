"""Column generation: a bound that holds at any time, then every tour that could be part of a better plan."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.exact.box import Box
from solver.exact.enumeration import Tours
from solver.exact.goal import Goal, Pool
from solver.exact.master import Column, Frame, Master, Prices
from solver.exact.pricer import EXACT, GUIDED, NARROW, Priced, Pricer
from solver.problem.geography import Floats
from solver.problem.plan import Plan

_SMOOTHING = 0.5
"""The share of the last prices in those that are searched at."""
_FLEETS_AT_ONCE = 6
_FEW_COLUMNS = {NARROW: 25, GUIDED: 3}
"""After a sweep that finds fewer, the search goes up a level."""
_SWEEPS_BETWEEN_BOUNDS = 15
_SOLVES_TO_SETTLE = 30
_CONVERGED = 2e-5
"""Of the master's value."""
_WHOLE = 1e-3
_FIRST_REACH = 1e-3
"""Of the best plan's value: how far above the bound the first pool reaches."""
_MOST_TOURS = 200_000
_MARGIN = 1e-6


@dataclass(frozen=True)
class _Branch:
    """The plans with so many vehicles. Where those are dear, most of a relaxation's gap is a part of one."""

    fewest: int
    most: int
    bound: float = 0.0
    basis: tuple[Prices, Floats] | None = None
    """What the bound rests on: prices, and by fleet the least that a tour is worth at those."""
    solved: bool = False


def pools(frame: Frame, goal: Goal, best: Callable[[], Plan], threads: int = 1) -> Iterator[Pool]:
    """Ever larger ones, until one holds every better plan, or they grow too large, or it is stopped."""
    with ThreadPoolExecutor(threads, "exact-pricing") as workers:
        yield from _Generation(frame, goal, best, workers).pools()


class _Generation:
    def __init__(self, frame: Frame, goal: Goal, best: Callable[[], Plan], workers: ThreadPoolExecutor) -> None:
        self._frame, self._goal, self._best, self._workers = frame, goal, best, workers
        self._pricer = Pricer(frame.networks)
        program = goal.program(frame)
        fewest = int(program.lower[frame.vehicles])
        box = Box.around(frame.networks, best(), goal.rate, fewest)
        self._master = Master(frame, program, goal.rate, 2 * goal.value(), box)
        self._master.add(self._best_columns())
        most = sum(min(network.fleet.spec.count, len(frame.networks.residents)) for network in frame.networks.each)
        if cheapest := goal.rate * min(network.fleet.spec.fixed_cost for network in frame.networks.each):
            most = int(min(most, goal.target() / cheapest))
        self._branches = [_Branch(fewest, most)] if fewest <= most else []
        self._centre: Floats | None = None

    def pools(self) -> Iterator[Pool]:
        while unsolved := [branch for branch in self._open() if not branch.solved]:
            if not self._solve(min(unsolved, key=lambda branch: branch.bound)):
                return
        reach, floor = _FIRST_REACH * self._goal.value(), -math.inf
        while floor <= self._goal.target():
            floor = min(self._bound() + reach, self._goal.target() + _MARGIN)
            if (pool := self._pool(floor)) is None:
                return
            yield pool
            reach *= 2

    def _open(self) -> list[_Branch]:
        return [branch for branch in self._branches if branch.bound <= self._goal.target()]

    def _bound(self) -> float:
        return min([self._goal.value(), *(branch.bound for branch in self._open())])

    def _replace(self, branch: _Branch, *by: _Branch) -> _Branch:
        self._branches = [*(other for other in self._branches if other is not branch), *by]
        self._goal.on_bound(self._bound())
        return by[0]

    def _solve(self, branch: _Branch) -> bool:
        """Solves its relaxation, or splits it. False if that is beyond reach."""
        master, level, sweeps = self._master, NARROW, 0
        master.limit_vehicles(branch.fewest, branch.most)
        while not self._goal.stopped():
            sweeps += not self._settling()
            if level < EXACT and sweeps < _SWEEPS_BETWEEN_BOUNDS:
                level += self._sweep(level) < _FEW_COLUMNS[level] and not self._settling()
                continue
            if (prices := self._reprice()) is None:
                break
            smoothed, own = prices
            searched = own if level == EXACT else smoothed  # Only at its own prices can the master's value be a bound.
            fleets = range(len(searched.below))
            found = list(self._workers.map(partial(self._price, searched, EXACT), fleets))
            least = np.array([priced.least for priced in found])
            bound = master.bound(searched, least)
            if branch.basis is None or bound > master.bound(*branch.basis):
                better = replace(branch, bound=max(bound, branch.bound), basis=(searched, least))
                branch = self._replace(branch, better)
            added = master.add(master.improving(_columns(fleets, found), own))
            closed = bound >= master.value - _CONVERGED * max(master.value, 10)
            if (closed and not master.boxed_in) or bound > self._goal.target():
                self._split(branch)
                return True
            if level == EXACT and not added and not closed:
                break
            level, sweeps = min(level, GUIDED), 0
        return False

    def _settling(self) -> bool:
        """Whether the first prices are still on their way to where tours pay."""
        return self._master.boxed_in and self._master.solves < _SOLVES_TO_SETTLE

    def _reprice(self) -> tuple[Prices, Prices] | None:
        """Solves the master. Gives smoothed prices to search at, and its own."""
        if (rows := self._master.solve()) is None:
            return None
        self._centre = rows if self._centre is None else _SMOOTHING * self._centre + (1 - _SMOOTHING) * rows
        return self._master.prices(self._centre), self._master.prices(rows)

    def _sweep(self, level: int) -> int:
        """Searches hastily for each fleet, a few between two solves, and counts the tours that the master gains."""
        added, count = 0, len(self._frame.networks.each)
        for first in range(0, count, _FLEETS_AT_ONCE):
            if prices := self._reprice():
                fleets = range(first, min(first + _FLEETS_AT_ONCE, count))
                found = list(self._workers.map(partial(self._price, prices[0], level), fleets))
                added += self._master.add(self._master.improving(_columns(fleets, found), prices[1]))
        return added

    def _split(self, branch: _Branch) -> None:
        fewer = math.floor(self._master.vehicles + _WHOLE)
        if branch.bound > self._goal.target() or self._master.vehicles < fewer + _WHOLE:
            self._replace(branch, replace(branch, solved=True))
        else:
            halves = (branch.fewest, fewer), (fewer + 1, branch.most)
            self._replace(branch, *(_Branch(*half, branch.bound) for half in halves))

    def _price(self, prices: Prices, level: int, fleet: int) -> Priced:
        if self._goal.stopped():
            return Priced([])
        return self._pricer.cheapest(fleet, self._goal.rate, prices.prizes[fleet], float(prices.below[fleet]), level)

    def _pool(self, floor: float) -> Pool | None:
        """A plan costs at least its branch's bound, plus what any one of its tours is worth above its fleet's least."""
        columns, branches = self._best_columns(), [branch for branch in self._open() if branch.bound < floor]
        for branch in branches:
            assert branch.basis, "a solved branch has been priced"
            prices, least = branch.basis
            self._master.limit_vehicles(branch.fewest, branch.most)
            limits = least + floor - self._master.bound(prices, least) + _MARGIN
            listings = self._workers.map(partial(self._list, prices, limits), range(len(limits)))
            for fleet, tours in enumerate(listings):
                if tours is None or len(columns) + len(tours) > _MOST_TOURS:
                    return None
                columns += [(fleet, tuple(tour)) for tour in tours]
        return Pool(self._grouped(columns), floor)

    def _list(self, prices: Prices, limits: Floats, fleet: int) -> list[list[int]] | None:
        if self._goal.stopped():
            return None
        return self._pricer.every(fleet, self._goal.rate, prices.prizes[fleet], float(limits[fleet]), _MOST_TOURS)

    def _best_columns(self) -> list[Column]:
        return [(fleet, tuple(nodes)) for fleet, nodes in map(self._frame.networks.locate, self._best().tours)]

    def _grouped(self, columns: list[Column]) -> list[Tours]:
        """By fleet and number of stops, with only the cheapest for each set of residents."""
        groups = defaultdict(list)
        for fleet, nodes in columns:
            groups[fleet, len(nodes)].append(nodes)
        listed = []
        for (fleet, _), tours in groups.items():
            network, stops = self._frame.networks.each[fleet], np.array(tours, np.int16)
            path = np.pad(stops, ((0, 0), (1, 1)), constant_values=network.bank)
            cost = network.cost[path[:, :-1], path[:, 1:]].sum(axis=1)
            order = np.argsort(cost, kind="stable")
            kept = order[np.unique(np.sort(stops[order], axis=1), axis=0, return_index=True)[1]]
            listed.append(Tours(fleet, stops[kept], cost[kept]))
        return listed


def _columns(fleets: range, found: list[Priced]) -> list[Column]:
    return [(fleet, tuple(tour)) for fleet, priced in zip(fleets, found, strict=True) for tour in priced.tours]

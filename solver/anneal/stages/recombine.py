"""Recombination: the cheapest plan made of routes from different runs, by set partitioning in HiGHS.

PooledRoutes: each route, each drop-off, each resident who may stay unserved, and each bank that costs to open.
Rows: each resident is served once; fleet sizes; bank capacities; a bank that serves anyone is open; and no fewer
routes than a given number, which tightens the relaxation where vehicles are dear.
"""

import math
from collections.abc import Callable

import numpy as np

from solver.anneal.kernels.records import DROP_OFF, NONE, Array
from solver.anneal.pooled_routes import PooledRoutes
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.scales import Scales
from solver.anneal.solution_arrays import SolutionArrays
from solver.exact.program import Builder, improve_on
from solver.problem.plan import UNLOAD

_OPTIONS = {
    # These cost far more than they find on a small model with a good start.
    "presolve_rule_off": 1 << 15 | 1 << 16,  # probing and enumeration
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 1e-6,
}
_DROP_OFF_CHOICES = 4
_MOST_SECONDS = 0.6
"""HiGHS can be deaf to an interrupt while it looks for cuts, so this bounds the wait for a cancel."""
_MOST_NODES = 100
"""In place of that, when the search has no clock and must repeat exactly."""


class Recombination:
    """Of `columns` and the routes of `best`, which are `own`. Costs are in steps and amounts in mean amounts."""

    def __init__(
        self, layout: Layout, scales: Scales, columns: PooledRoutes, best: SolutionArrays, own: PooledRoutes
    ) -> None:
        self._layout, self._scales, self._columns, self._model = layout, scales, columns + own, Builder()
        city, routes = layout.city, self._columns.routes
        taken = city.drop_offs.id == (DROP_OFF - best.route_of)[:, None]
        listed = (taken | (np.arange(taken.shape[1]) < _DROP_OFF_CHOICES)) & (city.drop_offs.id != NONE)
        self._droppers, _ = where = np.nonzero(listed & layout.free[:, None])
        self._drop_banks = city.drop_offs.id[where]
        self._routes = self._model.columns(routes.cost / scales.step)
        self._drop_offs = self._model.columns(city.drop_offs.price[where] / scales.step)
        self._start = [self._routes[np.isin(routes.key, own.routes.key)], self._drop_offs[taken[where]]]

        # One entry for each resident in each route or drop-off.
        pickups, lengths = self._columns.stops != UNLOAD, self._columns.lengths
        route_banks = city.vehicles.bank[city.fleets.first[routes.fleet]].astype(np.int64)
        residents = np.concatenate([city.visits.node[self._columns.stops[pickups]], self._droppers])
        serving = np.concatenate([np.repeat(self._routes, lengths)[pickups], self._drop_offs])
        banks = np.concatenate([np.repeat(route_banks, lengths)[pickups], self._drop_banks])
        self._serve_once(best, residents, serving)
        self._fill_banks(residents, serving, banks)
        self._open_banks(best, residents, serving, banks)
        fleets = self._model.rows(len(city.fleets), upper=city.fleets.stop - city.fleets.first)
        self._model.put(fleets[routes.fleet], self._routes)

    def _serve_once(self, best: SolutionArrays, residents: Array, serving: Array) -> None:
        free = self._layout.free
        once = self._model.rows(len(free), free, free)
        self._model.put(once[residents], serving)
        if best.unassigned:
            missing = self._model.columns(np.full(free.sum(), self._scales.unassigned_price / self._scales.step))
            self._model.put(once[free], missing)
            self._start.append(missing[best.is_unassigned[free]])

    def _fill_banks(self, residents: Array, serving: Array, banks: Array) -> None:
        problem, unit = self._layout.problem, self._scales.amount
        room = self._model.rows(problem.bank_count, upper=(problem.bank_capacity - self._layout.reserved) / unit)
        self._model.put(room[banks], serving, problem.amount[residents] / unit)

    def _open_banks(self, best: SolutionArrays, residents: Array, serving: Array, banks: Array) -> None:
        """One row for each pair of a bank and a resident whom it might serve."""
        layout = self._layout
        fees = np.where(layout.held_open, 0, layout.city.banks.opening_cost)
        opened = self._model.columns(fees / self._scales.step)
        self._start.append(opened[np.isin(np.arange(len(fees)), best.banks(layout))])
        dear = fees[banks] > 0
        pairs, pair = np.unique(banks[dear] * len(layout.free) + residents[dear], return_inverse=True)
        rows = self._model.rows(len(pairs), upper=0)
        self._model.put(rows[pair], serving[dear])
        self._model.put(rows, opened[pairs // len(layout.free)], -1)

    def solve(self, fewest_routes: int, seconds: float, stopped: Callable[[], bool]) -> SolutionArrays:
        """The best plan that HiGHS finds in time. Its rounding may have broken a rule, so it must be checked."""
        self._model.put(self._model.rows(1, lower=fewest_routes), self._routes)
        program = self._model.build()
        start = np.isin(np.arange(len(program.cost)), np.concatenate(self._start)).astype(np.float64)
        limit = (
            {"mip_max_nodes": _MOST_NODES}
            if math.isinf(seconds)
            else {"time_limit": np.clip(seconds, 0, _MOST_SECONDS)}
        )
        return self._solution(improve_on(program, start, stopped, **_OPTIONS, **limit) > 0.5)

    def _solution(self, chosen: Array) -> SolutionArrays:
        next_vehicle, routes = self._layout.city.fleets.first.copy(), {}
        for route in self._columns.routes[chosen[self._routes]]:
            routes[int(next_vehicle[route.fleet])] = self._columns.stops[route.first : route.stop]
            next_vehicle[route.fleet] += 1
        dropping = chosen[self._drop_offs]
        return SolutionArrays.of(
            self._layout, routes, dict(zip(self._droppers[dropping], self._drop_banks[dropping], strict=True))
        )

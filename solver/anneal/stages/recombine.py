"""Recombination: the cheapest plan made of routes from different runs, by set partitioning in HiGHS.

Columns: each route, each drop-off, each resident who may be left out, each pattern of days, and each site that costs to
open. Rows: each resident is served once, or on the days of one pattern; fleet sizes; sites' capacities; a site that
serves anyone is open; and no fewer routes than a given number, which tightens the relaxation where vehicles are dear.
The price of the longest route is not in the model, and a resident of several visits keeps their service.
"""

import math
from collections.abc import Callable

import numpy as np

from solver.anneal.kernels.records import DROP_OFF, FAR, NONE
from solver.anneal.kernels.structs import Flags, Integers
from solver.anneal.parts import on_all_days
from solver.anneal.pooled_routes import PooledRoutes
from solver.anneal.setup.layout import Layout
from solver.anneal.setup.scales import Scales
from solver.anneal.solution_arrays import SolutionArrays, ranges, receiving_sites, stops_of
from solver.exact.program import Builder, improve_on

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
    """Of `pooled` and the routes of `best`, which are `own`. Costs are in steps and amounts in mean amounts."""

    def __init__(
        self, layout: Layout, scales: Scales, pooled: PooledRoutes, best: SolutionArrays, own: PooledRoutes
    ) -> None:
        self._layout, self._scales, self._pooled, self._model = layout, scales, pooled + own, Builder()
        city, routes, calls, lengths = layout.city, self._pooled.routes, self._pooled.calls, self._pooled.lengths
        choices = city.drop_offs[city.stops.resident]
        taken = choices.id == (DROP_OFF - best.route_of)[:, None]
        listed = (taken | (np.arange(taken.shape[1]) < _DROP_OFF_CHOICES)) & (choices.id != NONE)
        several = np.bitwise_count(city.patterns[city.stops.first_pattern]) > 1
        drops_off = on_all_days(layout, best.route_of <= DROP_OFF)
        self._droppers, _ = where = np.nonzero(
            listed & (layout.free[city.stops.resident] & (drops_off | ~several))[:, None]
        )
        self._drop_banks = choices.id[where]
        self._routes = self._model.columns(routes.cost / scales.step)
        self._drop_offs = self._model.columns(choices.price[where] / scales.step)
        self._start = [self._routes[np.isin(routes.key, own.routes.key)], self._drop_offs[taken[where]]]

        # One entry for each stop in each route or drop-off.
        pickups, vehicles = calls >= 0, city.fleets.first[routes.fleet]
        picked = stops_of(city, calls[pickups], np.repeat(vehicles, lengths)[pickups])
        stops = np.concatenate([picked, self._droppers])
        serving = np.concatenate([np.repeat(self._routes, lengths)[pickups], self._drop_offs])
        unloaded = receiving_sites(calls, np.append(0, np.cumsum(lengths)), city.vehicles.bank[vehicles])
        sites = np.concatenate([unloaded[pickups], self._drop_banks])
        banks = np.concatenate([np.repeat(city.vehicles.bank[vehicles], lengths)[pickups], self._drop_banks])
        self._serve_once(best, stops, serving)
        self._model.put(self._model.rows(1, upper=0), np.unique(serving[: len(picked)][(several & drops_off)[picked]]))
        self._fill_sites(stops, serving, sites)
        self._open_sites(best, stops, serving, sites, banks)
        fleets = self._model.rows(len(city.fleets), upper=city.fleets.stop - city.fleets.first)
        self._model.put(fleets[routes.fleet], self._routes)

    def _serve_once(self, best: SolutionArrays, stops: Integers, serving: Integers) -> None:
        city, free, model = self._layout.city, self._layout.free, self._model
        residents, once = city.stops[: len(free)], model.rows(len(free), free, free)
        out = np.flatnonzero(free & ((residents.skip_cost < FAR) | (best.unassigned > 0)))
        missing = model.columns(np.minimum(residents.skip_cost[out], self._scales.unassigned_price) / self._scales.step)
        model.put(once[out], missing)
        self._start.append(missing[best.is_left_out[out]])
        if city.facts.days == 1:
            model.put(once[stops], serving)
            return
        counts, bits = residents.last_pattern - residents.first_pattern + 1, 1 << np.arange(city.facts.days)
        owners, days = np.repeat(np.arange(len(free)), counts), city.patterns[ranges(residents.first_pattern, counts)]
        patterns, visited = model.columns(np.zeros(len(days))), model.rows(len(city.stops), 0, 0)
        day, pattern = np.nonzero(bits[:, None] & days)
        model.put(once[owners], patterns)
        model.put(visited[day * len(free) + owners[pattern]], patterns[pattern], -1)
        model.put(visited[stops], serving)
        self._start.append(patterns[days == (bits @ (best.is_open & ~best.is_left_out).reshape(len(bits), -1))[owners]])

    def _fill_sites(self, stops: Integers, serving: Integers, sites: Integers) -> None:
        city = self._layout.city
        intakes, units = city.stops.day[stops] * len(city.sites) + sites, city.weights / self._scales.amount
        capacities = np.tile(np.where(city.site_capacities < FAR, city.site_capacities, np.inf), (city.facts.days, 1))
        for measure in np.flatnonzero(np.isfinite(capacities).any(axis=0)):
            room = units[measure] * (capacities - self._layout.reserved)[:, measure]
            amounts = units[measure] * city.amounts[city.stops.resident[stops], measure]
            self._model.put(self._model.rows(len(room), upper=room)[intakes], serving, amounts)

    def _open_sites(
        self, best: SolutionArrays, stops: Integers, serving: Integers, sites: Integers, banks: Integers
    ) -> None:
        """One row for each pair of a site and a stop whose waste it might receive or whose vehicle it might send."""
        city = self._layout.city
        fees = np.where(self._layout.held_open, 0, city.sites.opening_cost)
        opened = self._model.columns(fees / self._scales.step)
        self._start.append(
            opened[np.isin(np.arange(len(fees)), np.append(best.sites(city), city.vehicles.bank[best.used]))]
        )
        apart = banks != sites
        sites, stops = np.append(sites, banks[apart]), np.append(stops, stops[apart])
        dear = fees[sites] > 0
        pairs, pair = np.unique(sites[dear].astype(np.int64) * len(city.stops) + stops[dear], return_inverse=True)
        rows = self._model.rows(len(pairs), upper=0)
        self._model.put(rows[pair], np.append(serving, serving[apart])[dear])
        self._model.put(rows, opened[pairs // len(city.stops)], -1)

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

    def _solution(self, chosen: Flags) -> SolutionArrays:
        next_vehicle, routes = self._layout.city.fleets.first.copy(), {}
        for route in self._pooled.routes[chosen[self._routes]]:
            routes[int(next_vehicle[route.fleet])] = self._pooled.calls[route.first : route.stop]
            next_vehicle[route.fleet] += 1
        dropping = chosen[self._drop_offs]
        return SolutionArrays.of(
            self._layout, routes, dict(zip(self._droppers[dropping], self._drop_banks[dropping], strict=True))
        )

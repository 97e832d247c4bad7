"""Recombination: the cheapest plan made of routes from different runs, by set partitioning in HiGHS.

Variables: one for each route, each drop-off, each resident who may stay unserved and each bank that costs to open.
Rows: each resident is served once; fleet sizes; bank capacities; a bank that serves anyone is open; and no fewer
routes than a given number, which tightens the relaxation where vehicles are dear.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from solver.anneal.columns import Columns
from solver.anneal.draft import Draft
from solver.anneal.kernels.records import DROP_OFF, FAR, NONE, Array
from solver.anneal.layout import Layout
from solver.anneal.scales import Scales
from solver.plan import UNLOAD

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 1e-6,
    # These cost more than they find on a small model that has a good start.
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
_DROP_OFF_CHOICES = 4
_NODES = 200
"""The most branch-and-bound nodes when there is no clock to stop by."""


@dataclass(frozen=True)
class Allowance:
    seconds_left: Callable[[], float]
    stopped: Callable[[], bool]


@dataclass(frozen=True)
class _Model:
    cost: Array
    matrix: sparse.csc_array
    lower: Array
    upper: Array
    start: Array
    """The best plan so far."""
    drop_offs: Array
    """The resident and bank of each variable that follows the routes."""


def recombine(
    layout: Layout, scales: Scales, columns: Columns, best: Draft, own: Columns, fewest: int, allowance: Allowance
) -> Draft | None:
    """The best plan of at least `fewest` routes that HiGHS finds, starting from `best`, whose routes are `own`."""
    columns += own
    model = _model(layout, scales, columns, best, np.isin(columns.routes.key, own.routes.key), fewest)
    solution = _solve(model, allowance).getSolution()
    if not solution.value_valid:
        return None
    return _draft(layout, model, columns, np.flatnonzero(np.array(solution.col_value) > 0.5))


def _incidence(rows: Array, variables: Array, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, variables)), shape=shape)


def _model(layout: Layout, scales: Scales, columns: Columns, best: Draft, in_best: Array, fewest: int) -> _Model:
    city, routes, residents = layout.city, columns.routes, len(layout.free)
    taken = city.drop_offs.id == (DROP_OFF - best.homes)[:, None]
    listed = taken | (np.arange(city.drop_offs.shape[1]) < _DROP_OFF_CHOICES)
    droppers, _ = where = np.nonzero(listed & (city.drop_offs.id != NONE) & layout.free[:, None])
    drop_banks = city.drop_offs.id[where]
    may_miss = np.flatnonzero(layout.free & (best.absent > 0))
    dear_banks = np.flatnonzero((city.banks.opening_cost > 0) & ~layout.held_open)
    counts = [len(routes), len(droppers), len(may_miss), len(dear_banks)]
    route, drop, miss, opened = np.split(np.arange(width := sum(counts)), np.cumsum(counts)[:-1])

    pickups = columns.stops != UNLOAD
    who = np.concatenate([city.visits.node[columns.stops[pickups]], droppers, may_miss])
    serves = _incidence(
        who, np.concatenate([np.repeat(route, columns.lengths)[pickups], drop, miss]), (residents, width)
    )
    bank = np.concatenate([city.vehicles.bank[city.fleets.first[routes.fleet]], drop_banks])
    uses = _incidence(bank, np.concatenate([route, drop]), (len(city.banks), width))
    loads = uses.multiply(layout.problem.amount @ serves / scales.amount).tocsr()
    capped = np.flatnonzero(city.banks.capacity < FAR)
    fleets = _incidence(routes.fleet, route, (len(city.fleets), width))
    rows = [
        (serves[np.flatnonzero(layout.free)], 1, 1),
        (fleets, 0, city.fleets.stop - city.fleets.first),
        (loads[capped], 0, (city.banks.capacity - layout.reserved)[capped] / scales.amount),
        (_incidence(np.zeros_like(route), route, (1, width)), fewest, np.inf),
    ]
    for dear, variable in zip(dear_banks, opened, strict=True):
        served_here = serves.multiply(uses[[dear]].toarray()).tocsr()
        served_here.eliminate_zeros()
        served_here = served_here[np.flatnonzero(np.diff(served_here.indptr))]
        each = np.arange(served_here.shape[0])
        rows.append((served_here - _incidence(each, np.full_like(each, variable), served_here.shape), -np.inf, 0))

    prices = [routes.cost, city.drop_offs.price[where], np.full(len(miss), scales.absence)]
    start = np.concatenate([in_best, taken[where], best.is_absent[may_miss], np.zeros(len(opened))])
    start[opened] = (uses @ start)[dear_banks] > 0
    lower, upper = (np.concatenate([np.broadcast_to(row[side], row[0].shape[0]) for row in rows]) for side in (1, 2))
    cost = np.concatenate([*prices, city.banks.opening_cost[dear_banks]]) / scales.step
    matrix = sparse.vstack([row[0] for row in rows], format="csc")
    return _Model(cost, matrix, lower, upper, start, np.column_stack([droppers, drop_banks]))


def _solve(model: _Model, allowance: Allowance) -> highspy.Highs:
    matrix, lp, width = model.matrix, highspy.HighsLp(), len(model.cost)
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.cost, np.zeros(width), np.ones(width)
    lp.row_lower_, lp.row_upper_ = model.lower, model.upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    lp.integrality_ = [highspy.HighsVarType.kInteger] * width
    highs, seconds = highspy.Highs(), allowance.seconds_left()
    limit = {"time_limit": max(seconds, 0.0)} if seconds < np.inf else {"mip_max_nodes": _NODES}
    for name, setting in (_OPTIONS | limit).items():
        highs.setOptionValue(name, setting)
    highs.passModel(lp)
    highs.setSolution(width, np.arange(width, dtype=np.int32), model.start)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(allowance.stopped()))
    highs.run()
    return highs


def _draft(layout: Layout, model: _Model, columns: Columns, chosen: Array) -> Draft:
    next_vehicle, routes = layout.city.fleets.first.copy(), {}
    for route in columns.routes[chosen[chosen < len(columns)]]:
        routes[int(next_vehicle[route.fleet])] = columns.stops[route.first : route.stop]
        next_vehicle[route.fleet] += 1
    drops = chosen[(chosen >= len(columns)) & (chosen < len(columns) + len(model.drop_offs))] - len(columns)
    return Draft.of(layout, routes, dict(model.drop_offs[drops].tolist()))

"""Cheap lower bounds on a plan's vehicles and cost, at any size.

Each is the optimum of a relaxation, so it holds with any rule that only forbids plans or adds to their cost.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

from solver.exact.proximity import Proximity, least_distances, nearest_bank, proximity
from solver.problem import Problem
from solver.problem.geography import Floats, Ints
from solver.problem.plan import Commitments

_SLACK = 1e-6
"""Limits are eased by this much, so that rounding never adds a vehicle."""
_PLENTY = 1e18
"""Stands for no limit where infinity would spoil a sum."""
_EXACT_DROP_OFF_PAIRS = 200_000
_ROAD_PLACES = 1_000
"""Beyond this, a table of all pairs by road takes too long to make."""
_TIME_MARKS = 24
_CONFLICT_CANDIDATES = 120

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Bounds:
    cost: float
    vehicles: int


class Core(NamedTuple):
    """The places where every plan must call, and those between which it makes at least so many trips to do so."""

    places: Ints
    sites: Ints
    trips: int


def lower_bounds(problem: Problem, unserved: Collection[int] = (), distance: float = 0.0) -> Bounds | None:
    """Bounds on every plan that serves, or pays to skip, all residents but those in `unserved`.

    `distance` is known to be needed for their `core`. None if that is plainly impossible, and where `bounded` says so.
    """
    if not bounded(problem):
        return None
    if len(set(unserved)) == problem.resident_count:
        return Bounds(0.0, 0)
    fallback, on_offer, opening = _alternatives(problem, unserved)
    routing = Bounds(0.0, 0)
    if on_offer.any():
        routing = _routing_bounds(problem, np.flatnonzero(on_offer), fallback[on_offer], distance)
    cost = float(fallback[~on_offer].sum()) + opening + routing.cost
    return Bounds(cost, routing.vehicles) if math.isfinite(cost) else None


def core(problem: Problem, unserved: Collection[int], vehicles: int) -> Core | None:
    """For a problem that has bounds, with their `vehicles`. None if no bound on its distance holds for whole plans."""
    fallback, on_offer, _ = _alternatives(problem, unserved)
    must = on_offer & np.isinf(fallback)
    if not must.any() or (problem.geography.tabulated and (must != on_offer).any()):
        return None
    garage = _Garage(problem)
    trips = max(vehicles, _rounded_up(float(problem.amount[must].sum()) / garage.trip_load), 1)
    return Core(problem.bank_count + np.flatnonzero(must), garage.sites, min(trips, int(must.sum())))


def _alternatives(problem: Problem, unserved: Collection[int]) -> tuple[Floats, Flags, float]:
    """What each resident costs if no vehicle calls; whether one may; and the least that opening banks costs."""
    wanted = np.ones(problem.resident_count, dtype=np.bool_)
    wanted[list(unserved)] = False
    skip_costs = np.array([math.inf if it.skip_cost is None else it.skip_cost for it in problem.instance.residents])
    fallback = np.where(wanted, np.minimum(_cheapest_drop_offs(problem), skip_costs), 0.0)
    opening = min(bank.opening_cost for bank in problem.instance.banks) if np.isinf(skip_costs[wanted]).any() else 0.0
    return fallback, problem.may_pick_up & bool(problem.fleets), opening


def bounded(problem: Problem) -> bool:
    """Whether the relaxations hold: they are of one day, planned afresh, and need every leg of a table."""
    roads = problem.geography.roads
    if roads and (roads.by_hubs or len(roads.points) > _ROAD_PLACES):
        return False
    return problem.commitments == Commitments() and problem.instance.day_count == 1


def _cheapest_drop_offs(problem: Problem) -> Floats:
    costs = np.full(problem.resident_count, np.inf)
    residents, banks = np.flatnonzero(problem.may_drop_off), np.arange(problem.bank_count)
    amount = problem.amount[residents]
    if problem.geography.tabulated or len(residents) * len(banks) <= _EXACT_DROP_OFF_PAIRS:
        fits = amount[:, None] <= _eased(problem.bank_capacity)
        costs[residents] = np.where(fits, problem.compensation(residents[:, None], banks), np.inf).min(axis=1)
        return costs
    terms = problem.instance.self_delivery
    distance = nearest_bank(problem.geography, problem.bank_count + residents, banks)
    in_range = terms.max_distance is None or distance <= terms.max_distance + _SLACK
    costs[residents] = np.where(in_range, terms.rate_per_distance * distance + terms.rate_per_amount * amount, np.inf)
    return costs


class _Garage:
    """All the vehicles, each credited with the best that any of them offers."""

    def __init__(self, problem: Problem) -> None:
        fleets, specs = problem.fleets, [fleet.spec for fleet in problem.fleets]
        instance = problem.instance
        away = {site for spec in specs for site in spec.unload_at or ()}
        sites = np.array([s for s, site in enumerate(instance.sites) if site.id in away], dtype=np.int64)
        places = np.where(sites < problem.bank_count, sites, sites + problem.resident_count)
        self.sites = np.union1d([fleet.bank for fleet in fleets], places)
        """The places where a trip can begin or end."""
        self.counts = np.array([min(spec.count, problem.resident_count) for spec in specs])
        self.fixed_costs = np.array([spec.fixed_cost for spec in specs])
        bank_room = np.array([_PLENTY if f.spec.unload_at else problem.bank_capacity[f.bank] for f in fleets])
        self.loads = _eased(np.minimum([spec.capacity * spec.max_trips for spec in specs], bank_room))
        self.spans = _eased(np.array([min(f.max_duration, f.latest - f.earliest, _PLENTY) for f in fleets]))
        self.trip_load = float(_eased(np.minimum([spec.capacity for spec in specs], bank_room)).max())
        self.distance_cost = min(it.distance_cost + instance.prices.co2 * (it.co2_per_distance or 0) for it in specs)
        self.duration_cost = min(spec.duration_cost for spec in specs)
        self.pace = 1 / max(spec.speed_factor for spec in specs)
        self.earliest, self.latest = min(f.earliest for f in fleets), max(f.latest for f in fleets)
        self.size = min(int(self.counts.sum()), problem.resident_count)

    def least(self, values: Floats) -> Floats:
        """For 0, 1, 2... vehicles, the least that their values can add up to."""
        order = np.argsort(values)
        return _running_total(np.arange(self.size + 1.0), self.counts[order], (self.counts * values)[order])

    def most(self, values: Floats) -> Floats:
        return -self.least(-values)


def _routing_bounds(problem: Problem, residents: Ints, fallback: Floats, distance: float) -> Bounds:
    """For those whom a vehicle may pick up. The cost is the least over all fleet sizes of the best bound for each."""
    garage, amount, must = _Garage(problem), problem.amount[residents], np.isinf(fallback)
    near = proximity(problem.geography, problem.bank_count + residents, garage.sites)
    if np.isinf(near.depth[must]).any():
        return Bounds(math.inf, 0)
    # Leaving stops out makes no tour longer, except in a matrix: so those who must be picked up are a problem apart.
    apart = not problem.geography.tabulated and must.any() and not must.all()
    inner = proximity(problem.geography, problem.bank_count + residents[must], garage.sites) if apart else near
    in_core = np.ones(len(inner.bank), dtype=np.bool_) if apart else must
    busy = problem.service_time[residents[must]] + garage.pace * inner.minutes[in_core]
    fewest = _fewest_vehicles(problem, garage, residents[must], busy) if must.any() else 0
    if fewest > garage.size:
        return Bounds(math.inf, fewest)

    sizes = np.arange(fewest, garage.size + 1)
    room = np.maximum(garage.most(garage.loads)[fewest:] - amount[must].sum(), 0)

    def cost_with(driven: Floats | float, shares: Floats) -> Floats:
        """`shares` is the distance charged for each optional pickup."""
        price = _priced(garage.distance_cost, shares[~must])
        return garage.distance_cost * driven + _cheapest_choices(price, fallback[~must], amount[~must], room)

    legs, radial = _leg_shares(near), _priced(2 * amount / garage.trip_load, near.depth)
    doorstep = sizes * min(near.bank.min(), _PLENTY)
    costs = [cost_with(legs[must].sum() + doorstep, legs), cost_with(radial[must].sum(), radial)]
    if must.any():
        driven = max(
            distance, _leg_shares(inner)[in_core].sum(), _forest(inner, in_core), 2 * inner.depth[in_core].max()
        )
        costs.append(cost_with(driven, np.zeros(len(residents))))
    by_size = garage.least(garage.fixed_costs)[fewest:] + np.max(costs, axis=0)
    return Bounds(float(by_size.min() + garage.duration_cost * busy.sum()), fewest)


def _fewest_vehicles(problem: Problem, garage: _Garage, residents: Ints, busy: Floats) -> int:
    """`busy` is the least time from the start of each pickup to the vehicle's arrival at its next stop."""
    amount = problem.amount[residents]
    windows = [problem.windows[resident] for resident in residents.tolist()]
    opens = np.maximum([min(each)[0] for each in windows], garage.earliest)
    closes = np.array([each[0][1] if len(each) == 1 else max(end for _, end in each) for each in windows])
    return max(
        int(np.searchsorted(garage.most(garage.loads), amount.sum())),
        int(np.searchsorted(garage.most(garage.spans), busy.sum())),
        _rounded_up(max(_packings(amount / garage.loads.max()))),
        _rounded_up(_busiest_period(opens, np.minimum(closes + busy, garage.latest), busy)),
        _conflicts(problem, garage, residents, opens, closes, busy),
    )


def _packings(fractions: Floats) -> Iterator[float]:
    """Fekete and Schepers' dual feasible functions: an amount over a half counts as a whole vehicle, and so on."""
    for parts in range(1, 5):
        yield float(np.maximum(np.ceil((parts + 1) * fractions) - 1, 0).sum() / parts)


def _busiest_period(opens: Floats, ends: Floats, busy: Floats) -> float:
    """Over a grid of periods, the most work that must fall inside one, for each minute of its length."""
    ends = np.clip(ends, opens, _PLENTY)
    ranks = np.linspace(0, len(opens) - 1, _TIME_MARKS).astype(np.int64)
    starts, stops = np.unique(np.sort(opens)[ranks]), np.unique(np.sort(ends)[ranks])
    work = np.zeros((len(starts), len(stops)))
    np.add.at(work, (np.searchsorted(starts, opens, side="right") - 1, np.searchsorted(stops, ends)), busy)
    inside = work[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
    return float((inside / _eased(np.maximum(stops - starts[:, None], 0))).max())


def _conflicts(problem: Problem, garage: _Garage, residents: Ints, opens: Floats, closes: Floats, busy: Floats) -> int:
    """The size of a group of residents, found greedily, of whom no two can share a vehicle."""
    few = np.argsort(closes - opens, kind="stable")[:_CONFLICT_CANDIDATES]
    residents, opens, closes, apart = residents[few], opens[few], closes[few], busy[few, None]
    if not problem.geography.tabulated:
        distances = least_distances(problem.geography, problem.bank_count + residents)
        apart = problem.service_time[residents, None] + garage.pace * problem.geography.pace * distances
    late = opens[:, None] + apart > closes + _SLACK
    long = np.maximum(apart, opens - closes[:, None]) + busy[few] > garage.spans.max()
    heavy = problem.amount[residents, None] + problem.amount[residents] > garage.loads.max()
    conflict = heavy | ((late | long) & (late | long).T)
    np.fill_diagonal(conflict, False)
    size = 0
    while len(conflict):
        rivals = conflict[conflict.sum(axis=1).argmax()]
        size, conflict = size + 1, conflict[rivals][:, rivals]
    return size


def _leg_shares(near: Proximity) -> Floats:
    """Half of each stop's two shortest legs. A bank can be at both ends."""
    return np.asarray((np.minimum(near.gaps[:, 0], near.bank) + np.minimum(near.gaps[:, 1], near.bank)) / 2)


def _forest(near: Proximity, must: Flags) -> float:
    """Tours less their last legs are trees that hang from banks, so they are no shorter than the lightest such forest.

    A stop may also hang from the root at the distance of its farthest listed neighbour, which stands for all the
    unlisted ones, and for nothing if it is optional.
    """
    size, listed = len(must), np.isfinite(near.gaps)
    rows = np.concatenate([np.nonzero(listed)[0], np.arange(size)])
    columns = np.concatenate([near.neighbours[listed], np.full(size, size)])
    lengths = np.concatenate([near.gaps[listed], np.where(must, np.minimum(near.bank, near.gaps[:, -1]), 0)])
    usable = np.isfinite(lengths)
    # To scipy a length of zero is no edge.
    edges = np.maximum(lengths[usable], np.finfo(np.float64).tiny)
    graph = coo_array((edges, (rows[usable].astype(np.int32), columns[usable].astype(np.int32))), (size + 1, size + 1))
    return float(minimum_spanning_tree(graph.tocsr(), overwrite=True).sum())


def _cheapest_choices(price: Floats, fallback: Floats, amount: Floats, room: Floats) -> Floats:
    """For each amount of spare room, what the optional pickups cost at least: a fractional knapsack of savings."""
    saving = np.maximum(fallback - price, 0)
    heavy = amount > 0
    order = np.argsort(-saving[heavy] / amount[heavy])
    saved = saving[~heavy].sum() + _running_total(room, amount[heavy][order], saving[heavy][order])
    return np.asarray(np.maximum(fallback.sum() - saved, 0))


def _running_total(at: Floats, widths: Floats | Ints, values: Floats) -> Floats:
    """The sum of `values` over the first `at` of `widths`, the last of them in part."""
    return np.asarray(np.interp(at, np.append(0, widths.cumsum()), np.append(0, values.cumsum())))


def _priced(rate: Floats | float, distance: Floats) -> Floats:
    """No way through stays infinite at a rate of zero."""
    reachable = np.isfinite(distance)
    return np.where(reachable, rate * np.where(reachable, distance, 0), np.inf)


def _eased(limit: Floats) -> Floats:
    return limit + _SLACK


def _rounded_up(vehicles: float) -> int:
    return math.ceil(min(vehicles, _PLENTY) - _SLACK)

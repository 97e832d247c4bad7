"""The kinds of vehicle that are worth trying in bulk. The others are still offered to each stop by itself."""

import numpy as np

from solver.anneal.kernels.records import DROP_OFF, SKIPPED, SLACK, City, State
from solver.anneal.kernels.structs import Flags

_MARGIN = 1.5
"""A kind contends if, on a hopeful estimate, it does some route's work for less than this many times its cost."""


def contenders(city: City, state: State) -> Flags:
    """By kind. The estimate lets a larger vehicle merge routes perfectly, and a smaller one drive no further."""
    kinds, used = np.zeros(len(city.capacities), np.bool_), state.routes.used > 0
    if not used.any() or city.facts.has_restricted or _lacks_vehicles(city, state, used):
        return ~kinds
    numbers, firsts = np.unique(city.vehicles.kind, return_index=True)
    other, own, work = city.vehicles[firsts[:, None]], city.vehicles[used], state.routes[used]
    trips = work.load / np.maximum(other.capacity, SLACK)
    in_all = city.amounts[city.stops.resident[city.stops.may_pick_up], 0].sum()
    vehicles = np.maximum(trips / other.max_trips, work.load / max(in_all, SLACK))
    driving = other.distance_cost * work.distance
    driving += other.duration_cost * work.busy * np.minimum(other.slowness / own.slowness, 1)
    estimates = other.fixed_cost * vehicles + driving * np.sqrt(np.minimum(trips, 1))
    kinds[numbers], kinds[own.kind] = (estimates <= _MARGIN * work.cost).any(axis=1), True
    return kinds


def _lacks_vehicles(city: City, state: State, used: Flags) -> bool:
    """Whether some who could be picked up may be waiting for want of a vehicle. The routes say nothing of those."""
    route_of, fleets = state.nodes.route[: city.facts.stops], city.vehicles.fleet
    waiting = city.stops.may_pick_up & ((route_of == SKIPPED) | (route_of <= DROP_OFF))
    return bool(state.totals[0].unassigned or (waiting.any() and not np.bincount(fleets, ~used)[fleets[used]].all()))

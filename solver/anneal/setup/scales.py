"""The sizes of things in one layout. Every temperature and penalty is a multiple of them, so units do not matter."""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.records import FAR, NONE, SLACK
from solver.anneal.kernels.structs import Flags, Floats
from solver.anneal.setup.facts import typical
from solver.anneal.setup.layout import Layout

_NEIGHBOURS, _LINKS = 10, 5
_SOFTEST = 100
"""No weight falls below a step for this many typical amounts or stops."""

_UNLIKELY = 2
"""A vehicle sets no scale if a stop costs it this many times what it costs the dearest one that is needed."""
_UNASSIGNED_FACTOR = 30
"""Leaving a resident out costs this many times the dearest way to serve anyone."""


@dataclass(frozen=True)
class Scales:
    step: float
    """The mean cost of reaching a resident's nearest neighbours, or those nearest that fit their window."""
    minutes: float
    """The mean time that a stop adds to a route."""
    amount: float
    unassigned_price: float
    least_weights: tuple[float, float, float]
    """For overload, lateness and a site's overflow. Any less, and it would always pay to do without a vehicle."""

    @classmethod
    def of(cls, layout: Layout) -> "Scales":
        problem, city, count = layout.problem, layout.city, len(layout.residents)
        vehicles, geography, visits = city.vehicles, problem.geography, city.visits[:count]
        places = layout.residents.places[city.nearby[:: 1 + count // 5000, : _NEIGHBOURS + 1]]
        here, near = places[:, :1], places[:, 1:]
        distance = typical(np.minimum(geography.distance(here, near), geography.distance(near, here)))
        linked = city.links.distance[city.stops.may_pick_up[:count], :_LINKS]
        distance = max(distance, typical(linked)) if city.facts.triangular and city.facts.timed else distance
        driving = typical(np.minimum(geography.duration(here, near), geography.duration(near, here)))
        vehicles = vehicles[likely := _likely(layout, distance, driving)]
        driving *= typical(vehicles.slowness)
        payments = city.drop_offs.price[city.drop_offs.id != NONE]
        running = vehicles.distance_cost * distance + (vehicles.duration_cost + city.facts.longest_price / 10) * driving
        if not city.stops.may_pick_up.any():
            running = np.array([problem.instance.self_delivery.rate_per_distance * distance])
        step = (
            typical(running)
            or typical(np.concatenate([city.depots.price[:, 0], payments, city.sites.opening_cost])) / 100
        )
        step, minutes, amount = step or 1.0, driving + typical(visits.stay) or 1.0, typical(visits.amount) or 1.0

        by_room = typical(vehicles.fixed_cost / np.maximum(vehicles.capacity * vehicles.max_trips, amount))
        by_time = typical(vehicles.fixed_cost / np.maximum(_hours(layout)[likely], minutes))
        least = step / _SOFTEST
        weights = least / amount + by_room, least / minutes + by_time, least / amount
        return cls(step, minutes, amount, _UNASSIGNED_FACTOR * (_dearest(layout, payments) + step), weights)

    def demand(self, layout: Layout) -> Floats:
        """How much of a vehicle's room and time each resident takes up, in about as many typical stops."""
        city, count = layout.city, len(layout.residents)
        visits = np.bitwise_count(city.patterns[city.stops.first_pattern[:count]])
        room = (city.amounts * city.weights).max(axis=1)
        return np.asarray(visits * (room / self.amount + city.visits.stay[:count] / self.minutes))


def _hours(layout: Layout) -> Floats:
    """The longest that each vehicle can be out."""
    garage = layout.setting.garage
    return np.asarray(np.minimum(layout.city.vehicles.max_duration, garage.latest - garage.earliest))


def _likely(layout: Layout, distance: float, driving: float) -> Flags:
    """The vehicles that a good plan might use, if stops are so far apart. A dear spare must not heat the search."""
    city, vehicles = layout.city, layout.city.vehicles
    visits, work = city.visits[: len(layout.residents)], np.count_nonzero(city.stops.may_pick_up) / city.facts.days
    if not (work and len(vehicles)):
        return np.ones(len(vehicles), np.bool_)
    minutes = typical(visits.stay) + driving * vehicles.slowness
    by_room = vehicles.capacity * vehicles.max_trips / (typical(visits.amount) or SLACK)
    stops = np.clip(np.minimum(by_room, _hours(layout) / np.maximum(minutes, SLACK)), 1, max(work, 1))
    costs = vehicles.fixed_cost / stops + vehicles.distance_cost * distance + vehicles.duration_cost * minutes
    order = costs.argsort()
    last_needed = order[min(np.searchsorted(np.cumsum(stops[order]), work), len(order) - 1)]
    return np.asarray(costs <= _UNLIKELY * costs[last_needed])


def _dearest(layout: Layout, payments: Floats) -> float:
    """More than it costs to serve any one resident."""
    city, vehicles, skip_costs = layout.city, layout.city.vehicles, layout.city.stops.skip_cost
    day = min(city.visits.late.max(initial=0), city.visits.early.max(initial=0) + 24 * 60)
    parts = [
        city.depots.price,
        payments,
        vehicles.fixed_cost + day * (vehicles.duration_cost + vehicles.overtime_cost + city.facts.longest_price),
        city.sites.opening_cost,
        city.sites.fee * city.amounts[:, 0].max(initial=0),
        skip_costs[skip_costs < FAR],
    ]
    visits = int(np.bitwise_count(city.patterns).max())
    return visits * float(sum(prices.max(initial=0) for prices in parts) + city.facts.move_cost)

"""The sizes of things in one instance. Every temperature and penalty is a multiple of them, so units do not matter."""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.records import NONE, Array
from solver.anneal.setup.layout import Layout
from solver.problem import Problem

_NEIGHBOURS, _LINKS = 10, 5
_SOFTEST = 100
"""No weight falls below a step for this many typical amounts or stops."""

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
    """For overload, lateness and a bank's overflow. Any less, and it would always pay to do without a vehicle."""

    @classmethod
    def of(cls, layout: Layout) -> "Scales":
        problem, city = layout.problem, layout.city
        vehicles, geography = city.vehicles, problem.geography
        places = problem.bank_count + city.nearby[:, : _NEIGHBOURS + 1].astype(np.int64)
        distance = _typical(geography.distance(places[:, :1], places[:, 1:]))
        linked = city.links.distance[city.sites.may_pick_up[: problem.resident_count], :_LINKS]
        distance = max(distance, _typical(linked)) if city.facts.triangular else distance
        driving = _typical(geography.duration(places[:, :1], places[:, 1:])) * _typical(vehicles.slowness)
        payments = city.drop_offs.price[city.drop_offs.id != NONE]
        running = vehicles.distance_cost * distance + vehicles.duration_cost * driving
        if not city.sites.may_pick_up.any():
            running = np.array([problem.instance.self_delivery.rate_per_distance * distance])
        lump_sums = np.concatenate([city.depots.price[:, 0], payments, city.banks.opening_cost])
        step = _typical(running) or _typical(lump_sums) / 100 or 1.0
        day = min(city.visits.late.max(initial=0), city.visits.early.max(initial=0) + 24 * 60)
        dearest = [
            city.depots.price,
            payments,
            vehicles.fixed_cost + day * vehicles.duration_cost,
            city.banks.opening_cost,
        ]
        unassigned_price = _UNASSIGNED_FACTOR * (
            sum(prices.max(initial=0) for prices in dearest) + city.facts.move_cost + step
        )
        minutes = driving + _typical(problem.service_time)
        minutes, amount = minutes or 1.0, _typical(problem.amount) or 1.0
        hours = city.visits.late[vehicles.tail] - city.visits.early[vehicles.head]
        by_room = _typical(vehicles.fixed_cost / np.maximum(vehicles.capacity * vehicles.max_trips, amount))
        by_time = _typical(vehicles.fixed_cost / np.clip(np.minimum(vehicles.max_duration, hours), minutes, None))
        least = step / _SOFTEST
        weights = least / amount + by_room, least / minutes + by_time, least / amount
        return cls(step, minutes, amount, float(unassigned_price), weights)

    def demand(self, problem: Problem) -> Array:
        """How much of a vehicle's room and time each resident takes up, in about as many typical stops."""
        return problem.amount / self.amount + problem.service_time / self.minutes


def _typical(values: Array) -> float:
    """The mean of those that are neither zero nor infinite."""
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.mean()) if len(values) else 0.0

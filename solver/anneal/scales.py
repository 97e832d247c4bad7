"""The sizes of things in one instance. Every temperature and penalty is a multiple of them, so units do not matter."""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.records import NONE, Array
from solver.anneal.layout import Layout

_NEIGHBOURS = 10
_ABSENCE_FACTOR = 30
"""Leaving a resident out costs this many times the dearest way to serve anyone."""


@dataclass(frozen=True)
class Scales:
    step: float
    """The mean cost of reaching a resident's nearest neighbours."""
    minutes: float
    """The mean time that a stop adds to a route."""
    amount: float
    absence: float

    @classmethod
    def of(cls, layout: Layout) -> "Scales":
        problem, city = layout.problem, layout.city
        vehicles, geography = city.vehicles, problem.geography
        places = problem.bank_count + city.nearby[:, : _NEIGHBOURS + 1].astype(np.int64)
        distance = _typical(geography.distance(places[:, :1], places[:, 1:]))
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
        absence = _ABSENCE_FACTOR * (sum(prices.max(initial=0) for prices in dearest) + city.facts.move_cost + step)
        minutes = driving + _typical(problem.service_time)
        return cls(step, minutes or 1.0, _typical(problem.amount) or 1.0, float(absence))


def _typical(values: Array) -> float:
    """The mean of those that are neither zero nor infinite."""
    values = values[np.isfinite(values) & (values > 0)]
    return float(values.mean()) if len(values) else 0.0

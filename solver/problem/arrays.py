"""An instance as the algorithms see it: flat arrays with defaults filled in, and infinity for "no limit"."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.model import Instance, Site, Vehicle, Window
from solver.problem.geography import Floats, Geography, Ints
from solver.problem.plan import Commitments, Plan

ANY_TIME = (0.0, math.inf)


@dataclass(frozen=True)
class Fleet:
    """The vehicles of one type at one bank."""

    bank: int
    vehicle: int
    spec: Vehicle
    earliest: float
    latest: float
    """With `earliest`, the overlap of the bank's hours and the vehicle's shift."""
    max_duration: float


@dataclass(frozen=True)
class Problem:
    """Arrays are indexed by resident, or by bank where named so. Resident `i` is at place `bank_count + i`."""

    instance: Instance
    commitments: Commitments
    start: Plan | None
    """A valid plan to go on from, such as the best of an attempt that was cut short."""
    geography: Geography
    fleets: tuple[Fleet, ...]
    bank_capacity: Floats
    amount: Floats
    service_time: Floats
    windows: list[list[Window]]
    """At least one for each resident."""
    may_pick_up: NDArray[np.bool_]
    may_drop_off: NDArray[np.bool_]

    @classmethod
    def of(cls, instance: Instance, commitments: Commitments | None = None, start: Plan | None = None) -> "Problem":
        residents = instance.residents
        return cls(
            instance=instance,
            commitments=commitments or Commitments(),
            start=start,
            geography=Geography.of(instance),
            fleets=_fleets(instance),
            bank_capacity=np.array([_limit(bank.capacity) for bank in instance.banks]),
            amount=np.array([resident.amount for resident in residents], dtype=np.float64),
            service_time=np.array([resident.service_time for resident in residents], dtype=np.float64),
            windows=[resident.time_windows or [ANY_TIME] for resident in residents],
            may_pick_up=np.array([resident.service != "self_delivery" for resident in residents], dtype=np.bool_),
            may_drop_off=np.array([resident.service != "pickup" for resident in residents], dtype=np.bool_),
        )

    @property
    def bank_count(self) -> int:
        return len(self.bank_capacity)

    @property
    def resident_count(self) -> int:
        return len(self.amount)

    @cached_property
    def day_count(self) -> int:
        return self.instance.day_count

    @cached_property
    def site_places(self) -> Ints:
        """Sites are banks, then dumps."""
        dumps = self.bank_count + self.resident_count + np.arange(len(self.instance.dumps))
        return np.concatenate([np.arange(self.bank_count), dumps])

    @cached_property
    def skip_cost(self) -> Floats:
        return np.array([_limit(resident.skip_cost) for resident in self.instance.residents], dtype=np.float64)

    @cached_property
    def measures(self) -> list[str]:
        """The named measures that some vehicle or site has a capacity for, and some resident an amount of."""
        instance = self.instance
        limited = {name for holder in (*instance.vehicles, *instance.sites) for name in holder.capacities}
        return sorted(limited and limited & {name for resident in instance.residents for name in resident.amounts})

    @cached_property
    def amounts(self) -> Floats:
        """By resident: the amount, then each of `measures`."""
        named = ([resident.amounts.get(name, 0.0) for resident in self.instance.residents] for name in self.measures)
        return np.column_stack([self.amount, *named])

    def capacities(self, holders: Sequence[Vehicle | Site]) -> Floats:
        """By holder, and laid out like `amounts`."""
        rows = [[it.capacity, *map(it.capacities.get, self.measures)] for it in holders]
        return np.array([list(map(_limit, row)) for row in rows], np.float64).reshape(-1, 1 + len(self.measures))

    @cached_property
    def _paid_for_waste(self) -> Floats:
        terms, residents = self.instance.self_delivery, self.instance.residents
        paid = terms.rate_per_amount * self.amount
        for name, rate in terms.rates.items():
            paid = paid + rate * np.array([resident.amounts.get(name, 0.0) for resident in residents])
        return paid

    def compensation(self, residents: Ints, banks: Ints) -> Floats:
        """What a drop-off costs, infinite where it is not allowed. Broadcasts."""
        terms = self.instance.self_delivery
        distance = self.geography.drop_off_distance(self.bank_count + residents, banks)
        allowed = self.may_drop_off[residents] & np.isfinite(distance) & (distance <= _limit(terms.max_distance) + 1e-9)
        paid = terms.rate_per_distance * np.where(allowed, distance, 0) + self._paid_for_waste[residents]
        return np.where(allowed, paid, np.inf)


def _limit(value: float | None) -> float:
    return math.inf if value is None else value


def _fleets(instance: Instance) -> tuple[Fleet, ...]:
    fleets = []
    for b, bank in enumerate(instance.banks):
        for v, vehicle in enumerate(instance.vehicles):
            hours, shift = bank.hours or ANY_TIME, vehicle.shift or ANY_TIME
            earliest, latest = max(hours[0], shift[0]), min(hours[1], shift[1])
            if vehicle.bank in (None, bank.id) and vehicle.count > 0 and earliest <= latest:
                fleets.append(Fleet(b, v, vehicle, earliest, latest, _limit(vehicle.max_duration)))
    return tuple(fleets)

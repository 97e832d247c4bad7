"""Waste in all of an instance's measures at once."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.evaluator.records import exceeds
from solver.model import Resident, Site, Vehicle
from solver.model.fields import figure

Load = tuple[float, ...]
"""The `amount`, then each named measure."""


class Excess(NamedTuple):
    field: str
    """The holder's field that is exceeded."""
    held: str
    limit: str
    """With `held`, as a message shows them."""


class Scales:
    def __init__(self, measures: Sequence[str]) -> None:
        self.measures = measures
        self.empty: Load = (0.0,) * (1 + len(measures))

    def waste(self, resident: Resident) -> Load:
        """What one visit yields."""
        if not self.measures:
            return (resident.amount,)
        return resident.amount, *[resident.amounts.get(name, 0.0) for name in self.measures]

    def room(self, holder: Vehicle | Site) -> Load:
        capacity = math.inf if holder.capacity is None else holder.capacity
        return capacity, *[holder.capacities.get(name, math.inf) for name in self.measures]

    def total(self, loads: Iterable[Load]) -> Load:
        return tuple(map(math.fsum, zip(*loads, strict=True))) or self.empty

    def named(self, load: Load) -> dict[str, float] | None:
        """A solution's `loads`."""
        return dict(zip(self.measures, load[1:], strict=True)) if self.measures else None

    def excesses(self, load: Load, room: Load) -> Iterator[Excess]:
        if exceeds(load[0], room[0]):
            yield Excess("capacity", figure(load[0]), figure(room[0]))
        for name, held, limit in zip(self.measures, load[1:], room[1:], strict=True):
            if exceeds(held, limit):
                yield Excess(f"capacities.{name}", f"{figure(held)} of {name}", figure(limit))

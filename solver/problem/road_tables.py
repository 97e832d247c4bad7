"""Legs by road, from tables between street segments and each place's offset along its own.

A segment is one direction of a street between two junctions. Households on it share its row and its column, which
makes the table many times smaller than one between households, and no less exact.

A leg is one number: its whole part is tenths of a second, and its fraction is its length. Legs add without rounding,
and the least of several is the quickest, with its own length.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, InstanceOf

from solver.model import Instance, Profile

TICKS_A_MINUTE = 600
KILOMETRES_A_TICK = 2**26 / 10_000
"""The fraction counts tenths of a metre, and stays below a half up to 3,355 km."""
BEHIND = -0.5
"""On one segment, a leg below this leads against the traffic, so the way is round the block."""

HEADING = np.dtype(
    [
        ("leave", "f8"),  # from the place back to its segment's start, so negative
        ("arrive", "f8"),  # from the segment's start to the place
        ("from_hub", "f8"),  # from its hub's start to the place
        ("row", "i8"),  # where the segment's row begins in `legs`; its legs to the hubs lie just before, last first
        ("first", "i4"),  # the first column that the row has
        ("width", "i4"),
        ("column", "i4"),
        ("hub", "i4"),
    ]
)
"""One way of standing at a place. Where the profile cannot get there, the three legs are infinite."""

LegKey = tuple[int, int, int]
"""A profile, an origin and a target."""
_Floats = NDArray[np.float64]


def pack(seconds: ArrayLike, metres: ArrayLike) -> _Floats:
    return np.asarray(
        np.rint(np.multiply(seconds, 10.0, dtype="f8")) + np.rint(np.multiply(metres, 10.0, dtype="f8")) / 2**26
    )


def kilometres(legs: _Floats) -> _Floats:
    ticks = np.rint(np.where(np.isinf(legs), 0, legs))
    return np.asarray(np.maximum(legs - ticks, 0) * KILOMETRES_A_TICK)


def minutes(legs: _Floats) -> _Floats:
    return np.asarray(np.maximum(np.rint(legs), 0) / TICKS_A_MINUTE)


@dataclass(frozen=True, eq=False)
class RoadTables:
    profiles: tuple[Profile, ...]
    """Those of the instance's vehicles."""
    headings: NDArray[np.void]
    """By profile, place and one of two headings. A place with only one has it twice."""
    legs: _Floats
    """Rows of legs from one segment's start to another's. To its own start, it is the way round the block.

    In a large town a row has only nearby columns. A farther leg goes by a hub near its end, so it is never too quick.
    """
    drop_offs: _Floats
    """Kilometres by resident and bank, by the residents' own profile."""
    points: _Floats
    """For each place, the longitude and latitude in degrees where the first profile that gets there stops."""
    by_hubs: bool = False
    """Whether some legs go by hubs, so that the tables give no lower bound."""
    measured: Mapping[LegKey, float] = field(default_factory=dict)
    """Legs of a finished plan, where the engine's route differs from the tables. Only the evaluator reads them."""

    @cached_property
    def most_minutes(self) -> float:
        """At least those of any leg that has a way through."""
        parts = np.array_split(self.legs, len(self.legs) // 2**20 + 1)
        ends = np.concatenate([self.headings["arrive"], self.headings["from_hub"]], axis=None)
        longest = [np.max(legs, initial=0, where=np.isfinite(legs)) for legs in (ends, *parts)]
        return float(longest[0] + max(longest[1:]) + 1) / TICKS_A_MINUTE

    def between(self, profile: int, origins: ArrayLike, targets: ArrayLike) -> _Floats:
        """Broadcasts over places."""
        starts, ends = self.headings[profile, np.asarray(origins)], self.headings[profile, np.asarray(targets)]
        best = np.where(np.equal(origins, targets), 0, math.inf)
        for a in starts[..., 0], starts[..., 1]:
            for b in ends[..., 0], ends[..., 1]:
                along = a["leave"] + b["arrive"]
                column = b["column"] - a["first"]
                near = (column >= 0) & (column < a["width"])
                leg = self.legs[a["row"] + np.where(near, column, -1 - b["hub"])]
                leg += np.where(near, along, a["leave"] + b["from_hub"])
                best = np.minimum(best, np.where((a["column"] == b["column"]) & (along > BEHIND), along, leg))
        return np.asarray(best)


class RoadInstance(Instance):
    """An instance with `metric: road`, and the tables that it is planned and evaluated on."""

    road_tables: InstanceOf[RoadTables] = Field(exclude=True, repr=False)


def road_tables_of(instance: Instance) -> RoadTables | None:
    return instance.road_tables if isinstance(instance, RoadInstance) else None

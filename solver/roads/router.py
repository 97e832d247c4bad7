"""The one interface to a road engine, for one profile: where places are, and how to ask for tables and routes."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints
from solver.roads.osrm import Answer, Request, Server

Flags = NDArray[np.bool_]

REACH_METRES = 500
"""Any point has a nearest road, however far that is. Beyond this a place counts as off the map."""


@dataclass(frozen=True)
class Roadsides:
    """Where a vehicle stops for each place. All but the first two arrays have a column for each of two headings."""

    points: Floats
    """Longitude and latitude."""
    metres: Floats
    """From the place."""
    segments: Ints
    """Names that mean the same in every job. A place with one heading has it twice."""
    offsets: Floats
    """The leg from the segment's start."""
    bearings: Ints

    def head(self, places: Ints, headings: Ints) -> None:
        """Leaves each of these places only one of its headings."""
        for columns in self.segments, self.offsets, self.bearings:
            columns[places] = columns[places, headings, None]


class Router(Protocol):
    server: Server
    cache: Path
    """The folder for its tables."""
    side: int
    """The most rows, and columns, in one request."""

    def locate(self, points: Floats, from_the_kerb: Flags, should_stop: Callable[[], bool]) -> Roadsides: ...

    def table_request(self, origins: Ints, targets: Ints) -> Request:
        """Between segments that have been located."""

    def table_in(self, answer: Answer, origins: Ints, targets: Ints) -> Floats:
        """Legs from start to start."""

    def route_request(self, roadsides: Roadsides, places: Ints) -> Request: ...

"""One profile's share of the road tables: which legs it holds, and where.

Up to a size, it holds all pairs of segments. Beyond that, segments are ranked across the town, and a row holds those of
about its own rank, and the hubs. Banks and dumps are hubs and have whole rows, so legs to and from them stay exact.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import HEADING
from solver.roads.cache import Block
from solver.roads.plane import Plane
from solver.roads.router import Flags, Roadsides

MOST_CELLS = 64_000_000
"""Eight bytes each. Rows are cut to keep to this, but no further than to a band and the hubs."""
NARROWEST_BAND = 2_000
HUBS = 800


@dataclass(frozen=True)
class _Band:
    """Rows that hold the same columns."""

    rows: Ints
    first: int
    width: int


class Layout:
    def __init__(self, roadsides: Roadsides, reached: Flags, is_site: Flags) -> None:
        self._roadsides, self._reached = roadsides, reached
        names, examples, numbers = np.unique(roadsides.segments[reached], return_index=True, return_inverse=True)
        order = np.argsort(_across(roadsides.points[reached][examples // 2]), kind="stable")
        self._segments = names[order]
        self.columns = np.zeros_like(roadsides.segments)
        self.columns[reached] = np.argsort(order)[numbers].reshape(-1, 2)
        count = len(names)
        self.by_hubs = count * count > MOST_CELLS
        if self.by_hubs:
            sites = np.unique(self.columns[reached & is_site])
            self._hubs = np.union1d(sites, np.linspace(0, count - 1, HUBS).astype(np.int64))
            self._bands = [*_bands(count, len(self._hubs)), _Band(sites, 0, count)]
        else:
            self._hubs, self._bands = np.zeros(0, np.int64), [_Band(np.arange(count), 0, count)]
        self.size = 1 + sum(len(band.rows) * (len(self._hubs) + band.width) for band in self._bands)
        """The last cell is for places that are not reached to point at."""

    def blocks(self, legs: Floats) -> list[Block]:
        """Views of `legs`, which has `size` cells."""
        blocks, start = [], 0
        for band in self._bands:
            columns = np.concatenate([self._hubs[::-1], np.arange(band.first, band.first + band.width)])
            view = legs[start : start + len(band.rows) * len(columns)].reshape(len(band.rows), len(columns))
            blocks.append(Block(self._segments[band.rows], self._segments[columns], view))
            start += view.size
        return blocks

    def headings(self, legs: Floats, base: int) -> NDArray[np.void]:
        """For each place, once `legs` are filled in. They begin at `base` among those of all profiles."""
        segments, start = np.zeros(max(len(self._segments), 1), HEADING), 0
        segments["column"] = np.arange(len(segments))
        for band in self._bands:
            length = len(self._hubs) + band.width
            segments["row"][band.rows] = start + len(self._hubs) + length * np.arange(len(band.rows))
            segments["first"][band.rows], segments["width"][band.rows] = band.first, band.width
            start += length * len(band.rows)
        self._choose_hubs(segments, legs)
        headings, offsets = segments[self.columns], self._roadsides.offsets
        headings["leave"], headings["arrive"] = -offsets, offsets
        headings["from_hub"] += offsets
        headings[~self._reached] = (np.inf, np.inf, np.inf, self.size - 1, 0, 0, -1, -1)
        headings["row"] += base
        return headings

    def _choose_hubs(self, segments: NDArray[np.void], legs: Floats) -> None:
        """Each segment's is the one from which it is reached soonest."""
        segments["from_hub"], segments["hub"] = np.inf, -1
        for number, hub in enumerate(segments[self._hubs]):
            band, onward = segments[hub["first"] :][: hub["width"]], legs[hub["row"] :][: hub["width"]]
            sooner = onward < band["from_hub"]
            band["from_hub"][sooner], band["hub"][sooner] = onward[sooner], number
        segments["from_hub"][self._hubs], segments["hub"][self._hubs] = 0, np.arange(len(self._hubs))


def _across(points: Floats) -> Floats:
    """How far each lies along the town's longest axis."""
    if len(points) < 2:
        return np.zeros(len(points))
    flat = Plane(points).flat(points)
    flat -= flat.mean()
    return np.asarray((flat * np.exp(-0.5j * np.angle((flat * flat).sum()))).real)


def _bands(count: int, hubs: int) -> Iterator[_Band]:
    width = min(max(MOST_CELLS // count - hubs, NARROWEST_BAND), count)
    step = width // 4
    for start in range(0, count, step):
        first = min(max(start - (width - step) // 2, 0), count - width)
        yield _Band(np.arange(start, min(start + step, count)), first, width)

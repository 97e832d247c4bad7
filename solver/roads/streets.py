"""A map's streets with their names, for drawing. Reading them is also what tells whether the file is whole."""

import functools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints
from solver.roads import cache
from solver.roads.map_file import MapFile, refusal

CREDIT = "© OpenStreetMap contributors"


class Rank(IntEnum):
    PATH = 0
    LANE = 1
    STREET = 2
    ROAD = 3
    HIGHWAY = 4


_KINDS = {
    Rank.PATH: "footway path cycleway steps track",
    Rank.LANE: "service pedestrian",
    Rank.STREET: "residential living_street unclassified road",
    Rank.ROAD: "tertiary tertiary_link secondary secondary_link",
    Rank.HIGHWAY: "primary primary_link trunk trunk_link motorway motorway_link",
}
_RANKS = {kind: rank for rank, kinds in _KINDS.items() for kind in kinds.split()}


@dataclass(frozen=True)
class Streets:
    points: Floats
    """Longitudes and latitudes, street after street."""
    starts: Ints
    """Where each street begins in `points`, and where the last one ends."""
    ranks: Ints
    one_way: NDArray[np.bool_]
    """Whether traffic goes only in the order of its points."""
    names: NDArray[np.uint8]
    """In UTF-8, a line each."""

    def line(self, street: int) -> Floats:
        return self.points[self.starts[street] : self.starts[street + 1]]

    def name(self, street: int) -> str:
        return self._names[street]

    def within(self, low: Floats, high: Floats) -> Ints:
        """Those that may cross the box between two corners."""
        return np.flatnonzero(((self._corners[0] <= high) & (self._corners[1] >= low)).all(axis=1))

    @functools.cached_property
    def _names(self) -> list[str]:
        return self.names.tobytes().decode().split("\n")

    @functools.cached_property
    def _corners(self) -> tuple[Floats, Floats]:
        return np.minimum.reduceat(self.points, self.starts[:-1]), np.maximum.reduceat(self.points, self.starts[:-1])


@functools.lru_cache(maxsize=1)
def streets_of(map_file: MapFile) -> Streets:
    """Raises InputError if the file is damaged or has no streets."""
    path = map_file.folder / "streets-1.npz"
    with suppress(*cache.DAMAGE), path.open("rb") as file, np.load(file) as kept:
        return Streets(**kept)
    streets = _read(map_file)
    with suppress(OSError):
        cache.save_arrays(path, **vars(streets))
    return streets


def _read(map_file: MapFile) -> Streets:
    try:
        found = list(_ways(map_file))
    except (RuntimeError, ValueError) as error:
        raise refusal(f"The map {map_file.path.name} is damaged or cut short ({error}). Download it again") from None
    if not found:
        raise refusal(f"The map {map_file.path.name} has no streets. It may have been cut short")
    lines, ranks, one_way, names = zip(*found, strict=True)
    starts = np.cumsum([0, *map(len, lines)])
    text = np.frombuffer("\n".join(names).encode(), np.uint8)
    return Streets(np.concatenate(lines), starts, np.array(ranks), np.array(one_way), text)


def _ways(map_file: MapFile) -> Iterator[tuple[Floats, Rank, bool, str]]:
    import osmium

    source = osmium.FileProcessor(osmium.io.File(str(map_file.path), map_file.format)).with_locations()
    for way in source.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(
        osmium.filter.KeyFilter("highway")
    ):
        if isinstance(way, osmium.osm.Way) and (rank := _RANKS.get(way.tags["highway"])) is not None:
            line = np.array([(at.lon, at.lat) for node in way.nodes if (at := node.location).valid()])
            if len(line) > 1 and way.tags.get("area") != "yes":
                flow, name = way.tags.get("oneway"), " ".join((way.tags.get("name") or "").split())
                yield line[::-1] if flow == "-1" else line, rank, flow in ("yes", "true", "1", "-1"), name

"""The operator's own OSRM server, of any version and with its default limits.

It does not tell which places share a street, so each place is a segment by itself.
"""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import pack
from solver.roads.osrm import Answer, Request, Server, ask, reading_an_answer
from solver.roads.router import Flags, Roadsides

_Call = tuple[str, bool]
"""Coordinates, and whether they are served from the kerb."""


class ServerRouter:
    side = 100

    def __init__(self, server: Server, cache: Path) -> None:
        self.server, self.cache = server, cache
        self._calls: dict[int, _Call] = {}

    def locate(self, points: Floats, from_the_kerb: Flags, should_stop: Callable[[], bool]) -> Roadsides:
        """A segment's name includes its leg from the first place, so that a changed map finds no stale tables."""
        calls = [(f"{lon:.6f},{lat:.6f}", bool(kerb)) for (lon, lat), kerb in zip(points, from_the_kerb, strict=True)]
        batches = [calls[start : start + self.side] for start in range(0, len(calls), self.side)]
        answers = dict(ask(self.server, [_table(calls[:1], batch) for batch in batches], should_stop))
        found, names = [], []
        with reading_an_answer():
            for number, batch in enumerate(batches):
                legs = _legs_in(answers[number], (1, len(batch)))[0]
                for call, at, leg in zip(batch, answers[number]["destinations"], legs.tolist(), strict=True):
                    found.append((*at["location"], at["distance"]))
                    names.append(_name(call, found[-1], leg))
            stops = np.array(found, dtype=np.float64)
        self._calls.update(zip(names, calls, strict=True))
        segments = np.column_stack([names, names])
        return Roadsides(stops[:, :2], stops[:, 2], segments, np.zeros(segments.shape), np.zeros_like(segments))

    def table_request(self, origins: Ints, targets: Ints) -> Request:
        return _table(self._calls_at(origins), self._calls_at(targets))

    def table_in(self, answer: Answer, origins: Ints, targets: Ints) -> Floats:
        return _legs_in(answer, (len(origins), len(targets)))

    def route_request(self, roadsides: Roadsides, places: Ints) -> Request:
        calls = self._calls_at(roadsides.segments[places, 0])
        return _request("route", calls, overview="full", geometries="geojson", continue_straight="false")

    def _calls_at(self, segments: Ints) -> list[_Call]:
        return [self._calls[name] for name in segments.tolist()]


def _name(*facts: object) -> int:
    return int.from_bytes(hashlib.blake2b(repr(facts).encode(), digest_size=8).digest(), signed=True)


def _table(origins: Sequence[_Call], targets: Sequence[_Call]) -> Request:
    positions = [str(position) for position in range(len(origins) + len(targets))]
    sources, destinations = ";".join(positions[: len(origins)]), ";".join(positions[len(origins) :])
    return _request(
        "table", [*origins, *targets], sources=sources, destinations=destinations, annotations="distance,duration"
    )


def _request(service: str, calls: Sequence[_Call], **options: str) -> Request:
    """The server ignores the profile's name: it has the one that its map was built with."""
    if any(kerb for _, kerb in calls):
        options["approaches"] = ";".join("curb" if kerb else "unrestricted" for _, kerb in calls)
    query = "".join(f"&{name}={value}" for name, value in options.items())
    return Request(f"/{service}/v1/driving/{';'.join(at for at, _ in calls)}?generate_hints=false{query}")


def _legs_in(answer: Answer, shape: tuple[int, int]) -> Floats:
    cells = np.array([answer["durations"], answer["distances"]], dtype=np.float64)
    if cells.shape != (2, *shape):
        raise ValueError("a table of the wrong size")
    # Between two points on one stretch of road, OSRM's rounding can give a little less than nothing.
    return np.where(np.isfinite(cells).all(axis=0), pack(*np.maximum(cells, 0)), np.inf)

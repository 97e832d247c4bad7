"""The engine that runs on a map file. Places are put on its segments here, and tables come as plain floats."""

import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import pack
from solver.roads.osrm import Answer, Request, Server
from solver.roads.pieces import CLOSED, Pieces
from solver.roads.plane import Flat, Plane, nearest_lines
from solver.roads.router import REACH_METRES, Flags, Roadsides

_DEPARTURE, _ARRIVAL = 2 / 3, 1 / 3
"""Where along a piece tables are measured. From a segment to itself, that is the way round the block."""
_STEP_METRES, _STEP_TICKS = 2, 2
"""Stops are at one point or at least this far apart, so that rounding never decides which of two comes first."""
_RADIUS_METRES, _BEARING_DEGREES = 2, 10
"""How closely the engine must match a point that is given to it."""
_TABLE, _DURATIONS, _DISTANCES = 5, 0, 3
"""Fields of OSRM's FlatBuffers."""


class MapRouter:
    side = 1000

    def __init__(self, server: Server, network: Path, cache: Path, points: Floats) -> None:
        """`points` are all that will be located."""
        self.server, self.cache = server, cache
        self._plane = Plane(points)
        self._pieces = pieces = Pieces.near(network, points, self._plane)
        self._lines = self._plane.flat(pieces.ends)
        self._bearings = np.rint(90 - np.angle(self._lines[:, 1] - self._lines[:, 0], deg=True)).astype(np.int64)
        open_ones = np.flatnonzero(pieces.segments.ravel() != CLOSED)
        open_ones = open_ones[np.argsort(pieces.metres[open_ones // 2], kind="stable")]
        self._longest = np.zeros(pieces.segments.max(initial=0) + 1, np.int64)
        self._longest[pieces.segments.ravel()[open_ones]] = open_ones

    def locate(self, points: Floats, from_the_kerb: Flags, should_stop: Callable[[], bool]) -> Roadsides:
        pieces, places = self._pieces, self._plane.flat(points)
        piece, share, metres = self._nearest(places)
        if np.isinf(metres).all():
            nowhere = np.zeros((len(points), 2), np.int64)
            return Roadsides(points, metres, nowhere, nowhere.astype(np.float64), nowhere)
        is_open = pieces.segments[piece] != CLOSED
        backwards = np.column_stack([~is_open[:, 0], is_open[:, 1]]).astype(np.int64)
        start, end = self._lines[piece].T
        on_the_left = ((places - start) / (end - start)).imag > 0
        one_side = from_the_kerb & is_open.all(axis=1)
        backwards[one_side] = (on_the_left != pieces.left_hand[piece])[one_side, None]

        steps = np.minimum(pieces.metres[piece] // _STEP_METRES, pieces.ticks[piece].min(axis=1) // _STEP_TICKS)
        steps = np.maximum(steps, 1)
        share = (np.minimum(np.floor(share * steps), steps - 1) + 0.5) / steps
        return Roadsides(
            points=pieces.point(piece, share),
            metres=metres,
            segments=pieces.segments[piece[:, None], backwards],
            offsets=pieces.offset(piece[:, None], share[:, None], backwards),
            bearings=self._bearing(piece[:, None], backwards),
        )

    def table_request(self, origins: Ints, targets: Ints) -> Request:
        marks = self._marks(origins, _DEPARTURE), self._marks(targets, _ARRIVAL)
        points = np.concatenate([self._pieces.point(piece, share) for piece, share, _ in marks])
        bearings = np.concatenate([self._bearing(piece, backwards) for piece, _, backwards in marks])
        return _request(
            "table",
            points,
            bearings.tolist(),
            sources=list(range(len(origins))),
            destinations=list(range(len(origins), len(points))),
            annotations=["duration", "distance"],
            format="flatbuffers",
        )

    def table_in(self, answer: Answer, origins: Ints, targets: Ints) -> Floats:
        buffer = answer["buffer"]
        table = _field(buffer, _follow(buffer, 0), _TABLE)
        legs = pack(*(_floats(buffer, _field(buffer, table, field)) for field in (_DURATIONS, _DISTANCES)))
        legs = legs.reshape(len(origins), len(targets))
        legs[legs == 0] = np.inf  # This format's word for no way. No two marks are at one point.
        legs += self._pieces.offset(*self._marks(origins, _DEPARTURE))[:, None]
        legs -= self._pieces.offset(*self._marks(targets, _ARRIVAL))
        return legs

    def route_request(self, roadsides: Roadsides, places: Ints) -> Request:
        bearings = [one if one == other else None for one, other in roadsides.bearings[places].tolist()]
        options = {"overview": "full", "geometries": "geojson", "continue_straight": False}
        return _request("route", roadsides.points[places], bearings, **options)

    def _nearest(self, places: Flat) -> tuple[Ints, Floats, Floats]:
        """A network that is cut off is used only by those whom the main one does not reach."""
        pieces = self._pieces
        piece, share, metres = np.zeros(len(places), np.int64), np.zeros(len(places)), np.full(len(places), np.inf)
        for kind in ~pieces.cut_off, pieces.cut_off:
            wanted, among = np.flatnonzero(metres > REACH_METRES), np.flatnonzero(kind & (pieces.metres > 0))
            if len(wanted) and len(among):
                lines = self._lines[among]
                nearest, along, away = nearest_lines(places[wanted], lines, _spacing(places[wanted], lines))
                closer = away < metres[wanted]
                better = wanted[closer]
                piece[better], share[better], metres[better] = among[nearest[closer]], along[closer], away[closer]
        return piece, share, metres

    def _marks(self, segments: Ints, share: float) -> tuple[Ints, Floats, Ints]:
        """A point on each segment's longest piece, so far along in the direction of travel."""
        piece, backwards = np.divmod(self._longest[segments], 2)
        return piece, np.where(backwards, 1 - share, share), backwards

    def _bearing(self, pieces: Ints, backwards: Ints) -> Ints:
        return np.asarray((self._bearings[pieces] + 180 * backwards) % 360)


def _spacing(places: Flat, lines: Flat) -> Floats:
    """Close where a line could be within reach. Farther out, only a message depends on it."""
    near = np.ones(len(lines), np.bool_)
    for points, ends in (places.real, lines.real), (places.imag, lines.imag):
        near &= (ends.max(axis=1) > points.min() - REACH_METRES) & (ends.min(axis=1) < points.max() + REACH_METRES)
    return np.where(near, 10.0, 200.0)


def _request(service: str, points: Floats, bearings: list[int | None], **options: Any) -> Request:
    body = {
        "coordinates": points.tolist(),
        "bearings": [None if bearing is None else [bearing, _BEARING_DEGREES] for bearing in bearings],
        "radiuses": [_RADIUS_METRES] * len(points),
        "skip_waypoints": True,
    }
    return Request(f"/{service}/v1/driving", body | options)


def _follow(buffer: bytes, at: int) -> int:
    return int(at + struct.unpack_from("<I", buffer, at)[0])


def _field(buffer: bytes, table: int, number: int) -> int:
    fields = table - struct.unpack_from("<i", buffer, table)[0] + 4
    return _follow(buffer, table + struct.unpack_from("<H", buffer, fields + 2 * number)[0])


def _floats(buffer: bytes, vector: int) -> Floats:
    return np.frombuffer(buffer, "<f4", struct.unpack_from("<I", buffer, vector)[0], vector + 4)

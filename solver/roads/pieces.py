"""The straight pieces of a built network, read from OSRM's files: its API does not tell which share a segment.

The files' layout belongs to the pinned version of OSRM. The tests compare legs made from it with the engine's routes.
"""

import tarfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import pack
from solver.roads.plane import Plane
from solver.roads.router import Flags

CLOSED = -1

_PIECE = np.dtype([("segments", "<u4", 2), ("ends", "<u4", 2), ("position", "<u2"), ("", "V2")])
_SEGMENT = np.dtype([("geometry", "<u4"), ("component", "<u4"), ("annotation", "<u4")])
_ANNOTATION = np.dtype([("", "V7"), ("mode", "u1")])
_LEFT_HAND = 0x10
_TOP_BIT = np.uint32(1 << 31)
"""Above a number, a flag: a direction is open, or a component is small."""
_FIT_TO_STOP = np.uint16(1 << 15)
_DURATION_BITS = 22
_MARGIN = 0.2
"""Degrees around the places within which pieces are read."""


@dataclass(frozen=True)
class Pieces:
    """Those where a vehicle may stop. Arrays with two columns are for driving forwards and backwards."""

    ends: Floats
    """Longitude and latitude, of the start and of the end."""
    metres: Floats
    segments: Ints
    ticks: Ints
    """Tenths of a second to drive it."""
    before: Floats
    """The leg from the segment's start to where the piece is entered."""
    left_hand: Flags
    cut_off: Flags
    """Whether it is on a small network that one cannot both enter and leave."""

    @classmethod
    def near(cls, network: Path, points: Floats, plane: Plane) -> "Pieces":
        coordinates = _read(network, "nbg_nodes", "nbn_data/coordinates", "<i4").reshape(-1, 2) / 1e6
        inside = ((coordinates > points.min(0) - _MARGIN) & (coordinates < points.max(0) + _MARGIN)).all(axis=1)
        pieces = np.fromfile(f"{network}.fileIndex", _PIECE)
        pieces = pieces[inside[pieces["ends"]].any(axis=1) & (pieces["position"] >= _FIT_TO_STOP)]
        numbers = (pieces["segments"] & ~_TOP_BIT).astype(np.int64)
        segments = _read(network, "ebg_nodes", "ebg_node_data/nodes", _SEGMENT)[numbers[:, 0]]
        modes = _read(network, "ebg_nodes", "ebg_node_data/annotations", _ANNOTATION)["mode"]

        starts = _read(network, "geometry", "segment_data/index", "<u4").astype(np.int64)
        geometry = segments["geometry"] & ~_TOP_BIT
        first, last = starts[geometry], starts[geometry + 1] - 1
        at = first + (pieces["position"] & ~_FIT_TO_STOP)
        line = plane.flat(coordinates)[_read(network, "geometry", "segment_data/nodes", "<u4")]
        metres = np.cumsum(np.abs(np.diff(line, prepend=line[:1])))
        forwards = np.cumsum(_durations(network, "forward", len(line)))
        backwards = np.cumsum(np.roll(_durations(network, "reverse", len(line)), 1))
        return cls(
            ends=coordinates[pieces["ends"]],
            metres=metres[at + 1] - metres[at],
            segments=np.where(pieces["segments"] >= _TOP_BIT, numbers, CLOSED),
            ticks=np.column_stack([forwards[at + 1] - forwards[at], backwards[at + 1] - backwards[at]]),
            before=pack(
                np.column_stack([forwards[at] - forwards[first], backwards[last] - backwards[at + 1]]) / 10,
                np.column_stack([metres[at] - metres[first], metres[last] - metres[at + 1]]),
            ),
            left_hand=modes[segments["annotation"] & ~_TOP_BIT] & _LEFT_HAND > 0,
            cut_off=segments["component"] >= _TOP_BIT,
        )

    def point(self, pieces: Ints, share: Floats | float) -> Floats:
        """So far from each piece's start to its end."""
        start, end = self.ends[pieces, 0], self.ends[pieces, 1]
        return np.asarray(np.round(start + (end - start) * np.reshape(share, (-1, 1)), 6))

    def offset(self, pieces: Ints, share: Floats | float, backwards: Ints) -> Floats:
        """The leg from the segment's start to that point, rounded as the engine does."""
        ticks, metres = self.ticks[pieces, backwards], self.metres[pieces]
        ahead = pack(np.floor(ticks * share) / 10, metres * share)
        return np.asarray(self.before[pieces, backwards] + np.where(backwards, pack(ticks / 10, metres) - ahead, ahead))


def _read(network: Path, suffix: str, name: str, kind: Any) -> NDArray[Any]:
    with tarfile.open(f"{network}.{suffix}") as archive:
        member = archive.getmember(f"/common/{name}")
    return np.fromfile(f"{network}.{suffix}", kind, member.size // np.dtype(kind).itemsize, offset=member.offset_data)


def _durations(network: Path, direction: str, count: int) -> Ints:
    """They are packed end to end, each within four bytes of its first."""
    data = np.pad(_read(network, "geometry", f"segment_data/{direction}_durations/packed", "u1"), (0, 4))
    words = np.ndarray(len(data) - 3, "<u4", data, strides=1)
    bits = _DURATION_BITS * np.arange(count)
    return np.asarray(words[bits // 8] >> bits % 8 & (1 << _DURATION_BITS) - 1)

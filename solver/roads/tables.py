"""All pairs' distances and durations by road, fetched a block at a time."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.problem.geography import Floats
from solver.roads.osrm import Answer, Point, Roads, ask, path_for, reading_an_answer

_SIDE = 100
"""A server's tables hold 100 by 100 cells unless its operator allows more."""


@dataclass(frozen=True)
class RoadTables:
    """Row = from; NaN where there is no way."""

    kilometres: Floats
    minutes: Floats
    kerbs: Floats
    """For each place, the longitude and latitude of the nearest point on a road, and how many metres away that is."""


@dataclass(frozen=True)
class _Block:
    rows: slice
    columns: slice
    path: str

    @property
    def key(self) -> str:
        return hashlib.sha256(self.path.encode()).hexdigest()[:32]

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows.stop - self.rows.start, self.columns.stop - self.columns.start


def fetch_tables(roads: Roads, points: Sequence[Point], should_stop: Callable[[], bool]) -> RoadTables:
    size = len(points)
    tables = RoadTables(np.empty((size, size)), np.empty((size, size)), np.full((size, 3), -1.0))
    missing = []
    for block in _blocks(points):
        if roads.store is not None and (kept := roads.store.load(block.key)):
            _fill(tables, block, kept)
        else:
            missing.append(block)
    for position, answer in ask(roads, [block.path for block in missing], should_stop):
        block = missing[position]
        packed = _pack(block, answer)
        _fill(tables, block, packed)
        if roads.store is not None:
            roads.store.save(block.key, packed)
    return tables


def _blocks(points: Sequence[Point]) -> list[_Block]:
    spans = [slice(start, min(start + _SIDE, len(points))) for start in range(0, len(points), _SIDE)]
    return [_Block(rows, columns, _path(points[rows], points[columns])) for rows in spans for columns in spans]


def _path(origins: Sequence[Point], targets: Sequence[Point]) -> str:
    positions = [str(position) for position in range(len(origins) + len(targets))]
    return path_for(
        "table",
        [*origins, *targets],
        sources=";".join(positions[: len(origins)]),
        destinations=";".join(positions[len(origins) :]),
        annotations="distance,duration",
        generate_hints="false",
    )


def _pack(block: _Block, answer: Answer) -> bytes:
    """The origins' kerbs, then both tables in tenths of a metre and of a second, as OSRM has them; -1 is no way."""
    with reading_an_answer():
        kerbs = np.array([(*at["location"], at["distance"]) for at in answer["sources"]], dtype="<f8")
        cells = np.array([answer["distances"], answer["durations"]], dtype=np.float64)
        if cells.shape != (2, *block.shape) or kerbs.shape != (block.shape[0], 3):
            raise ValueError("a table of the wrong size")
    # Between two points on one stretch of road, OSRM's rounding can give a little less than nothing.
    tenths = np.where(np.isfinite(cells), np.clip(np.round(cells * 10), 0, np.iinfo(np.int32).max), -1)
    return kerbs.tobytes() + tenths.astype("<i4").tobytes()


def _fill(tables: RoadTables, block: _Block, packed: bytes) -> None:
    kerbs = np.frombuffer(packed, dtype="<f8", count=3 * block.shape[0]).reshape(-1, 3)
    tenths = np.frombuffer(packed, dtype="<i4", offset=kerbs.nbytes).reshape(2, *block.shape)
    no_way = (tenths < 0).any(axis=0)
    tables.kilometres[block.rows, block.columns] = np.where(no_way, np.nan, tenths[0] / 10_000)
    tables.minutes[block.rows, block.columns] = np.where(no_way, np.nan, tenths[1] / 600)
    # OSRM uses a small cut-off network only if a whole request lies on it, so blocks can differ: keep the farthest.
    known = tables.kerbs[block.rows]
    known[:] = np.where(kerbs[:, 2:] > known[:, 2:], kerbs, known)

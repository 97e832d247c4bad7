"""Streets and their names as SVG, to lie under a plan on the page and on the sheets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from html import escape

import numpy as np

from solver.problem.geography import Floats
from solver.roads.plane import Flat, Plane, nearest_lines
from solver.roads.streets import CREDIT, Rank, Streets


@dataclass(frozen=True)
class _Pen:
    colour: str
    metres: float
    least_pixels: float
    coarsest: float
    """The most metres a pixel at which it is drawn."""


_PENS = {
    Rank.PATH: _Pen("#dedbd2", 1.5, 0.6, 5),
    Rank.LANE: _Pen("#dcdcd8", 3.5, 0.6, 10),
    Rank.STREET: _Pen("#d2d3d0", 6, 0.7, 40),
    Rank.ROAD: _Pen("#c4c6c3", 8, 1.2, 160),
    Rank.HIGHWAY: _Pen("#cdc2a6", 10, 1.8, 2500),
}
_METRES_A_DEGREE = 111_195
_FONT_PIXELS, _LETTER_PIXELS = 10, 5.2
_STEP_PIXELS = 6
_STRAIGHT = 0.985
"""A name is written where the way between its ends is at least this straight."""
_ARROWS_BELOW = 3
"""Metres a pixel."""
_NAMED_WITHIN_METRES = 40


@dataclass(frozen=True)
class Frame:
    """What a picture covers, in degrees, and its size in pixels."""

    west: float
    south: float
    east: float
    north: float
    width: float
    height: float

    @property
    def metres_a_pixel(self) -> float:
        return (self.north - self.south) * _METRES_A_DEGREE / self.height

    def pixels(self, points: Floats) -> Flat:
        across = (points[:, 0] - self.west) / (self.east - self.west)
        down = (self.north - points[:, 1]) / (self.north - self.south)
        return np.asarray(across * self.width + 1j * down * self.height)


class Basemap:
    """Each part is markup for an `svg` element of the frame's size. All are empty if no street is in the frame."""

    def __init__(self, streets: Streets, frame: Frame) -> None:
        self._streets, self._frame = streets, frame
        margin = (frame.north - frame.south) / 20
        low, high = np.array([frame.west, frame.south]) - margin, np.array([frame.east, frame.north]) + margin
        found = streets.within(low, high)
        least = min((rank for rank, pen in _PENS.items() if frame.metres_a_pixel <= pen.coarsest), default=len(Rank))
        self._lines = {street: frame.pixels(streets.line(street)) for street in found[streets.ranks[found] >= least]}

    @cached_property
    def ground(self) -> str:
        """The streets, with arrows on one-way ones where there is room."""
        paths, scale = [], self._frame.metres_a_pixel
        for rank, pen in _PENS.items():
            if lines := [line for street, line in self._lines.items() if self._streets.ranks[street] == rank]:
                paths.append(_path(lines, pen.colour, max(pen.metres / scale, pen.least_pixels)))
        if scale < _ARROWS_BELOW:
            arrows = [_arrow(line) for street, line in self._lines.items() if self._streets.one_way[street]]
            paths += [_path([arrow for arrow in arrows if len(arrow)], "#8a8f8c", 0.9)] if arrows else []
        return f'<g fill="none" stroke-linecap="round" stroke-linejoin="round">{"".join(paths)}</g>' if paths else ""

    @cached_property
    def names(self) -> str:
        """Each once, beside its street, wholly in the frame and clear of the others."""
        texts = "".join(self._texts())
        font = f'font-family="sans-serif" font-size="{_FONT_PIXELS}" text-anchor="middle" fill="#3d4441"'
        halo = 'stroke="#fff" stroke-width="2.4" stroke-linejoin="round" paint-order="stroke"'
        return f"<g {font} {halo}>{texts}</g>" if texts else ""

    @property
    def credit(self) -> str:
        place = f'x="{self._frame.width - 4}" y="{self._frame.height - 4}" text-anchor="end"'
        return f'<text {place} font-size="9" fill="#555">{CREDIT}</text>' if self._lines else ""

    def _texts(self) -> Iterator[str]:
        written: set[str] = set()
        taken: set[complex] = set()
        for street in sorted(self._lines, key=lambda street: -self._streets.ranks[street]):
            if not (name := self._streets.name(street)) or name in written:
                continue
            for start, end in self._room_for(name, self._lines[street]):
                direction = (end - start) / abs(end - start) * (1 if end.real >= start.real else -1)
                beside = -0.7j * _FONT_PIXELS * direction
                cells = set(np.round((np.linspace(start, end, 2 * len(name)) + beside) / (2 * _FONT_PIXELS)).tolist())
                if taken.isdisjoint(cells):
                    written.add(name)
                    taken |= cells
                    at, angle = (start + end) / 2 + 0.6 * beside, np.angle(direction, deg=True)
                    turned = f"translate({at.real:.1f} {at.imag:.1f}) rotate({angle:.0f})"
                    yield f'<text transform="{turned}">{escape(name)}</text>'
                    break

    def _room_for(self, name: str, line: Flat) -> Iterator[tuple[complex, complex]]:
        """The ends of straight stretches that are long enough, the middle ones first."""
        steps = math.ceil(len(name) * _LETTER_PIXELS / _STEP_PIXELS)
        along = _lengths(line)
        if along[-1] <= steps * _STEP_PIXELS:
            return
        marks = np.interp(np.arange(0, along[-1], _STEP_PIXELS), along, line)
        edge = 1.5 * _FONT_PIXELS
        inside = (marks.real > edge) & (marks.real < self._frame.width - edge)
        inside &= (marks.imag > edge) & (marks.imag < self._frame.height - edge)
        straight = np.abs(marks[steps:] - marks[:-steps]) >= _STRAIGHT * steps * _STEP_PIXELS
        starts = np.flatnonzero(straight & inside[steps:] & inside[:-steps])
        for start in starts[np.argsort(np.abs(np.arange(len(starts)) - len(starts) / 2))]:
            yield marks[start], marks[start + steps]


def tile(streets: Streets, zoom: int, x: int, y: int) -> str:
    """An SVG file in the usual grid of web maps."""
    west, east = (360 * column / 2**zoom - 180 for column in (x, x + 1))
    north, south = (math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * row / 2**zoom)))) for row in (y, y + 1))
    basemap = Basemap(streets, Frame(west, south, east, north, 256, 256))
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 256 256">{basemap.ground}{basemap.names}</svg>'


def street_names(streets: Streets, points: list[tuple[float, float]]) -> list[str]:
    """For each longitude and latitude, the name of the nearest street, or nothing if that is far or has none."""
    if not points:
        return []
    places = np.array(points)
    plane, near = Plane(places), streets.within(places.min(axis=0) - 0.002, places.max(axis=0) + 0.002)
    near = np.array([street for street in near if streets.ranks[street] >= Rank.STREET or streets.name(street)])
    if not len(near):
        return [""] * len(points)
    starts = np.concatenate([np.arange(streets.starts[street], streets.starts[street + 1] - 1) for street in near])
    lines = plane.flat(streets.points[np.column_stack([starts, starts + 1])])
    real = lines[:, 0] != lines[:, 1]
    line, _, metres = nearest_lines(plane.flat(places), lines[real], np.array(10.0))
    found = np.searchsorted(streets.starts, starts[real][line], side="right") - 1
    return [
        streets.name(street) * int(away <= _NAMED_WITHIN_METRES) for street, away in zip(found, metres, strict=True)
    ]


def _lengths(line: Flat) -> Floats:
    return np.cumsum(np.abs(np.diff(line, prepend=line[:1])))


def _arrow(line: Flat) -> Flat:
    along = _lengths(line)
    if along[-1] < 24:
        return line[:0]
    tail, tip = np.interp(along[-1] / 2 + np.array([-2, 2]), along, line)
    return np.asarray(tip + (tail - tip) * np.array([0.8 + 0.6j, 0, 0.8 - 0.6j]))


def _path(lines: list[Flat], colour: str, width: float) -> str:
    data = "".join("M" + " ".join(f"{at.real:.1f} {at.imag:.1f}" for at in line.tolist()) for line in lines)
    return f'<path stroke="{colour}" stroke-width="{width:.1f}" d="{data}"/>'

"""Where things go in the pages' maps and timelines. The templates draw them, and so escape every label."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.exports.places import Point
from solver.solution import Route

_KM_A_DEGREE = 111.195
_MARGIN = 26


class Canvas:
    """A map `width` wide that fits the points, with north up and the same scale both ways."""

    def __init__(self, points: Sequence[Point], on_earth: bool, width: int, tallest: int) -> None:
        self._on_earth, self._origin = on_earth, points[0]
        xs, ys = zip(*map(self._flat, points), strict=True)
        across, up = max(xs) - min(xs), max(ys) - min(ys)
        self._scale = 1 / (max(across / (width - 2 * _MARGIN), up / (tallest - 3 * _MARGIN)) or 1 / width)
        self._centre = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        self.width, self.height = width, round(max(up * self._scale + 3 * _MARGIN, tallest / 2))

    def at(self, point: Point) -> Point:
        x, y = self._flat(point)
        left, top = (x - self._centre[0]) * self._scale, (self._centre[1] - y) * self._scale
        return round(self.width / 2 + left, 1), round((self.height - _MARGIN) / 2 + top, 1)

    def edges(self) -> tuple[float, float, float, float]:
        """West, south, east and north, in degrees."""
        degrees = 1 / self._scale / _KM_A_DEGREE
        across = degrees / math.cos(math.radians(self._origin[1]))
        x, y = self._origin
        left, top = self.at(self._origin)
        return x - left * across, y - (self.height - top) * degrees, x + (self.width - left) * across, y + top * degrees

    def line(self, points: Iterable[Point]) -> str:
        return " ".join(f"{x},{y}" for x, y in map(self.at, points))

    def label_at(self, path: Sequence[Point]) -> Point:
        """The middle of the longest leg, where a label is least in the way."""
        (x0, y0), (x1, y1) = max(pairwise(map(self.at, path)), key=lambda leg: math.dist(*leg))
        return round((x0 + x1) / 2, 1), round((y0 + y1) / 2, 1)

    def scale_bar(self) -> tuple[float, float]:
        """A round distance, and its length on the map."""
        longest = self.width / 6 / self._scale
        power = 10.0 ** math.floor(math.log10(longest))
        distance = max((step * power for step in (2, 5) if step * power <= longest), default=power)
        return distance, round(distance * self._scale, 1)

    def _flat(self, point: Point) -> Point:
        if not self._on_earth:
            return point
        east = math.remainder(point[0] - self._origin[0], 360) * math.cos(math.radians(self._origin[1]))
        return east * _KM_A_DEGREE, point[1] * _KM_A_DEGREE


@dataclass(frozen=True)
class Timeline:
    """The whole hours that hold every route, as 0 to 100 percent."""

    start: int
    end: int

    @classmethod
    def of(cls, routes: Sequence[Route]) -> "Timeline":
        first = math.floor(min(route.start for route in routes) / 60)
        return cls(60 * first, 60 * max(math.ceil(max(route.end for route in routes) / 60), first + 1))

    def at(self, minutes: float) -> float:
        return round(100 * (minutes - self.start) / (self.end - self.start), 2)

    def width(self, start: float, end: float) -> float:
        return round(self.at(end) - self.at(start), 2)

    def ticks(self) -> range:
        return range(self.start, self.end, 60 * math.ceil((self.end - self.start) / 60 / 6))

"""Cost against CO2: a numbered point for each scenario, and a line through those that no other beats in both."""

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver.studies.results import Row
from solver.studies.svg import FAINT, GREY, INK, MARGIN, WARNING, add, format_money, shown

_LEFT, _RIGHT, _TOP, _BOTTOM = 100, 560, 44, 324
_KEY_FROM, _KEY_LINE = 590, 18
_SAME_SPOT = 14
_COLOUR = "#0072b2"


class _Point(NamedTuple):
    co2: float
    cost: float
    scenario: str
    unserved: float


class _Axis:
    """Round ticks around the values, from one pixel to another."""

    def __init__(self, values: Sequence[float], start: float, end: float) -> None:
        low, high = min(values), max(values)
        span = max(high - low, 0.01 * high) or 1.0
        power = 10.0 ** math.floor(math.log10(span / 5))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= span / 5)
        first, last = math.floor(max(0.0, low - span / 20) / step), math.ceil((high + span / 20) / step)
        decimals = max(0, -math.floor(math.log10(step)))
        self._range, self._start, self._end = (first * step, last * step), start, end
        self.ticks = [(self.at(i * step), f"{i * step:,.{decimals}f}") for i in range(first, last + 1)]

    def at(self, value: float) -> float:
        low, high = self._range
        return self._start + (self._end - self._start) * (value - low) / (high - low)


def draw_tradeoff(svg: Element, rows: Sequence[Row], top: float) -> float:
    """Returns the height that it takes, which is 0 unless the study prices CO2."""
    points = [
        _Point(row.co2.mean, row.operating_cost.mean, row.scenario, row.unserved.mean if row.unserved else 0)
        for row in rows
        if row.co2 and row.operating_cost
    ]
    if not points:
        return 0
    panel = add(svg, "g", transform=f"translate(0 {top})", id="cost-against-co2")
    add(panel, "text", "Cost against CO2", x=MARGIN, y=24, font_size=16, font_weight="bold", fill=INK)
    across, up = _Axis([it.co2 for it in points], _LEFT, _RIGHT), _Axis([it.cost for it in points], _BOTTOM, _TOP)
    _draw_axes(panel, across, up)
    front = " ".join(f"{across.at(it.co2):.1f},{up.at(it.cost):.1f}" for it in _front(points))
    add(panel, "polyline", points=front, fill="none", stroke=_COLOUR, stroke_width=2)
    labels: dict[tuple[float, float], list[str]] = {}
    for number, point in enumerate(points, 1):
        spot, ink = (across.at(point.co2), up.at(point.cost)), WARNING if point.unserved else INK
        dot = add(panel, "circle", cx=spot[0], cy=spot[1], r=5, fill=WARNING if point.unserved else _COLOUR)
        add(dot, "title", f"{shown(point.scenario, 80)}: {format_money(point.cost)}, {format_money(point.co2)} of CO2")
        labels.setdefault(next((it for it in labels if math.dist(it, spot) < _SAME_SPOT), spot), []).append(str(number))
        key = f"{number}. {shown(point.scenario, 22)}" + (" (some unserved)" if point.unserved else "")
        add(panel, "text", key, x=_KEY_FROM, y=_TOP + _KEY_LINE * number, fill=ink)
    for (x, y), numbers in labels.items():
        add(panel, "text", ", ".join(numbers), x=x + 7, y=y - 7, fill=INK)
    return max(_BOTTOM + 44, _TOP + _KEY_LINE * len(points)) + MARGIN


def _draw_axes(panel: Element, across: _Axis, up: _Axis) -> None:
    for x, label in across.ticks:
        add(panel, "path", d=f"M{x:.1f} {_TOP}V{_BOTTOM}", stroke=FAINT)
        add(panel, "text", label, x=x, y=_BOTTOM + 18, text_anchor="middle", font_size=11, fill=GREY)
    for y, label in up.ticks:
        add(panel, "path", d=f"M{_LEFT} {y:.1f}H{_RIGHT}", stroke=FAINT)
        add(panel, "text", label, x=_LEFT - 6, y=y + 4, text_anchor="end", font_size=11, fill=GREY)
    add(panel, "text", "CO2", x=(_LEFT + _RIGHT) // 2, y=_BOTTOM + 40, text_anchor="middle", fill=INK)
    upright = f"translate({MARGIN + 8} {(_TOP + _BOTTOM) // 2}) rotate(-90)"
    add(panel, "text", "Cost without the price of CO2", transform=upright, text_anchor="middle", fill=INK)


def _front(points: Sequence[_Point]) -> list[_Point]:
    """Among the scenarios that serve the most residents."""
    fewest = min(point.unserved for point in points)
    front: list[_Point] = []
    for point in sorted(points):
        if point.unserved == fewest and (not front or point.cost < front[-1].cost):
            front.append(point)
    return front

"""A study as an SVG chart: a bar of mean cost parts for each scenario, with the range of its total over the seeds."""

from xml.etree.ElementTree import Element, SubElement, tostring

from solver.studies.results import Results, Row, Spread

_PARTS = {
    "vehicle_cost": ("Vehicles", "#0072b2"),
    "travel_cost": ("Travel", "#56b4e9"),
    "compensation": ("Compensation", "#e69f00"),
    "bank_cost": ("Banks", "#009e73"),
}
_WIDTH, _MARGIN, _TOP, _ROW_HEIGHT, _BAR_HEIGHT = 860, 16, 76, 38, 22
_BARS_FROM, _LONGEST_BAR = 200, 470
_INK, _GREY, _WARNING = "#1c2321", "#5c6662", "#b3261e"


def chart(results: Results) -> bytes:
    """Self-contained: no script, no font and no outside request."""
    height = _TOP + _ROW_HEIGHT * len(results.rows) + _MARGIN
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img", viewBox=f"0 0 {_WIDTH} {height}")
    svg.attrib |= {"width": str(_WIDTH), "height": str(height), "font-family": "sans-serif", "font-size": "13"}
    title = _shown(f"{results.name or 'Study'}: cost by scenario", 90)
    _add(svg, "title", title)
    _add(svg, "rect", width="100%", height="100%", fill="white")
    _add(svg, "text", title, x=_MARGIN, y=28, font_size=16, font_weight="bold", fill=_INK)
    _draw_legend(svg, results.rows)
    dearest = max((row.total.max for row in results.rows if row.total), default=0) or 1
    for position, row in enumerate(results.rows):
        group = _add(svg, "g", transform=f"translate({_BARS_FROM} {_TOP + _ROW_HEIGHT * (position + 0.5)})")
        _add(group, "text", _shown(row.scenario, 26), x=-10, y=4, text_anchor="end", fill=_INK)
        if row.total:
            _draw_bar(group, row, row.total, _LONGEST_BAR / dearest)
        else:
            _add(group, "text", "no completed run", y=4, fill=_GREY)
    return bytes(tostring(svg, encoding="utf-8"))


def format_money(value: float) -> str:
    """Without cents where they would not matter."""
    return f"{value:,.0f}" if value >= 1000 or value == 0 else f"{value:.2f}"


def _draw_legend(svg: Element, rows: list[Row]) -> None:
    x = _MARGIN
    for name, (label, colour) in _PARTS.items():
        if any(row.total and getattr(row, name).max for row in rows):
            _add(svg, "rect", x=x, y=45, width=12, height=12, fill=colour)
            _add(svg, "text", label, x=x + 17, y=56, fill=_INK)
            x += 40 + 7 * len(label)
    _draw_range(svg, x, x + 18, 51)
    _add(svg, "text", "Lowest to highest total over the seeds", x=x + 24, y=56, fill=_INK)


def _draw_bar(group: Element, row: Row, total: Spread, scale: float) -> None:
    x = 0.0
    for name, (label, colour) in _PARTS.items():
        if mean := getattr(row, name).mean:
            part = _add(group, "rect", x=x, y=-_BAR_HEIGHT / 2, width=scale * mean, height=_BAR_HEIGHT, fill=colour)
            _add(part, "title", f"{label}: {format_money(mean)}")
            x += scale * mean
    _draw_range(group, scale * total.min, scale * total.max, 0)

    change = "" if not row.change_percent else f" ({row.change_percent:+.2f}%)"
    unserved = row.unserved.mean if row.unserved else 0
    x = scale * total.max + 8
    _add(group, "text", format_money(total.mean) + change, x=x, y=-2 if unserved else 4, fill=_INK)
    if unserved:
        _add(group, "text", f"{round(unserved, 1):g} unserved", x=x, y=12, font_size=11, fill=_WARNING)


def _draw_range(parent: Element, low: float, high: float, y: float) -> None:
    _add(parent, "path", d=f"M{low:.1f} {y - 5}v10m0 -5H{high:.1f}m0 -5v10", stroke=_INK, fill="none")


def _add(parent: Element, tag: str, text: str | None = None, **attributes: object) -> Element:
    written = {name: f"{value:.1f}" if isinstance(value, float) else str(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, {name.replace("_", "-"): value for name, value in written.items()})
    element.text = text
    return element


def _shown(text: str, longest: int) -> str:
    """Short enough to fit, and without the control codes that XML cannot hold."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= longest else text[: longest - 1] + "…"

"""A study as an SVG chart: a bar of mean cost parts for each scenario, with the range of its total over the seeds."""

from xml.etree.ElementTree import Element, tostring

from solver.studies.results import Results, Row, Spread
from solver.studies.svg import GREY, INK, MARGIN, WARNING, WIDTH, add, format_money, shown
from solver.studies.tradeoff import draw_tradeoff

_PARTS = {
    "vehicle_cost": ("Vehicles", "#0072b2"),
    "travel_cost": ("Travel", "#56b4e9"),
    "compensation": ("Compensation", "#e69f00"),
    "bank_cost": ("Banks", "#009e73"),
    "dump_cost": ("Dumps", "#d55e00"),
    "skip_cost": ("Skipped", "#cc79a7"),
    "co2_cost": ("CO2", "#8c8c8c"),
    "balance_cost": ("Longest route", "#f0e442"),
}
_TOP, _ROW_HEIGHT, _BAR_HEIGHT = 94, 38, 22
_BARS_FROM, _LONGEST_BAR = 200, 470


def chart(results: Results) -> bytes:
    """Self-contained: no script, no font and no outside request. A study that prices CO2 gets a second panel."""
    svg = Element(
        "svg", {"font-family": "sans-serif", "font-size": "13"}, xmlns="http://www.w3.org/2000/svg", role="img"
    )
    title = shown(f"{results.name or 'Study'}: cost by scenario", 90)
    add(svg, "title", title)
    add(svg, "rect", width="100%", height="100%", fill="white")
    add(svg, "text", title, x=MARGIN, y=28, font_size=16, font_weight="bold", fill=INK)
    _draw_legend(svg, results.rows)
    dearest = max((row.total.max for row in results.rows if row.total), default=0) or 1
    for position, row in enumerate(results.rows):
        group = add(svg, "g", transform=f"translate({_BARS_FROM} {_TOP + _ROW_HEIGHT * (position + 0.5)})")
        add(group, "text", shown(row.scenario, 26), x=-10, y=4, text_anchor="end", fill=INK)
        if row.total:
            _draw_bar(group, row, row.total, _LONGEST_BAR / dearest)
        else:
            add(group, "text", "no completed run", y=4, fill=GREY)
    bars = _TOP + _ROW_HEIGHT * len(results.rows) + MARGIN
    height = bars + draw_tradeoff(svg, results.rows, bars)
    svg.attrib |= {"viewBox": f"0 0 {WIDTH} {height}", "width": str(WIDTH), "height": str(height)}
    return bytes(tostring(svg, encoding="utf-8"))


def _draw_legend(svg: Element, rows: list[Row]) -> None:
    x = MARGIN
    for name, (label, colour) in _PARTS.items():
        if any(row.mean(name) for row in rows):
            add(svg, "rect", x=x, y=45, width=12, height=12, fill=colour)
            add(svg, "text", label, x=x + 17, y=56, fill=INK)
            x += 40 + 7 * len(label)
    _draw_range(svg, MARGIN, MARGIN + 18, 73)
    add(svg, "text", "Lowest to highest total over the seeds", x=MARGIN + 24, y=78, fill=INK)


def _draw_bar(group: Element, row: Row, total: Spread, scale: float) -> None:
    x = 0.0
    for name, (label, colour) in _PARTS.items():
        if mean := row.mean(name):
            part = add(group, "rect", x=x, y=-_BAR_HEIGHT / 2, width=scale * mean, height=_BAR_HEIGHT, fill=colour)
            add(part, "title", f"{label}: {format_money(mean)}")
            x += scale * mean
    _draw_range(group, scale * total.min, scale * total.max, 0)

    change = "" if not row.change_percent else f" ({row.change_percent:+.2f}%)"
    unserved = row.unserved.mean if row.unserved else 0
    x = scale * total.max + 8
    add(group, "text", format_money(total.mean) + change, x=x, y=-2 if unserved else 4, fill=INK)
    if unserved:
        add(group, "text", f"{round(unserved, 1):g} unserved", x=x, y=12, font_size=11, fill=WARNING)


def _draw_range(parent: Element, low: float, high: float, y: float) -> None:
    add(parent, "path", d=f"M{low:.1f} {y - 5}v10m0 -5H{high:.1f}m0 -5v10", stroke=INK, fill="none")

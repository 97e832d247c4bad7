"""The HTML exports: one file each, with no script and nothing to fetch."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from solver.exports.day import Day, colour, pickups
from solver.exports.drawing import Canvas, Timeline
from solver.exports.sheets import writable

_PAGES = Environment(
    loader=PackageLoader("solver.exports", "pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.globals.update(Canvas=Canvas, Timeline=Timeline, colour=colour, pickups=pickups)


def page(name: str, day: Day) -> bytes:
    template = _PAGES.get_template(f"{name}.html")
    html = template.render(day=day, solution=day.solution, t=day.words, km=" km" if day.on_earth else "")
    return writable(html).encode()

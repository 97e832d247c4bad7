"""The HTML exports: one file each, with no script and nothing to fetch."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from solver.exports.day import Day, colour, pickups, vehicle_label
from solver.exports.drawing import Canvas, Timeline
from solver.exports.places import detail
from solver.exports.qr import qr_svg
from solver.exports.sheets import writable
from solver.exports.streets import Backdrop

_PAGES = Environment(
    loader=PackageLoader("solver.exports", "pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.globals.update(Canvas=Canvas, Timeline=Timeline, colour=colour, pickups=pickups)
_PAGES.globals.update(detail=detail, qr_svg=qr_svg, vehicle_label=vehicle_label)


def page(name: str, day: Day) -> bytes:
    km = " km" if day.on_earth else ""
    return render(name, day=day, solution=day.solution, t=day.words, km=km, streets=Backdrop(day))


def render(name: str, **values: object) -> bytes:
    return writable(_PAGES.get_template(f"{name}.html").render(values)).encode()

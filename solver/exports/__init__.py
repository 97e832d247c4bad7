"""A plan as files for people and for other programs. Users' text stays text in all of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solver.errors import Fault, InputError
from solver.exports import listings
from solver.exports.day import Day, Extras
from solver.exports.geojson import geojson
from solver.exports.html import page
from solver.exports.sheets import CSV, XLSX
from solver.messages import Language
from solver.model import Instance
from solver.solution import Solution

__all__ = ["EXPORTS", "Export", "Extras", "Language"]

_HTML = "text/html; charset=utf-8"
_BY_DAY, _BY_ROUTE = ("day",), ("day", "route")


@dataclass(frozen=True)
class Export:
    media_type: str
    description: str
    _write: Callable[[Day], bytes]
    choices: tuple[str, ...] = ()
    """Whether it can be had for one `day` or one `route`."""
    belongs_to: Callable[[Solution], bool] = lambda _: True
    """Whether it is among all the exports of that solution. It can be asked for by name in any case."""

    def render(
        self, instance: Instance, solution: Solution, language: Language = "en", extras: Extras | None = None
    ) -> bytes:
        extras = extras or Extras()
        for name in _BY_ROUTE:
            if getattr(extras, name) is not None and name not in self.choices:
                raise InputError([Fault(name, "unsupported", f"this export cannot be had for one {name}")])
        return self._write(Day(instance, solution, language, extras))


def _csv(listing: listings.Listing) -> Callable[[Day], bytes]:
    return partial(listings.as_csv, listing)


def _has_days(solution: Solution) -> bool:
    return any(bank.days for bank in solution.banks)


EXPORTS = {
    "report.html": Export(_HTML, "The plan on a map, with its costs, routes and bank loads", partial(page, "report")),
    "driver-sheets.html": Export(_HTML, "A printable sheet for each driver", partial(page, "driver-sheets"), _BY_ROUTE),
    "drop-offs.html": Export(
        _HTML, "Who goes to which bank for what payment, to print", partial(page, "drop-offs"), _BY_DAY
    ),
    "schedule.html": Export(_HTML, "Each resident's days, to print", partial(page, "schedule"), belongs_to=_has_days),
    "plan.xlsx": Export(XLSX, "Costs, routes, stops, drop-offs, bank loads and the unserved", listings.workbook),
    "plan.geojson": Export("application/geo+json", "Banks, dumps, residents, routes and drop-offs", geojson),
    "routes.csv": Export(CSV, "One row a route", _csv(listings.routes), _BY_ROUTE),
    "stops.csv": Export(CSV, "One row a stop", _csv(listings.stops), _BY_ROUTE),
    "drop-offs.csv": Export(CSV, "One row a drop-off, with its payment", _csv(listings.drop_offs), _BY_DAY),
    "banks.csv": Export(CSV, "Each bank's load", _csv(listings.banks)),
    "dumps.csv": Export(CSV, "Each dump's load and fees", _csv(listings.dumps), belongs_to=lambda s: bool(s.dumps)),
    "unserved.csv": Export(CSV, "Who is not served, and why", _csv(listings.unserved)),
    "skipped.csv": Export(
        CSV, "Who is left out, at what price", _csv(listings.skipped), belongs_to=lambda s: s.skipped is not None
    ),
    "schedule.csv": Export(CSV, "Each resident's days and times", _csv(listings.schedule), belongs_to=_has_days),
    "actuals.csv": Export(
        CSV, "Each pickup as planned, against its driver's report", _csv(listings.actuals), _BY_ROUTE, lambda _: False
    ),
}
"""By file name."""

"""A plan as files for people and for other programs. Users' text stays text in all of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solver.exports import listings
from solver.exports.day import Day
from solver.exports.geojson import geojson
from solver.exports.html import page
from solver.exports.sheets import CSV, XLSX
from solver.exports.words import Language
from solver.model import Instance
from solver.solution import Solution

__all__ = ["EXPORTS", "Export", "Language"]

_HTML = "text/html; charset=utf-8"


@dataclass(frozen=True)
class Export:
    media_type: str
    description: str
    _write: Callable[[Day], bytes]

    def render(self, instance: Instance, solution: Solution, language: Language = "en") -> bytes:
        return self._write(Day(instance, solution, language))


EXPORTS = {
    "report.html": Export(_HTML, "The plan on a map, with its costs, routes and bank loads", partial(page, "report")),
    "driver-sheets.html": Export(_HTML, "A printable sheet for each driver", partial(page, "driver-sheets")),
    "drop-offs.html": Export(_HTML, "Who goes to which bank for what payment, to print", partial(page, "drop-offs")),
    "plan.xlsx": Export(XLSX, "Costs, routes, stops, drop-offs, bank loads and the unserved", listings.workbook),
    "plan.geojson": Export("application/geo+json", "Banks, residents, routes and drop-offs", geojson),
    "routes.csv": Export(CSV, "One row a route", partial(listings.as_csv, listings.routes)),
    "stops.csv": Export(CSV, "One row a stop", partial(listings.as_csv, listings.stops)),
    "drop-offs.csv": Export(CSV, "One row a drop-off, with its payment", partial(listings.as_csv, listings.drop_offs)),
    "banks.csv": Export(CSV, "Each bank's load", partial(listings.as_csv, listings.banks)),
    "unserved.csv": Export(CSV, "Who is not served, and why", partial(listings.as_csv, listings.unserved)),
}
"""By file name."""

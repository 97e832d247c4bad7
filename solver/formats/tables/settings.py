"""A sheet of settings: a name and a value in each row, for all of an instance that is not a list."""

from dataclasses import dataclass, field
from typing import Any

from solver.errors import Fault
from solver.formats.tables.cells.values import Values
from solver.formats.tables.grid import Cell, CellError, DecimalMark, Row, Sheet, is_dash, quoted, tokens, words

SHEET_NAMES = frozenset({"settings", "options", "pengaturan", "setelan"})
MOST_SETTINGS = 200

_SETTINGS = {  # The field whose way of reading it shares, and what else it is called.
    "name": ("id", "plan name, nama, nama rencana"),
    "days": ("days", "working days, hari, hari kerja"),
    "travel.speed": ("number", "kecepatan"),
    "travel.metric": ("id", "distances, jarak"),
    "travel.approach": ("id", "sisi jalan"),
    "self_delivery.max_distance": ("max_distance", "longest drop off, jarak antar maksimal"),
    "self_delivery.rate_per_distance": ("money", "rate per km, imbalan per km"),
    "self_delivery.rate_per_amount": ("money", "rate per kg, imbalan per kg"),
    "self_delivery.profile": ("profile", "profil"),
    "prices.co2": ("money", "co2 price, harga co2"),
    "prices.longest_route": ("money", "longest route price, harga rute terpanjang"),
    "options.time_limit": ("number", "search time, batas waktu, lama pencarian"),
    "options.seed": ("number", "benih"),
}
_PATHS = {
    words(name): path
    for path, (_, names) in _SETTINGS.items()
    for name in (path, path.rpartition(".")[2], *names.split(","))
}
_RATES = ("rates", "rate", "price", "harga", "imbalan")
_HEADERS = {"setting", "settings", "field", "pengaturan", "setelan"}
_METRICS = {"straight": "haversine", "lurus": "haversine", "garislurus": "haversine", "roads": "road", "jalan": "road"}


def looks_like_settings(rows: list[Row]) -> bool:
    return any(_path(row.cells[min(row.cells)].text) for row in rows[1:]) and all(len(row.cells) <= 3 for row in rows)


@dataclass
class SettingsSheet:
    sheet: Sheet
    values: dict[str, Any] = field(default_factory=dict)
    """As in an instance."""
    faults: list[Fault] = field(default_factory=list)
    rows: dict[str, int] = field(default_factory=dict)
    """The row of each path."""

    @classmethod
    def read(cls, sheet: Sheet, decimal: DecimalMark | None) -> "SettingsSheet":
        settings, reader = cls(sheet), Values(sheet, [], {}, {}, decimal)
        for row in sheet.rows:
            name = row.cells[column := min(row.cells)].text
            cell = row.cells.get(column + 1)
            if cell is None or is_dash(cell) or words(name) in _HEADERS:
                continue
            try:
                settings._set(name, cell, row.number, reader)
            except CellError as error:
                settings.faults.append(
                    sheet.fault(_path(name) or "", error.code, str(error), row.number, column + 1, name)
                )
        return settings

    def locate(self, fault: Fault) -> Fault:
        row = self.rows.get(fault.path.partition("[")[0])
        return self.sheet.fault(fault.path, fault.code, fault.message, row) if row else fault

    def _set(self, name: str, cell: Cell, row: int, reader: Values) -> None:
        if not (path := _path(name)):
            known = ", ".join(path.rpartition(".")[2] for path in _SETTINGS)
            raise CellError(f"{quoted(name)} is not a setting; there are {known}", "unknown_field")
        if self.rows.setdefault(path, row) != row:
            raise CellError(f"this is also set in row {self.rows[path]}", "duplicate_key")
        value = reader.read(_SETTINGS[path][0] if path in _SETTINGS else "money", cell, row, -1)
        *outer, last = path.split(".", 2)
        within = self.values
        for part in outer:
            within = within.setdefault(part, {})
        within[last] = _METRICS.get(words(cell.text), cell.text.lower()) if path == "travel.metric" else value


def _path(name: str) -> str | None:
    name = name.partition("(")[0].strip()
    if path := _PATHS.get(words(name)):
        return path
    if (exact := name.removeprefix("self_delivery.")).startswith("rates."):
        return f"self_delivery.{exact}"
    first, *measure = tokens(name) or [""]
    return f"self_delivery.rates.{' '.join(measure)}" if first in _RATES and measure and "per" not in measure else None

"""Reads one table's cells as the values of their fields."""

import re
import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence

from solver.formats.tables.cells import numbers, phrases, places, times
from solver.formats.tables.grid import Cell, CellError, DecimalMark, Row, Sheet, is_dash, quoted
from solver.model.fields import clock

SPANS = ("time_windows", "hours", "shift", "break_window")
ENDS = ("window_start", "window_end", "break_start", "break_end")
DURATIONS = ("service_time", "unload_time", "break_duration")
LONG_DURATIONS = ("max_duration", "max_work", "overtime_after")
_COSTS = ("opening_cost", "fixed_cost", "distance_cost", "duration_cost", "overtime_cost", "skip_cost")
_UNITS: dict[str, re.Pattern[str] | None] = {
    **dict.fromkeys(("amount", "capacity", "max_amount", "measure"), numbers.KILOGRAMS),
    **dict.fromkeys((*DURATIONS, *LONG_DURATIONS), numbers.MINUTES),
    **dict.fromkeys((*_COSTS, "fee_per_amount", "money"), numbers.MONEY),
    **dict.fromkeys(("count", "max_trips", "max_stops"), numbers.PIECES),
    **dict.fromkeys(("x", "y", "speed_factor", "co2_per_distance", "order", "number"), None),
    "max_distance": numbers.KILOMETRES,
}
_TEXTS = ("id", "bank", "vehicle", "route", "resident", "day", "trip")
_ROUNDED_ID = re.compile(r"\d[.,]\d+e\+\d+", re.IGNORECASE)
_EXACT_DIGITS = 15
"""A spreadsheet keeps no more of a number."""


class Values:
    """Knows the table's habits: its decimal mark, and how it writes times."""

    def __init__(
        self,
        sheet: Sheet,
        rows: Sequence[Row],
        fields: Mapping[int, str],
        titles: Mapping[int, str],
        decimal: DecimalMark | None,
    ) -> None:
        """`fields` and `titles` are by column."""
        self._sheet, self._rows, self._fields, self._titles, self._decimal = sheet, rows, fields, titles, decimal
        self._marks: dict[int, set[DecimalMark]] = {}
        self._usual: dict[int, float] = {}
        self._signs = {c: places.hemisphere(titles.get(c, ""), f) for c, f in fields.items() if f in ("lat", "lon")}
        self._by_field_names = all(titles.get(c, "").startswith(f) for c, f in fields.items() if f in (*SPANS, *ENDS))
        self._clock = times.Clock.of(self._times(), self._by_field_names and "x" in fields.values())

    def read(self, field: str, cell: Cell, row: int | None, column: int) -> object:
        """None for a cell that says nothing. Raises CellError for one that is wrong or could be read in two ways."""
        if cell.kind in ("error", "formula", "date"):
            _refuse_kind(field, cell)
        if field in _UNITS:
            return self._number(field, cell, row, column)
        if field in _TEXTS:
            return _id(cell)
        if field in SPANS:
            spans = [] if times.is_any_time(cell) else times.spans(cell)
            return [[self._time(end, row, column) for end in span] for span in spans] or None
        if field in ENDS:
            return self._time(cell, row, column)
        if field in ("lat", "lon"):
            return places.degrees(cell, field, self._signs.get(column))
        return _READERS[field](cell)

    def _number(self, field: str, cell: Cell, row: int | None, column: int) -> float:
        if cell.kind == "number":
            return cell.value
        if field in DURATIONS and ":" in cell.text:
            return times.clock_duration(cell)
        if field in LONG_DURATIONS and (minutes := times.long_duration(cell)) is not None:
            return minutes
        text = numbers.bare(cell, _UNITS[field])
        mark = numbers.doubtful_mark(text)
        if not mark or self._decimal:
            return numbers.number(text, self._decimal)
        if _UNITS[field] is numbers.MONEY and numbers.RUPIAH.search(f"{cell.text} {self._titles.get(column)}"):
            return numbers.number(text, "comma" if mark == "point" else "point")  # Nobody counts a thousandth of one.
        decimal = self._decimal_mark(field, column, text, mark)
        value = numbers.number(text, decimal)
        if mark != decimal:
            message = f"{quoted(cell.text)} is read as {value:g}, because this column has a decimal {decimal}"
            self._sheet.note(f"thousands {column}", message, row, column)
        elif not self._marks_in(column):
            message = f"{quoted(cell.text)} is read as {value:g}; if it has thousands, set the decimal option"
            self._sheet.note(f"decimals {column}", message, row, column)
        return value

    def _decimal_mark(self, field: str, column: int, text: str, doubtful: DecimalMark) -> DecimalMark | None:
        """What settles a number such as 1.250. Only its own column can show that it is a thousand and more."""
        if own := self._marks_in(column):
            return next(iter(own)) if len(own) == 1 else None
        small = numbers.number(text, doubtful)
        if _UNITS[field] is numbers.MONEY or self._usual_in(column) ** 2 > 1000 * small**2:
            return None  # As thousands it would be the more like its column.
        shown = set().union(*(self._marks_in(c) for c, f in self._fields.items() if f in (*_UNITS, "lat", "lon")))
        if self._sheet.separator == ",":
            shown = shown or {"point"}
        elif self._sheet.separator == ";" and doubtful == "point":
            return None  # Semicolons go with decimal commas, and points may only have been pasted from a map.
        return doubtful if shown == {doubtful} else None

    def _marks_in(self, column: int) -> set[DecimalMark]:
        if column not in self._marks:
            self._marks[column] = numbers.marks_shown(self._bare_texts(column))
        return self._marks[column]

    def _usual_in(self, column: int) -> float:
        if column not in self._usual:
            whole = [int(text) for text in self._bare_texts(column) if text.isdecimal() and int(text)]
            self._usual[column] = statistics.median(whole or [0])
        return self._usual[column]

    def _bare_texts(self, column: int) -> set[str]:
        unit = _UNITS.get(self._fields.get(column, ""))
        return {numbers.bare(cell, unit) for cell in self._cells(column) if cell.kind == "text"}

    def _time(self, cell: Cell, row: int | None, column: int) -> float:
        minutes = self._clock.time(cell)
        if not times.is_bare(cell):
            return minutes
        text, read = cell.text, clock(minutes)
        if self._clock.in_four_digits:
            self._sheet.note("digits", f"bare numbers are read as hours and minutes: {text} is {read}", row, column)
        elif not self._clock.in_doubt:
            self._sheet.note("bare", f"bare numbers are read as minutes after midnight: {text} is {read}", row, column)
        elif self._by_field_names:
            self._sheet.warn("bare", f"bare numbers are read as minutes after midnight: {text} is {read}", row, column)
        else:
            other = clock(minutes // 100 * 60 + minutes % 100)
            raise CellError(f"{quoted(text)} could be {other} or {read}; write it with a colon", "ambiguous")
        return minutes

    def _cells(self, column: int) -> set[Cell]:
        return {row.cells[column] for row in self._rows if column in row.cells}

    def _times(self) -> Iterator[Cell]:
        for column, field in self._fields.items():
            for cell in self._cells(column) if field in (*ENDS, *SPANS) else ():
                try:
                    ends = [cell] if field in ENDS else [end for span in times.spans(cell) for end in span]
                except CellError:
                    continue  # Reported when its row is read.
                yield from (end for end in ends if not is_dash(end))


def _refuse_kind(field: str, cell: Cell) -> None:
    if cell.kind == "error":
        raise CellError(f"the cell shows the error {cell.text}")
    if cell.kind == "formula" and field != "id":
        raise CellError("the formula's result is not in the file; open it in a spreadsheet program and save it again")
    if cell.kind == "date":
        raise CellError(f"the cell holds the date {cell.text}; change its format and type the value again")


def _id(cell: Cell) -> str:
    if _ROUNDED_ID.fullmatch(cell.text) or (cell.kind == "number" and abs(cell.value) >= 10**_EXACT_DIGITS):
        raise CellError(
            f"{quoted(cell.text)} may have lost digits: a spreadsheet keeps only {_EXACT_DIGITS} digits of a number; "
            "format the column as text and type it again"
        )
    return cell.text


def _names(cell: Cell) -> list[str]:
    return [name.strip() for name in re.split(r"[,;|\n]", cell.text) if name.strip()]


def _schedule(cell: Cell) -> object:
    """A column of days may say "2x seminggu" in one row and "Senin, Kamis" in the next."""
    visits = phrases.frequency(cell) if phrases.is_frequency(cell) else None
    return visits if isinstance(visits, int) else phrases.day_patterns(cell)


def _visits(cell: Cell) -> object:
    visits = phrases.frequency(cell)
    if isinstance(visits, int):
        return visits
    if phrases.is_days(cell):
        return phrases.day_patterns(cell)
    raise CellError(f"{quoted(cell.text)} is not a number of visits, such as 2, 2x seminggu or daily")


_READERS: dict[str, Callable[[Cell], object]] = {
    "location": places.point,
    "service": phrases.service,
    "profile": phrases.profile,
    "allowed_vehicles": _names,
    "unload_at": _names,
    "visits": _visits,
    "day_patterns": _schedule,
    "days": lambda cell: [day for days in phrases.day_patterns(cell) for day in days],
}

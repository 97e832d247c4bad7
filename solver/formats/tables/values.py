"""Reads one table's cells as the values of their fields."""

import re
from collections.abc import Iterator

from solver.formats.tables import numbers, times
from solver.formats.tables.grid import Cell, CellError, DecimalMark, Sheet, quoted, words
from solver.formats.tables.header import Header
from solver.formats.tables.vocabulary import SERVICES

_UNITS = {
    "amount": numbers.KILOGRAMS,
    "capacity": numbers.KILOGRAMS,
    "service_time": numbers.MINUTES,
    "unload_time": numbers.MINUTES,
    "opening_cost": numbers.RUPIAH,
    "x": None,
    "y": None,
}
_ROUNDED_ID = re.compile(r"\d[.,]\d+e\+\d+", re.IGNORECASE)
_EXACT_DIGITS = 15
"""A spreadsheet keeps no more of a number."""


class Values:
    """Knows the table's habits: its decimal mark, and how it writes times."""

    def __init__(self, sheet: Sheet, header: Header, decimal: DecimalMark | None) -> None:
        self._sheet, self._header, self._decimal = sheet, header, decimal
        self._marks = {
            field: numbers.marks_shown(
                {numbers.bare(c, _UNITS.get(field)) for c in self._cells(field) if c.kind == "text"}
            )
            for field in (*_UNITS, "lat", "lon")
        }
        self._clock = times.Clock.of(set(self._times()))
        self._times_read: dict[Cell, float] = {}

    def read(self, field: str, cell: Cell, row: int, column: int) -> object:
        """Raises CellError for a value that is wrong or could be read in two ways."""
        _check_kind(field, cell)
        if field in _UNITS:
            return self._number(field, cell, row, column)
        match field:
            case "id":
                return _id(cell)
            case "lat" | "lon":
                return numbers.degrees(cell, field)
            case "location":
                return numbers.point(cell)
            case "service":
                return _service(cell)
            case "allowed_vehicles":
                return [name.strip() for name in re.split(r"[,;|\n]", cell.text) if name.strip()]
            case "time_windows" | "hours":
                return [[self._time(end, row, column) for end in span] for span in times.spans(cell)]
            case _:
                return self._time(cell, row, column)

    def _number(self, field: str, cell: Cell, row: int, column: int) -> float:
        if cell.kind == "number":
            return cell.value
        if _UNITS[field] is numbers.MINUTES and ":" in cell.text:
            return times.clock_duration(cell)
        text = numbers.bare(cell, _UNITS[field])
        mark = numbers.doubtful_mark(text)
        decimal = mark and (self._decimal or self._decimal_mark(field, mark))
        value = numbers.number(text, decimal)
        if mark != decimal and not self._decimal:
            message = f"{quoted(cell.text)} is read as {value:g}, because this column has a decimal {decimal}"
            self._sheet.note(f"thousands {field}", message, row, column)
        return value

    def _decimal_mark(self, field: str, doubtful: DecimalMark) -> DecimalMark | None:
        """What settles a number such as 1.250. Only its own column can show that it is a thousand and more."""
        if own := self._marks[field]:
            return next(iter(own)) if len(own) == 1 else None
        shown = set().union(*self._marks.values())
        if self._sheet.separator == ",":
            shown = shown or {"point"}
        elif self._sheet.separator == ";" and doubtful == "point":
            return None  # Semicolons go with decimal commas, and points may only have been pasted from a map.
        return doubtful if shown == {doubtful} else None

    def _time(self, cell: Cell, row: int, column: int) -> float:
        if cell in self._times_read:
            return self._times_read[cell]
        minutes = self._times_read[cell] = self._clock.time(cell)
        if self._clock.is_count(cell):
            meaning = f"{cell.text} is {minutes // 60:02.0f}:{minutes % 60:02.0f}"
            self._sheet.note("minutes", f"bare numbers are read as minutes after midnight: {meaning}", row, column)
        return minutes

    def _cells(self, *fields: str) -> Iterator[Cell]:
        columns = [column for (field, _), column in self._header.fields.items() if field in fields]
        return (row.cells[column] for column in columns for row in self._header.body if column in row.cells)

    def _times(self) -> Iterator[Cell]:
        yield from (cell for cell in self._cells("window_start", "window_end") if not is_dash(cell))
        for cell in self._cells("time_windows", "hours"):
            try:
                yield from (end for span in times.spans(cell) for end in span)
            except CellError:
                continue  # Reported when its row is read.


def is_dash(cell: Cell) -> bool:
    """How people mark a cell as empty on purpose."""
    return not cell.text.strip("-\u2013\u2014")


def _check_kind(field: str, cell: Cell) -> None:
    if cell.kind == "error":
        raise CellError(f"the cell shows the error {cell.text}")
    if cell.kind == "formula" and field != "id":
        raise CellError("the formula's result is not in the file; open it in a spreadsheet program and save it again")
    if cell.kind == "date":
        raise CellError(f"the cell holds the date {cell.text}; change its format and type the value again")


def _id(cell: Cell) -> str:
    if _ROUNDED_ID.fullmatch(cell.text) or (cell.kind == "number" and abs(cell.value) >= 10**_EXACT_DIGITS):
        cause = f"a spreadsheet keeps only {_EXACT_DIGITS} digits of a number"
        raise CellError(
            f"{quoted(cell.text)} may have lost digits: {cause}; format the column as text and type it again"
        )
    return cell.text


def _service(cell: Cell) -> str:
    if service := SERVICES.get(words(re.sub(r"[.,]0+$", "", cell.text))):
        return service
    raise CellError(
        f"{quoted(cell.text)} is not pickup (jemput), self_delivery (antar sendiri) or flexible (fleksibel)"
    )

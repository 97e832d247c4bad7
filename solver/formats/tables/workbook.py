"""The sheet of an XLSX workbook that holds the residents, or the banks."""

import re
import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape

from solver.errors import InputError
from solver.formats.tables.archive import unpacked
from solver.formats.tables.grid import (
    MAX_TITLE_ROWS,
    Cell,
    Row,
    Sheet,
    TableFile,
    TableOptions,
    append_row,
    quoted,
    refusal,
    tidy,
    words,
)
from solver.formats.tables.vocabulary import Kind

_Worksheet = Any
"""openpyxl's read-only worksheets and their cells have no public types."""

_BYTES_A_CELL = 4
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\s+ref="([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)"')
_PADDED = re.compile(r"0{1,30}(\.00)?")

warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")  # Of features lost on saving.


def read_workbook(file: TableFile, kind: Kind, options: TableOptions, limit: int) -> Sheet:
    try:
        return _Workbook(file, options.max_unpacked_bytes).read(kind, limit)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file.
        message = "the file is damaged or is not an XLSX workbook; save it again as XLSX or CSV"
        raise refusal(file.name, "unreadable", message) from error


class _Workbook:
    def __init__(self, file: TableFile, max_bytes: int) -> None:
        self._file = file.name
        self._archive = unpacked(file, max_bytes)
        self._max_bytes = self._bytes_left = max_bytes
        self._book = load_workbook(self._archive, read_only=True, data_only=True, keep_links=False)

    def read(self, kind: Kind, limit: int) -> Sheet:
        worksheet = self._choose(kind)
        sheet = Sheet(self._file, worksheet.title, [])
        source = ZipFile(self._archive).read(worksheet._worksheet_path)
        for row in self._rows(worksheet, self._formulas(worksheet.title) if _FORMULA.search(source) else {}):
            append_row(sheet, row, limit)
        self._fill_merged(sheet.rows, source)
        if others := [quoted(name) for name in self._book.sheetnames if name != sheet.name]:
            sheet.note("sheets", f"the {kind.name} are from this sheet only, not from {', '.join(others)}")
        return sheet

    def _choose(self, kind: Kind) -> _Worksheet:
        """The sheet named for the list, else the only one in sight with the list's columns."""
        shown = [sheet for sheet in self._book.worksheets if sheet.sheet_state == "visible"] or self._book.worksheets
        if len(shown) == 1:
            return shown[0]
        found = [sheet for sheet in shown if words(sheet.title) in kind.sheet_names]
        found = found or [sheet for sheet in shown if self._has_header(sheet, kind)]
        if len(found) == 1:
            return found[0]
        names = ", ".join(quoted(sheet.title) for sheet in found or shown)
        problem = f"{'each' if found else 'none'} of the sheets {names} looks like a list of {kind.name}"
        raise refusal(self._file, "ambiguous", f'{problem}; name the one to read "{kind.name.title()}"')

    def _has_header(self, worksheet: _Worksheet, kind: Kind) -> bool:
        top = islice((row for row in self._rows(worksheet, {}) if row.cells), MAX_TITLE_ROWS)
        return any(kind.is_header([cell.text for cell in row.cells.values()]) for row in top)

    def _rows(self, worksheet: _Worksheet, formulas: dict[tuple[int, int], str]) -> Iterator[Row]:
        for number, stored in self._stored_rows(worksheet):
            cells = {}
            for column, cell in enumerate(stored):
                if cell.value is not None and (read := self._cell(cell)).text:
                    cells[column] = read
                elif formulas and cell.data_type == "n" and (number, column) in formulas:
                    cells[column] = Cell(formulas[number, column], "formula")
            yield Row(number, cells)

    def _stored_rows(self, worksheet: _Worksheet) -> Iterator[tuple[int, tuple[Any, ...]]]:
        worksheet.reset_dimensions()  # Some programs state too small an extent, which would hide rows.
        for number, stored in enumerate(worksheet.iter_rows(), 1):
            self._spend(_BYTES_A_CELL + sum(_size(cell.value) for cell in stored))
            yield number, stored

    def _formulas(self, title: str) -> dict[tuple[int, int], str]:
        """To tell a formula whose result was never saved from an empty cell."""
        worksheet = load_workbook(self._archive, read_only=True, keep_links=False)[title]
        return {
            (number, column): str(getattr(cell.value, "text", cell.value))
            for number, stored in self._stored_rows(worksheet)
            for column, cell in enumerate(stored)
            if cell.data_type == "f"
        }

    def _fill_merged(self, rows: list[Row], source: bytes) -> None:
        """A cell merged down several rows is stored only in the first, but belongs to each."""
        numbers = [row.number for row in rows]
        for merged in _MERGED.finditer(source):
            column, top, bottom = column_index_from_string(merged[1].decode()) - 1, int(merged[2]), int(merged[3])
            spanned = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
            cell = spanned[0].cells.get(column) if spanned and spanned[0].number == top else None
            self._spend(len(spanned) * _size(cell.text if cell else None))
            if cell:
                for row in spanned[1:]:
                    row.cells[column] = cell

    def _spend(self, size: int) -> None:
        """A few bytes can place a cell far out or repeat a long text, so the cells as read have a limit too."""
        self._bytes_left -= size
        if self._bytes_left < 0:
            message = f"its cells fill more than the limit of {self._max_bytes:,} bytes; delete unused rows and columns"
            raise refusal(self._file, "too_large", message)

    def _cell(self, cell: Any) -> Cell:
        value = cell.value
        if isinstance(value, str):
            return Cell(tidy(unescape(value)), "error" if cell.data_type == "e" else "text")
        if isinstance(value, bool):
            return Cell(str(value).upper())
        if isinstance(value, int | float):
            return Cell(_shown(value, cell.number_format), "number", value)
        return _moment(value, self._book.epoch)


def _size(value: object) -> int:
    return _BYTES_A_CELL + (len(value) if isinstance(value, str) else 0)


def _shown(value: float, number_format: str | None) -> str:
    """Keeps the zeros that a format adds: 007 is an id and 08.30 a time."""
    if number_format and _PADDED.fullmatch(number_format):
        decimals = len(number_format.partition(".")[2])
        if round(value, decimals) == value:
            return f"{value:0{len(number_format)}.{decimals}f}"
    return str(value) if isinstance(value, int) else f"{value:.15g}"


def _moment(value: date | time | timedelta, epoch: datetime) -> Cell:
    """Times past 24:00 are stored as the first days of the calendar."""
    days = float(to_excel(value, epoch))  # type: ignore[no-untyped-call]
    if isinstance(value, date) and not 0 <= days < 7:
        return Cell(str(value).removesuffix(" 00:00:00"), "date")
    minutes, seconds = divmod(round(days * 86_400), 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return Cell(text, "time", minutes + seconds / 60)

"""A workbook in Excel's format of 1997 to 2003."""

import functools
import io
from collections.abc import Iterator
from typing import Any

import xlrd

from solver.formats.tables.files.book import (
    Allowance,
    Book,
    Merge,
    date_cell,
    filled_down,
    is_time,
    number_cell,
    time_cell,
)
from solver.formats.tables.grid import Cell, Row, TableFile, TableOptions, tidy

_Xlrd = Any
"""xlrd's books and sheets have no types."""
_LAST_DAY = 2_958_465


def open_xls(file: TableFile, options: TableOptions) -> Book:
    book = xlrd.open_workbook(
        file_contents=file.data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    allowance = Allowance(file.name, options.max_unpacked_bytes)
    names = book.sheet_names()
    hidden = {name for name, state in zip(names, book._sheet_visibility, strict=True) if state}
    return Book.of(file.name, {name: functools.partial(_rows, book, name, allowance) for name in names}, hidden)


def _rows(book: _Xlrd, name: str, allowance: Allowance) -> Iterator[Row]:
    sheet = book.sheet_by_name(name)
    allowance.spend(sum(map(sheet.row_len, range(sheet.nrows))) + sheet.nrows)  # xlrd pads a row up to its last cell.
    merges = (Merge(left, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells)
    return filled_down(_stored_rows(book, sheet, allowance), merges, allowance)


def _stored_rows(book: _Xlrd, sheet: _Xlrd, allowance: Allowance) -> Iterator[Row]:
    filtered = any(name.name == "_FilterDatabase" and name.scope == sheet.number for name in book.name_obj_list)
    for index in range(sheet.nrows):
        read = ((column, _cell(book, stored)) for column, stored in enumerate(sheet.row(index)) if stored.value != "")
        cells = {column: cell for column, cell in read if cell.text}
        allowance.spend_on(cells)
        hidden = index in sheet.rowinfo_map and sheet.rowinfo_map[index].hidden
        yield Row(index + 1, cells, ("by a filter" if filtered else "by hand") if hidden else None)


def _cell(book: _Xlrd, stored: _Xlrd) -> Cell:
    value = stored.value
    match stored.ctype:
        case xlrd.XL_CELL_NUMBER:
            shown_as = book.format_map.get(book.xf_list[stored.xf_index].format_key)
            return number_cell(value, shown_as.format_str if shown_as else "")
        case xlrd.XL_CELL_DATE if is_time(value):
            return time_cell(value)
        case xlrd.XL_CELL_DATE if 0 < value <= _LAST_DAY:
            return date_cell(xlrd.xldate_as_datetime(value, book.datemode))
        case xlrd.XL_CELL_DATE | xlrd.XL_CELL_ERROR:
            return Cell(xlrd.error_text_from_code.get(value, "#VALUE!"), "error")
        case xlrd.XL_CELL_BOOLEAN:
            return Cell("TRUE" if value else "FALSE")
    return Cell(tidy(value))

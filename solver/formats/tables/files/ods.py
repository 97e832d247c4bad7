"""An OpenDocument workbook, as LibreOffice saves it. A row or a cell may say that it repeats a million times, which
the libraries for this format take at its word, so it is streamed here.
"""

import functools
import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from solver.formats.tables.files.archive import Archive
from solver.formats.tables.files.book import (
    Allowance,
    Book,
    Merge,
    date_cell,
    filled_down,
    number_cell,
    time_cell,
    too_many_columns,
)
from solver.formats.tables.files.markup import Markup, local
from solver.formats.tables.grid import MAX_COLUMNS, MAX_TITLE_ROWS, Cell, Hidden, Row, TableOptions, text_cell, tidy

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_LIBRE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_TYPE, _VALUE, _REPEATED = f"{_OFFICE}value-type", f"{_OFFICE}value", f"{_TABLE}number-columns-repeated"
_CELL, _PARAGRAPH, _SPANNED = f"{_TABLE}table-cell", f"{_TEXT}p", f"{_TABLE}number-rows-spanned"
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_PADDED = re.compile(r"0\d+|\d+[.,]\d0|0\d[.,]\d\d")
_HIDDEN: dict[str, Hidden] = {"filter": "by a filter", "collapse": "by hand"}
_LAST_COLUMN = 2**14
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def open_ods(archive: Archive, options: TableOptions) -> Book:
    allowance = Allowance(archive.file, options.max_unpacked_bytes)
    most_rows = max(options.max_residents, options.max_banks, options.max_vehicles) + MAX_TITLE_ROWS + 1
    sheets: dict[str, _Sheet] = defaultdict(lambda: _Sheet(archive.file, allowance, most_rows))
    hiding_styles, hidden = set(), set()
    parts = Markup(archive.file, options).elements(archive.read("content.xml"), ["table-row", "table-properties"])
    for element, path in parts:
        if local(element.tag) == "table-row":
            table = next(outer for outer in reversed(path) if outer.tag == f"{_TABLE}table")
            sheets[name := table.attrib[f"{_TABLE}name"]].add(element)
            if table.get(f"{_TABLE}style-name") in hiding_styles:
                hidden.add(name)
        elif element.get(f"{_TABLE}display") == "false":
            hiding_styles.add(path[-1].attrib[f"{_STYLE}name"])
    rows = {name: functools.partial(filled_down, sheet.rows, sheet.merges, allowance) for name, sheet in sheets.items()}
    return Book.of(archive.file, rows, hidden)


class _Sheet:
    def __init__(self, file: str, allowance: Allowance, most_rows: int) -> None:
        self._file, self._allowance, self._most_rows = file, allowance, most_rows
        self._number = 1
        self.rows: list[Row] = []
        self.merges: list[Merge] = []

    def add(self, stored: Element) -> None:
        repeats = max(1, int(stored.get(f"{_TABLE}number-rows-repeated", 1)))
        if cells := self._cells(stored):
            kept = min(repeats, self._most_rows - len(self.rows))
            self._allowance.spend_on(cells, kept)
            hidden = _HIDDEN.get(stored.get(f"{_TABLE}visibility", ""))
            self.rows += (Row(self._number + i, dict(cells), hidden) for i in range(kept))
        self._number += repeats

    def _cells(self, row: Element) -> dict[int, Cell]:
        cells: dict[int, Cell] = {}
        column = 0
        for stored in row:
            repeats = max(1, int(stated)) if (stated := stored.get(_REPEATED)) else 1
            if stored.tag == _CELL and (cell := _cell(stored)).text:
                cells[column] = cell
                if repeats > 1:
                    if repeats + len(cells) > MAX_COLUMNS + 1:
                        raise too_many_columns(self._file, self._number)
                    cells |= dict.fromkeys(range(column, column + repeats), cell)
                if spanned := stored.get(_SPANNED):
                    self.merges.append(Merge(column, self._number, self._number + int(spanned) - 1))
            column += repeats
        if cells and max(cells) > _LAST_COLUMN:
            raise too_many_columns(self._file, self._number)
        return cells


def _cell(stored: Element) -> Cell:
    if len(stored) == 1 and (only := stored[0]).tag == _PARAGRAPH and not len(only):
        text = tidy(only.text or "")
    else:
        text = tidy("\n".join("".join(_pieces(part)) for part in stored if part.tag == _PARAGRAPH))
    if stored.get(_LIBRE_TYPE) == "error":
        return Cell(text, "error")
    match stored.get(_TYPE):
        case "float" | "currency" | "percentage":
            value = float(stored.attrib[_VALUE])
            if _PADDED.fullmatch(text) and float(shown := text.replace(",", ".")) == value:
                return Cell(shown, "number", value)
            return number_cell(value)
        case "time" if parts := _DURATION.fullmatch(stored.attrib[f"{_OFFICE}time-value"]):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
            return time_cell(days + hours / 24 + minutes / 1440 + seconds / 86_400)
        case "date":
            return date_cell(stored.attrib[f"{_OFFICE}date-value"])
        case None if not text and (formula := stored.get(f"{_TABLE}formula")) and not len(stored):
            return Cell(formula.removeprefix("of:"), "formula")
    return text_cell(text)


def _pieces(element: Element) -> Iterator[str]:
    yield _SPACES.get(local(element.tag), element.text or "")
    for part in element:
        yield from _pieces(part)
        yield part.tail or ""

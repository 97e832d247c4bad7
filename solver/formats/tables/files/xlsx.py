"""An XLSX workbook. Its parts are streamed, because openpyxl's own loader builds an object for every style and
text, with no limit and several times too slowly. openpyxl still says what formats, dates and addresses mean.
"""

import functools
import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601, to_excel
from openpyxl.utils.escape import unescape

from solver.formats.tables.files.archive import Archive
from solver.formats.tables.files.book import (
    Allowance,
    Book,
    Merge,
    date_cell,
    filled_down,
    is_time,
    number_cell,
    time_cell,
    too_many_rows,
)
from solver.formats.tables.files.markup import Found, Markup, local
from solver.formats.tables.grid import LAST_ROW, Cell, Row, TableOptions, tidy

_MOST_TAGS = 400_000
"""In a part that holds no cells. Excel itself stops at 65,490 styles."""
_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FILTERED = re.compile(rb'autoFilter\s[^<>]{0,200}?ref="[A-Z]{1,3}(\d{1,7})(?::[A-Z]{1,3}(\d{1,7}))?"')
_TRUE = ("1", "true")
_EMPTY = Cell("")


def open_xlsx(archive: Archive, options: TableOptions) -> Book:
    return _Workbook(archive, options).book


class _Workbook:
    def __init__(self, archive: Archive, options: TableOptions) -> None:
        self._archive, self._markup = archive, Markup(archive.file, options)
        self._allowance = Allowance(archive.file, options.max_unpacked_bytes)
        main = next(part for kind, part in self._related("").values() if kind == "officeDocument")
        related = self._related(main)
        by_kind = dict(related.values())
        self._formats = self._number_formats(by_kind.get("styles"))
        self._texts = self._shared_texts(by_kind.get("sharedStrings"))
        self._epoch: datetime = WINDOWS_EPOCH
        sheets = {}
        for element, _ in self._elements(main, "sheet", "workbookPr"):
            if element.get("date1904") in _TRUE:
                self._epoch = MAC_EPOCH
            kind, part = related.get(next((v for k, v in element.items() if k.endswith("}id")), ""), ("", ""))
            if kind == "worksheet":
                sheets[part] = element
        rows = {sheet.attrib["name"]: functools.partial(self._rows, part) for part, sheet in sheets.items()}
        hidden = {sheet.attrib["name"] for sheet in sheets.values() if sheet.get("state", "visible") != "visible"}
        self.book = Book.of(archive.file, rows, hidden)

    def _elements(self, part: str | None, *names: str) -> Iterator[Found]:
        if part in self._archive.parts:
            yield from self._markup.elements(self._archive.read(part), names, _MOST_TAGS)

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by the id of the reference."""
        folder, name = posixpath.split(part)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link, _ in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def _number_formats(self, part: str | None) -> dict[str, str]:
        """By the number of the style."""
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        used = []
        for element, path in self._elements(part, "numFmt", "xf"):
            if local(path[-1].tag) == "numFmts":
                codes[element.attrib["numFmtId"]] = element.attrib["formatCode"][:255]
            elif local(path[-1].tag) == "cellXfs":
                used.append(element.get("numFmtId", "0"))
        return {str(style): codes.get(number, "") for style, number in enumerate(used) if number != "0"}

    def _shared_texts(self, part: str | None) -> list[Cell]:
        if part not in self._archive.parts:
            return []
        return [_text_cell(_rich_text(item)) for item, _ in self._markup.elements(self._archive.read(part), ["si"])]

    def _rows(self, part: str) -> Iterator[Row]:
        merges = (
            Merge(column_index_from_string(found[1].decode()) - 1, int(found[2]), int(found[3]))
            for found in _MERGED.finditer(self._archive.read(part))
        )
        return filled_down(self._stored_rows(part), merges, self._allowance)

    def _stored_rows(self, part: str) -> Iterator[Row]:
        tables = [name for kind, name in self._related(part).values() if kind == "table"]
        filters = (_FILTERED.search(self._archive.read(name)) for name in {part, *tables})
        filtered = [range(int(found[1]), int(found[2] or LAST_ROW) + 1) for found in filters if found]
        number = 0
        for stored, _ in self._markup.elements(self._archive.read(part), ["row"]):
            number = int(float(stored.get("r") or number + 1))
            if number > LAST_ROW:
                raise too_many_rows(self._archive.file, LAST_ROW)
            cells = self._cells(stored)
            self._allowance.spend_on(cells)
            if stored.get("hidden") in _TRUE:
                yield Row(number, cells, "by a filter" if any(number in rows for rows in filtered) else "by hand")
            else:
                yield Row(number, cells)

    def _cells(self, row: Element) -> dict[int, Cell]:
        namespace = row.tag.removesuffix("row")
        value_tag, texts = f"{namespace}v", self._texts
        cells, column = {}, -1
        for stored in row:
            address, kind, value = stored.get("r"), stored.get("t", "n"), stored.findtext(value_tag)
            column = _column(address.rstrip("0123456789")) if address else column + 1
            if not value:
                cell = _unvalued(stored, kind, namespace)
            elif kind == "s":
                cell = texts[int(value)]
            elif kind == "n":
                cell = self._number(value, self._formats.get(stored.get("s", "0"), ""))
            else:
                cell = self._other(kind, value)
            if cell.text:
                cells[column] = cell
        return cells

    def _number(self, text: str, number_format: str) -> Cell:
        value = float(text) if "." in text or not text.lstrip("-").isdecimal() or len(text) > 300 else int(text)
        return self._moment(value) if number_format and _is_date(number_format) else number_cell(value, number_format)

    def _other(self, kind: str, value: str) -> Cell:
        match kind:
            case "b":
                return Cell("TRUE" if value in _TRUE else "FALSE")
            case "e":
                return Cell(value, "error")
            case "d":
                return self._moment(to_excel(from_ISO8601(value), self._epoch))  # type: ignore[no-untyped-call]
        return _text_cell(value)

    def _moment(self, days: float) -> Cell:
        try:
            return time_cell(days) if is_time(days) else date_cell(from_excel(days, self._epoch))
        except (OverflowError, ValueError):
            return Cell("#VALUE!", "error")


_is_date = functools.lru_cache(maxsize=1024)(is_date_format)


@functools.cache
def _column(letters: str) -> int:
    return column_index_from_string(letters) - 1


def _unvalued(stored: Element, kind: str, namespace: str) -> Cell:
    if kind == "inlineStr" and (text := stored.find(f"{namespace}is")) is not None:
        return _text_cell(_rich_text(text))
    if kind == "n" and (formula := stored.findtext(f"{namespace}f")) is not None:
        return Cell(f"={formula}", "formula")
    return _EMPTY


def _rich_text(item: Element) -> str:
    """Its runs of text, without the guide to their pronunciation."""
    if len(item) == 1 and not len(item[0]):
        return item[0].text or ""
    runs = (part for run in item if local(run.tag) != "rPh" for part in run.iter())
    return "".join(part.text or "" for part in runs if local(part.tag) == "t")


@functools.lru_cache(maxsize=1024)
def _text_cell(text: str) -> Cell:
    return Cell(tidy(unescape(text) if "_x" in text else text))

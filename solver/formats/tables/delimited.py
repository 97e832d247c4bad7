"""A CSV file as a sheet. The separator is the one under which a row reads as a header."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from solver.formats.tables.decoding import decode
from solver.formats.tables.grid import (
    MAX_TITLE_ROWS,
    Cell,
    Row,
    Sheet,
    TableFile,
    TableOptions,
    append_row,
    refusal,
    tidy,
)
from solver.formats.tables.vocabulary import Kind

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 2**17
_LAST_ROW = 2**20
"""A spreadsheet's own limit."""
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\r?\n', re.IGNORECASE)
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
"""How programs keep Excel from dropping leading zeros."""


def read_delimited(file: TableFile, kind: Kind, options: TableOptions, limit: int) -> Sheet:
    text, assumption = decode(file, options.encoding)
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], hint[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _header_score(text, candidate, kind))
    sheet = Sheet(file.name, None, [], separator)
    if assumption:
        sheet.note("encoding", assumption)
    for row in _rows(sheet, text, separator):
        append_row(sheet, row, limit)
    return sheet


def _header_score(text: str, separator: str, kind: Kind) -> int:
    lines = (line for line in text[:_LONGEST_LINE].splitlines() if line.strip(_SEPARATORS + " "))
    return max((kind.known_among(line.split(separator)) for line in islice(lines, MAX_TITLE_ROWS)), default=0)


def _rows(sheet: Sheet, text: str, separator: str) -> Iterator[Row]:
    number = 0
    try:
        for number, fields in enumerate(csv.reader(_lines(text), delimiter=separator, skipinitialspace=True), 1):
            if number > _LAST_ROW:
                raise refusal(
                    sheet.file, "too_large", f"more than the limit of {_LAST_ROW:,} rows, empty ones included"
                )
            if not (whole := "".join(fields)):
                continue
            if not whole.isprintable() and any(_swallowed_rows(field, separator) for field in fields):
                raise refusal(sheet.file, "syntax", 'a quotation mark (") opens here and is not closed', number)
            yield Row(number, {i: Cell(text) for i, field in enumerate(fields) if field and (text := _text(field))})
    except csv.Error:
        message = 'the row is too long: this is not a table, or a quotation mark (") opens here and is not closed'
        raise refusal(sheet.file, "syntax", message, number + 1) from None


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=""):
        if len(line) > _LONGEST_LINE:
            raise csv.Error
        yield line


def _swallowed_rows(field: str, separator: str) -> bool:
    """Whether a field has run on over a line end into what looks like another row: fields, some of them numbers."""
    number = re.compile(rf"{re.escape(separator)}-?\d+(?:[.,]\d+)?(?={re.escape(separator)}|[\r\n]|$)")
    return ("\n" in field or "\r" in field) and len(number.findall(field)) >= 2


def _text(field: str) -> str:
    text = tidy(field)
    return kept[1] if text.startswith("=") and (kept := _EXCEL_TEXT.fullmatch(text)) else text

"""A CSV file as a sheet. The separator is the one under which a row reads as a header."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from solver.formats.tables.files.book import Book
from solver.formats.tables.files.decoding import decode
from solver.formats.tables.grid import (
    LAST_ROW,
    MAX_COLUMNS,
    MAX_TITLE_ROWS,
    Row,
    TableFile,
    TableOptions,
    refusal,
    text_cell,
    tidy,
)
from solver.formats.tables.vocabulary import KINDS

_SEPARATORS = ",;\t|"
_LONGEST_LINE = 2**17
_STARTS_AS_A_NUMBER = re.compile(r'[\s"+-]*\d')
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\r?\n', re.IGNORECASE)
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
"""How programs keep Excel from dropping leading zeros."""


def open_delimited(file: TableFile, options: TableOptions) -> Book:
    text, assumption = decode(file, options.encoding)
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], hint[1]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _header_score(text, candidate))
    notes = [assumption] if assumption else []
    return Book(file.name, {None: lambda: _rows(file.name, text, separator)}, separator=separator, notes=notes)


def _header_score(text: str, separator: str) -> tuple[int, int]:
    """The most fields that a row names and, for a header in other words, the most titles in a row."""
    lines = (line for line in text[:_LONGEST_LINE].splitlines() if line.strip(_SEPARATORS + " "))
    rows = [line.split(separator)[:MAX_COLUMNS] for line in islice(lines, MAX_TITLE_ROWS)]
    known = max((kind.known_among(row) for row in rows for kind in KINDS.values()), default=0)
    titles = max((len(row) for row in rows if not any(map(_STARTS_AS_A_NUMBER.match, row))), default=0)
    return known if known > 1 else 0, titles


def _rows(file: str, text: str, separator: str) -> Iterator[Row]:
    number = 0
    try:
        for number, fields in enumerate(csv.reader(_lines(text), delimiter=separator, skipinitialspace=True), 1):
            if number > LAST_ROW:
                raise refusal(file, "too_large", f"more than the limit of {LAST_ROW:,} rows, empty ones included")
            if not (whole := "".join(fields)):
                continue
            if not whole.isprintable() and any(_swallowed_rows(field, separator) for field in fields):
                raise refusal(file, "syntax", 'a quotation mark (") opens here and is not closed', number)
            clean = str.strip if whole.isascii() and whole.isprintable() and "=" not in whole else _text
            yield Row(number, {i: text_cell(text) for i, text in enumerate(map(clean, fields)) if text})
    except csv.Error:
        message = 'the row is too long: this is not a table, or a quotation mark (") opens here and is not closed'
        raise refusal(file, "syntax", message, number + 1) from None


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

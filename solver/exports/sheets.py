"""Rows as CSV and XLSX, in which no text can be taken for a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Value = str | float | timedelta | None
"""A `timedelta` is a time of day, counted from the service day's midnight."""
Rows = Sequence[Sequence[Value]]

_FORMULA_START = re.compile(r"(^|;)(?=[\s\"]*[-=+@\uff0d\uff1d\uff0b\uff20]|[\t\r])")
"""Also after a semicolon, where a spreadsheet set to decimal commas starts a new cell."""
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST = 48


def writable(text: str) -> str:
    """With a replacement mark for each character that UTF-8 or XML cannot hold."""
    return _UNWRITABLE.sub("\ufffd", text)


def csv_bytes(rows: Iterable[Sequence[Value]]) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. Text that starts like a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_field(value) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _csv_field(value: Value) -> str | float | None:
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", writable(value))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return f"{value:.12g}" if isinstance(value, float) else value


def xlsx_bytes(sheets: Mapping[str, Rows], text_columns: str = "") -> bytes:
    """Each sheet's first row is its header. What is later typed into `text_columns` stays text, like 007."""
    from openpyxl import Workbook  # Slow to import, and most exports do without it.
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, values in enumerate(zip(*rows, strict=True), 1):
            longest = max((len(value) for value in values if isinstance(value, str)), default=0)
            sheet.column_dimensions[get_column_letter(number)].width = min(max(longest + 3, 12), _WIDEST)
        for letter in text_columns:
            sheet.column_dimensions[letter].number_format = "@"
        _write_rows(sheet, rows, {ord(letter) - ord("A") for letter in text_columns})
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _write_rows(sheet: Any, rows: Rows, text_columns: set[int]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill

    def cell(value: Value, heading: bool, column: int) -> Any:
        if not isinstance(value, str | timedelta):
            return value
        made: Any = WriteOnlyCell(sheet)
        made.value = writable(value) if isinstance(value, str) else value
        if isinstance(value, timedelta):
            made.number_format = "[hh]:mm"
            return made
        made.data_type = "s"  # openpyxl would make "=1+1" a formula and "#N/A" an error.
        if heading:
            made.font, made.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="E3EFE7")
        elif column in text_columns or _FORMULA_START.match(value):
            made.number_format = "@"  # So that it is still text after an edit.
        return made

    for number, row in enumerate(rows):
        sheet.append([cell(None if value == "" else value, number == 0, column) for column, value in enumerate(row)])

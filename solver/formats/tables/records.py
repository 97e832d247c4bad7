"""A sheet's rows as an instance's residents or banks, with the way back from a field to its cell."""

import re
from typing import Any

from solver.errors import Fault
from solver.formats.tables.grid import CellError, CellFault, Row, Sheet, TableOptions, refusal, words
from solver.formats.tables.header import Key, read_header
from solver.formats.tables.values import Values, is_dash
from solver.formats.tables.vocabulary import DETAILS, TOTALS, Kind

_AXES = ("lat", "lon", "x", "y")
_ENDS = ("window_start", "window_end")
_PATH = re.compile(r"\w+\[(\d+)\](?:\.(\w+)(?:\.(\w+)|\[(\d+)\](?:\[(\d+)\])?)?)?")


class Records:
    """`items` has one record for each row, without the fields that `faults` are about."""

    def __init__(self, sheet: Sheet, kind: Kind, options: TableOptions) -> None:
        self.sheet, self.kind = sheet, kind
        self.faults: list[CellFault] = []
        self._header = read_header(sheet, kind)
        if self._header.text_size() > options.max_unpacked_bytes:
            message = f"its rows hold more than the limit of {options.max_unpacked_bytes:,} characters"
            raise refusal(sheet.file, "too_large", message, sheet=sheet.name)
        self._header.body[:] = [row for row in self._header.body if not self._is_furniture(row)]
        self._values = Values(sheet, self._header, options.decimal)
        self._windows_field = "time_windows" if kind.has_amount else "hours"
        self._window_numbers = sorted(window for field, window in self._header.fields if field == "window_start")
        self._last_titled = max(self._header.titles)
        self._broken: set[tuple[int, str]] = set()
        self.items = [self._record(index, row) for index, row in enumerate(self._header.body)]

    def locate(self, fault: Fault) -> CellFault | None:
        """A validation fault at its cell. None if it only follows from a cell that could not be read."""
        parts = _PATH.match(fault.path)
        if not parts:
            return self.sheet.fault(fault.path, fault.code, self.by_row(fault.message))
        index, field = int(parts[1]), parts[2] or ""
        if (index, field) in self._broken or (index, "") in self._broken:
            return None
        row = self._header.body[index]
        column = self._column(row, field, parts[3], int(parts[4] or 0), int(parts[5] or 0))
        return self._fault(fault.path, fault.code, self.by_row(fault.message), row, column)

    def by_row(self, message: str) -> str:
        """With "row 7" for "residents[5]"."""
        rows = self._header.body
        position = rf"\b{self.kind.name}\[(\d+)\](?:\.id\b)?"
        return re.sub(
            position, lambda at: f"row {rows[int(at[1])].number}" if int(at[1]) < len(rows) else at[0], message
        )

    def _is_furniture(self, row: Row) -> bool:
        """Whether the row belongs to the table's layout and not to its list."""
        if all(" ".join(cell.text.split()) == self._header.titles.get(column) for column, cell in row.cells.items()):
            what = "a repeat of the header"
        elif row is self._header.body[0] and self._numbers_the_columns(row):
            what = "the columns' numbers"
        elif not any(self._header.column(axis) in row.cells for axis in (*_AXES, "location")) and self._says_total(row):
            what = "a row of totals"
        else:
            return False
        self.sheet.note(f"row {row.number}", f"{what}; not read", row.number)
        return True

    def _numbers_the_columns(self, row: Row) -> bool:
        """Official forms have (1), (2), (3) and so on below the header."""
        numbers = [cell.text.strip("()") for _, cell in sorted(row.cells.items())]
        return len(numbers) > 4 and numbers == [str(n + 1) for n in range(len(self._header.titles))]

    def _says_total(self, row: Row) -> bool:
        columns = (min(row.cells), self._header.column("id"), self._header.column("name"))
        return any(words(row.cells[column].text) in TOTALS for column in columns if column in row.cells)

    def _record(self, index: int, row: Row) -> dict[str, Any]:
        if not self._has_shape(index, row):
            return {}
        values = self._read_cells(index, row)
        record = {field: value for (field, _), value in values.items() if field not in (*_AXES, *_ENDS, "hours")}
        if location := {axis: values[axis, 1] for axis in _AXES if (axis, 1) in values}:
            record["location"] = location
        if windows := self._windows(index, row, values):
            record[self._windows_field] = windows if self.kind.has_amount else windows[0]
        if metadata := {
            key: row.cells[column].text for column, key in self._header.extras.items() if column in row.cells
        }:
            record["metadata"] = metadata
        return record

    def _has_shape(self, index: int, row: Row) -> bool:
        """Whether the row's cells can be trusted to be what the header says."""
        if self.sheet.separator and (last := max(row.cells)) > self._last_titled:
            cause = f"put quotation marks around values that contain {self.sheet.separator!r}, or name the column"
            self._refuse(index, "", row, last, CellError(f"the row has more values than the header; {cause}", "syntax"))
        elif row is self._header.body[-1] and self._says_total(row):
            doubt = CellError("this looks like a row of totals; delete it or, if it is not, move it up", "ambiguous")
            self._refuse(index, "", row, None, doubt)
        return (index, "") not in self._broken

    def _read_cells(self, index: int, row: Row) -> dict[Key, Any]:
        values = {}
        for (field, window), column in self._header.fields.items():
            if field in DETAILS or (cell := row.cells.get(column)) is None or is_dash(cell):
                continue
            try:
                values[field, window] = self._values.read(field, cell, row.number, column)
            except CellError as error:
                owner = "location" if field in _AXES else self._windows_field if field in _ENDS else field
                self._refuse(index, owner, row, column, error)
        return values

    def _windows(self, index: int, row: Row, values: dict[Key, Any]) -> list[list[float]]:
        field, windows = self._windows_field, []
        for window in self._window_numbers:
            missing = [end for end in _ENDS if (end, window) not in values]
            if not missing:
                windows.append([values[end, window] for end in _ENDS])
            elif len(missing) == 1 and (index, field) not in self._broken:
                error = CellError("a window needs both a start and an end; fill in both or neither", "missing")
                self._refuse(index, field, row, self._header.column(missing[0], window), error)
        windows += values.get((field, 1), [])
        if len(windows) > 1 and not self.kind.has_amount:
            self._refuse(index, field, row, self._header.column(field), CellError("a bank has one span of hours"))
        return windows

    def _column(self, row: Row, field: str, axis: str | None, first: int, second: int) -> int | None:
        """The column behind a path such as `location.lat`, `time_windows[1][0]` or `hours[1]`."""
        column = self._header.column
        if field == "location":
            return next((c for name in (axis or "", *_AXES, field) if (c := column(name)) is not None), None)
        if field == self._windows_field:
            position, end = (first, second) if self.kind.has_amount else (0, first)
            filled = [window for window in self._window_numbers if column(_ENDS[0], window) in row.cells]
            if position < len(filled):
                return column(_ENDS[min(end, 1)], filled[position])
        return column(field)

    def _refuse(self, index: int, field: str, row: Row, column: int | None, error: CellError) -> None:
        self._broken.add((index, field))
        path = f"{self.kind.name}[{index}].{field}".rstrip(".")
        self.faults.append(self._fault(path, error.code, str(error), row, column))

    def _fault(self, path: str, code: str, message: str, row: Row, column: int | None) -> CellFault:
        return self.sheet.fault(path, code, message, row.number, column, self._header.title(column))

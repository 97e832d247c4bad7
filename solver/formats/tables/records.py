"""A sheet's rows as the records of a list, with the way back from a field to its cell."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from solver.errors import Fault
from solver.formats.tables.cells.values import ENDS, Values
from solver.formats.tables.columns.guessing import named_measure
from solver.formats.tables.columns.header import Header, Key
from solver.formats.tables.files.book import Allowance
from solver.formats.tables.grid import Cell, CellError, CellFault, Row, Sheet, TableOptions, is_dash, quoted
from solver.formats.tables.mapping import ListMapping
from solver.formats.tables.rows import list_rows, says_total
from solver.formats.tables.vocabulary import AXES, DETAILS, Kind

Json = dict[str, Any]

_NESTED = {
    **{axis: ("location", axis) for axis in AXES},
    "break_window": ("driver_break", "window"),
    "break_duration": ("driver_break", "duration"),
    "max_work": ("driver_break", "max_work"),
    "overtime_after": ("overtime", "after"),
    "overtime_cost": ("overtime", "cost"),
}
"""Where in a record the fields go that are not its own."""
_STAND_INS = {
    "id": ("name",),
    "day_patterns": ("visits",),
    "visits": ("day_patterns",),
    "driver_break": ("break_start",),
}
"""The columns that a field may come from when it has none of its own."""
_UNREAD = object()
_NO_COLUMN = -1


@dataclass(slots=True)
class Entry:
    """One row as a record, which lacks the fields that `errors` are about."""

    source: "Records"
    row: Row
    record: Json = field(default_factory=dict)
    errors: list[tuple[str, int | None, CellError]] = field(default_factory=list)
    """Each with its field, which is empty for the whole row, and its column."""

    def fault(self, fault: Fault, column: int | None) -> CellFault:
        title = self.source.header.title(column)
        return self.source.sheet.fault(fault.path, fault.code, fault.message, self.row.number, column, title)

    def is_broken(self, name: str) -> bool:
        return any(owner in (name, "") for owner, *_ in self.errors)


class Records:
    def __init__(
        self, sheet: Sheet, kind: Kind, options: TableOptions, mapping: ListMapping, needs_places: bool = True
    ) -> None:
        self.sheet, self._kind = sheet, kind
        self.header = header = Header(sheet, kind, mapping, needs_places)
        self.faults: list[Fault] = list(header.faults)
        """Of the table as a whole."""
        Allowance(sheet.file, options.max_unpacked_bytes).spend(header.text_size())
        self._rows = rows = list_rows(sheet, header, mapping)
        keys = {column: key for key, column in header.fields.items() if key[0] not in DETAILS}
        fields = {column: key[0] for column, key in keys.items()} | dict.fromkeys(header.measures, "measure")
        self._values = Values(sheet, rows, fields, header.titles, options.decimal)
        self._readers: list[tuple[int, Key, dict[Cell, Any]]] = [(column, key, {}) for column, key in keys.items()]
        self._readers += [(column, ("measure", column), {}) for column in header.measures]
        self._window_numbers = sorted(window for name, window in header.fields if name == "window_start")
        self._weights = [header.measures[column] for column in header.weights()]
        self._extras = list(header.extras.items())
        if (notes := header.column("notes")) is not None:  # Programs may look for them under their own header too.
            self._extras.append((notes, header.titles.get(notes, "notes")))
        self._last_titled = max(header.titles) if sheet.separator else math.inf
        self._defaults = self._read_defaults(
            mapping, Values(replace(sheet, separator=None), [], {}, {}, options.decimal)
        )

    def read(self) -> list[Entry]:
        entries = [Entry(self, row) for row in self._rows]
        if entries and says_total(self._rows[-1], self.header):
            doubt = CellError("this looks like a row of totals; delete it or, if it is not, move it up", "ambiguous")
            entries[-1].errors.append(("", None, doubt))
        for entry in entries:
            self._fill(entry)
        return entries

    def column(self, row: Row, name: str, inner: str | None = None, first: int = 0, second: int = 0) -> int | None:
        """The column behind a path such as `location.lat`, `time_windows[1][0]`, `hours[1]` or `amounts.paper`."""
        column = self.header.column
        if name == self._kind.measures:
            return next((at for at, measure in self.header.measures.items() if measure == inner), None)
        if name == self._kind.windows:
            position, end = (first, second) if name == "time_windows" else (0, first)
            filled = [window for window in self._window_numbers if column(ENDS[0], window) in row.cells]
            if position < len(filled):
                return column(ENDS[min(end, 1)], filled[position])
        parts = sorted((part != inner, own) for own, (outer, part) in _NESTED.items() if outer == name)
        names = [*(own for _, own in parts), name, *_STAND_INS.get(name, ())]
        return next((at for own in names if (at := column(own)) is not None), None)

    def _read_defaults(self, mapping: ListMapping, values: Values) -> Json:
        entry, read = Entry(self, Row(0, {})), {}
        measures = {}
        for name, given in mapping.defaults.items():
            cell = Cell(given.strip()) if isinstance(given, str) else Cell(f"{given:.15g}", "number", given)
            try:
                if measure := named_measure(name, self._kind):
                    measures[measure] = values.read("measure", cell, None, _NO_COLUMN)
                elif name not in self._kind.fields or name in (*DETAILS, *ENDS, "id"):
                    raise CellError(f"{quoted(name)} is not a field that can have a default", "unknown_field")
                elif cell.text and (value := values.read(name, cell, None, _NO_COLUMN)) is not None:
                    read[name, 1] = value
            except CellError as error:
                self.faults.append(Fault(f"mapping.{self._kind.name}.defaults.{name}", error.code, str(error)))
        self._assemble(entry, read)
        self.faults += [Fault(f"mapping.{self._kind.name}.defaults.{n}", e.code, str(e)) for n, _, e in entry.errors]
        return entry.record | ({self._kind.measures: measures} if measures else {})

    def _fill(self, entry: Entry) -> None:
        cells, record = entry.row.cells, entry.record
        if (last := max(cells)) > self._last_titled:
            message = (
                "the row has more values than the header; "
                f"put quotation marks around values that contain {self.sheet.separator!r}, or name the column"
            )
            entry.errors.append(("", last, CellError(message, "syntax")))
        if entry.errors:
            return
        self._assemble(entry, self._read_cells(entry))
        for name, default in self._defaults.items():
            if isinstance(default, dict):
                record[name] = default | record.get(name, {})
            else:
                record.setdefault(name, default)
        if metadata := {key: cells[column].text for column, key in self._extras if column in cells}:
            record["metadata"] = metadata

    def _read_cells(self, entry: Entry) -> dict[Key, Any]:
        values, (number, cells, _) = {}, entry.row
        for column, key, known in self._readers:
            if (cell := cells.get(column)) is None:
                continue
            if (value := known.get(cell, _UNREAD)) is _UNREAD:
                try:
                    value = known[cell] = None if is_dash(cell) else self._values.read(key[0], cell, number, column)
                except CellError as error:
                    entry.errors.append((self._owner(key[0]), column, error))
                    continue
            if value is not None:
                values[key] = value
        return values

    def _owner(self, name: str) -> str:
        if name == "measure":
            return self._kind.measures
        if name in ENDS:
            return self._kind.windows if name.startswith("window") else "driver_break"
        return _NESTED.get(name, (name,))[0]

    def _assemble(self, entry: Entry, values: dict[Key, Any]) -> None:
        record, kind = entry.record, self._kind
        for (name, at), value in values.items():
            if name in _NESTED:
                outer, inner = _NESTED[name]
                record.setdefault(outer, {})[inner] = value
            elif name == "measure":
                record.setdefault(kind.measures, {})[self.header.measures[at]] = value
            elif name in ("visits", "day_patterns"):
                record["visits" if isinstance(value, int) else "day_patterns"] = value
            elif name not in ENDS:
                record[name] = value
        if windows := self._spans(entry, values, "window", self._window_numbers) + record.get(kind.windows, []):
            record[kind.windows] = (
                windows if kind.windows == "time_windows" else self._only(entry, kind.windows, windows)
            )
        if "amounts" in record and "amount" not in record and self._weights:
            record["amount"] = round(sum(record["amounts"].get(name, 0) for name in self._weights), 9)
        if kind.name == "vehicles":
            self._settle_break(entry, values)

    def _spans(self, entry: Entry, values: dict[Key, Any], prefix: str, numbers: list[int]) -> list[list[float]]:
        spans = []
        for number in numbers:
            start, end = values.get((f"{prefix}_start", number)), values.get((f"{prefix}_end", number))
            if start is not None and end is not None:
                spans.append([start, end])
            elif (start is not None or end is not None) and not entry.is_broken(owner := self._owner(f"{prefix}_end")):
                error = CellError("a window needs both a start and an end; fill in both or neither", "missing")
                column = self.header.column(f"{prefix}_start" if start is None else f"{prefix}_end", number)
                entry.errors.append((owner, column, error))
        return spans

    def _only(self, entry: Entry, name: str, spans: list[list[float]]) -> list[float]:
        if len(spans) > 1:
            entry.errors.append((name, self.column(entry.row, name), CellError("there can be only one span of hours")))
        return spans[0]

    def _settle_break(self, entry: Entry, values: dict[Key, Any]) -> None:
        """With no duration, "12:00-13:00" is the break itself, and not the window in which it starts."""
        pause = entry.record.get("driver_break", {})
        if spans := self._spans(entry, values, "break", [1]) or pause.get("window"):
            start, end = pause["window"] = self._only(entry, "driver_break", spans)
            if "duration" not in pause and start < end:
                pause |= {"window": [start, start], "duration": end - start}
            entry.record["driver_break"] = pause

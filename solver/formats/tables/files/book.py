"""A file's sheets, each read only when it is asked for, and the cells that all workbook formats share."""

import functools
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from solver.errors import InputError
from solver.formats.tables.grid import MAX_COLUMNS, MAX_TITLE_ROWS, Cell, Row, Sheet, refusal

_BYTES_A_CELL = 8
_PADDED = re.compile(r"0{1,30}(\.00)?")
_LAST_DAY_OF_A_TIME = 7
"""Times past 24:00 are stored as the first days of the calendar."""


@dataclass(frozen=True)
class Book:
    file: str
    sheets: dict[str | None, Callable[[], Iterable[Row]]]
    """The rows of each sheet in sight. A file that is one table has one sheet, with no name."""
    hidden: list[str] = field(default_factory=list)
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _tops: dict[str | None, list[Row]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, file: str, sheets: Mapping[str, Callable[[], Iterable[Row]]], hidden: Collection[str]) -> "Book":
        """A workbook. Its hidden sheets count only if it has no others."""
        shown = {name: rows for name, rows in sheets.items() if name not in hidden} or sheets
        if not shown:
            raise ValueError("a workbook has a sheet")
        return cls(file, {name: shown[name] for name in shown}, [name for name in sheets if name not in shown])

    def top(self, name: str | None) -> list[Row]:
        """The rows among which a header is looked for."""
        if name not in self._tops:
            self._tops[name] = list(islice(self._rows(name), MAX_TITLE_ROWS))
        return self._tops[name]

    def sheet(self, name: str | None, limit: int) -> Sheet:
        """Stops a table that is past the limit before it has all been read."""
        rows = list(islice(self._rows(name), limit + MAX_TITLE_ROWS + 1))
        if len(rows) > limit + MAX_TITLE_ROWS:
            raise too_many_rows(self.file, limit, name)
        sheet = Sheet(self.file, name, rows, self.separator)
        for note in self.notes:
            sheet.note(note, note)
        for warning in self.warnings:
            sheet.warn(warning, warning)
        return sheet

    def _rows(self, name: str | None) -> Iterator[Row]:
        with damage_refused(self.file):
            for row in self.sheets[name]():
                if len(row.cells) > MAX_COLUMNS:
                    raise too_many_columns(self.file, row.number, name)
                if row.cells:
                    yield row


def too_many_rows(file: str, limit: int, sheet: str | None = None) -> InputError:
    return refusal(file, "too_large", f"more than the limit of {limit:,} rows", sheet=sheet)


def too_many_columns(file: str, row: int | None = None, sheet: str | None = None) -> InputError:
    return refusal(file, "too_large", f"more than the limit of {MAX_COLUMNS} columns", row, sheet)


@contextmanager
def damage_refused(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Neither zipfile nor xlrd has one error type for a damaged file.
        message = "the file is damaged, has a password or holds no table; save it again as XLSX or CSV"
        raise refusal(file, "unreadable", message) from error


class Allowance:
    """A few bytes can repeat a long text in many cells, so the cells as read have a limit too."""

    def __init__(self, file: str, limit: int) -> None:
        self._file, self._limit, self._left = file, limit, limit

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            message = f"its cells fill more than the limit of {self._limit:,} bytes; delete unused rows and columns"
            raise refusal(self._file, "too_large", message)

    def spend_on(self, cells: dict[int, Cell], times: int = 1) -> None:
        self.spend(times * (_BYTES_A_CELL * (len(cells) + 1) + sum([len(cell.text) for cell in cells.values()])))


class Merge(NamedTuple):
    column: int
    top: int
    bottom: int


def filled_down(rows: Iterable[Row], merges: Iterable[Merge], allowance: Allowance) -> Iterator[Row]:
    """A cell merged down several rows is stored only in the first, but belongs to each."""
    starting = defaultdict(list)
    for merge in merges:
        starting[merge.top].append(merge)
    running: dict[int, tuple[Cell, int]] = {}
    for row in rows:
        if running and row.cells:
            running = {column: held for column, held in running.items() if held[1] >= row.number}
            allowance.spend_on(copies := {column: cell for column, (cell, _) in running.items()})
            row.cells.update(copies)
        for merge in starting.get(row.number, ()):
            if merge.column in row.cells:
                running[merge.column] = row.cells[merge.column], merge.bottom
        yield row


@functools.lru_cache(maxsize=4096, typed=True)
def number_cell(value: float, number_format: str = "") -> Cell:
    """Keeps the zeros that a format adds: 007 is an id and 08.30 a time."""
    if number_format and _PADDED.fullmatch(number_format):
        decimals = len(number_format.partition(".")[2])
        if round(value, decimals) == value:
            return Cell(f"{value:0{len(number_format)}.{decimals}f}", "number", value)
    return Cell(str(value) if isinstance(value, int) else f"{value:.15g}", "number", value)


def is_time(days: float) -> bool:
    return 0 <= days < _LAST_DAY_OF_A_TIME


def time_cell(days: float) -> Cell:
    minutes, seconds = divmod(round(days * 86_400), 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return Cell(text, "time", minutes + seconds / 60)


def date_cell(moment: object) -> Cell:
    return Cell(str(moment).replace("T", " ").removesuffix(" 00:00:00"), "date")

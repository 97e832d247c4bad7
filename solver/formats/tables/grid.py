"""What every kind of table file has in common: numbered rows of cells, and faults that point at one."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from solver.errors import Fault, InputError

DecimalMark = Literal["point", "comma"]
Hidden = Literal["by a filter", "by hand"]
MAX_COLUMNS = 256
MAX_TITLE_ROWS = 50
LAST_ROW = 2**20
"""A spreadsheet's own limit."""
_MOST_LISTED = 20

_INVISIBLE = re.compile("[\x00\x1a\u200b\u200e\u200f\u202a-\u202e\ufeff]")
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f]")


@dataclass(frozen=True)
class TableFile:
    name: str
    data: bytes


@dataclass(frozen=True)
class TableOptions:
    encoding: str | None = None
    """Of CSV files that are not Unicode."""
    decimal: DecimalMark | None = None
    """Settles numbers such as 1.250."""
    max_unpacked_bytes: int = 64 * 2**20
    max_residents: int = 50_000
    max_banks: int = 1_000
    max_vehicles: int = 10_000
    max_values: int = 4_000_000
    """In a GeoJSON file."""
    max_depth: int = 32
    """Of the nesting in JSON and XML."""


@dataclass(frozen=True)
class CellFault(Fault):
    """A fault in a table, as exactly placed as it can be. Rows and columns are named as a spreadsheet names them."""

    file: str = ""
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    header: str | None = None

    @property
    def place(self) -> str:
        parts = [("sheet", self.sheet), ("row", self.row), ("column", self.column)]
        place = ", ".join([self.file, *(f"{name} {value}" for name, value in parts if value)])
        return f"{place} ({self.header})" if self.header else place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class CellError(ValueError):
    """A cell that cannot be read. Whoever catches it knows where the cell is."""

    def __init__(self, message: str, code: str = "invalid_value") -> None:
        super().__init__(message)
        self.code = code


class Cell(NamedTuple):
    """A cell that is not empty. A CSV file has only text; a workbook also knows what it stores."""

    text: str
    """As the user sees it."""
    kind: Literal["text", "number", "time", "date", "error", "formula"] = "text"
    """A `formula` is one whose result was not saved."""
    value: float = 0.0
    """Of a number; of a time, its minutes."""


text_cell = functools.lru_cache(maxsize=4096)(Cell)
"""Most of a long table's cells repeat, and are then quicker to find than to make."""


class Row(NamedTuple):
    number: int
    cells: dict[int, Cell]
    """By column, counted from 0."""
    hidden: Hidden | None = None


@dataclass
class Sheet:
    """The rows that are not empty, and a record of what was assumed in reading them."""

    file: str
    name: str | None
    rows: list[Row]
    separator: str | None = None
    notes: dict[str, str] = field(default_factory=dict)
    """What was assumed or left out, by topic."""
    warnings: dict[str, str] = field(default_factory=dict)
    """Likewise, where the plan is wrong if the assumption is."""

    def note(self, topic: str, message: str, row: int | None = None, column: int | None = None) -> None:
        """Keeps the first note on each topic."""
        if topic not in self.notes:
            self.notes[topic] = str(self.fault("", "", message, row, column))

    def warn(self, topic: str, message: str, row: int | None = None, column: int | None = None) -> None:
        if topic not in self.warnings:
            self.warnings[topic] = str(self.fault("", "", message, row, column))

    def fault(
        self, path: str, code: str, message: str, row: int | None = None, column: int | None = None, header: str = ""
    ) -> CellFault:
        letters = None if column is None else column_letters(column)
        return CellFault(path, code, message, self.file, self.name, row, letters, header or None)


def refusal(file: str, code: str, message: str, row: int | None = None, sheet: str | None = None) -> InputError:
    """For a file that cannot be read any further."""
    return InputError([CellFault("", code, message, file, sheet, row)])


def column_letters(column: int) -> str:
    more, last = divmod(column, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)


def tidy(text: str) -> str:
    """The text without the differences that nobody can see."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text))).replace("\r\n", "\n")
    return text.strip()


@functools.lru_cache(maxsize=4096)
def _words(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def words(text: str) -> str:
    """The letters and digits of a header or a keyword, whatever its case, width, spacing and punctuation."""
    return _words(text[:200])


def tokens(text: str) -> list[str]:
    """The separate words of a header or a phrase, in lower case."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]).casefold())


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(names: Sequence[object]) -> str:
    """The first few, for a message."""
    return ", ".join(map(str, names[:_MOST_LISTED])) + (", ..." if len(names) > _MOST_LISTED else "")


def is_dash(cell: Cell) -> bool:
    """How people mark a cell as empty on purpose."""
    return not cell.text.strip("-\u2013\u2014")

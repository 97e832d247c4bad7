"""Finds the row, or the two rows, that name a sheet's columns."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from solver.formats.tables.cells.numbers import is_number
from solver.formats.tables.cells.places import is_point
from solver.formats.tables.cells.times import is_clock
from solver.formats.tables.grid import MAX_TITLE_ROWS, Cell, Row, words
from solver.formats.tables.vocabulary import Kind


class Titles(NamedTuple):
    by_column: dict[int, str]
    first: int
    """The position of the header among the rows."""
    end: int
    """That of the first row below it."""


def find_titles(rows: Sequence[Row], kind: Kind, mapped: Collection[str] = ()) -> Titles | None:
    """The row that names the most fields. Where none names two, the widest that has only words."""
    top = rows[:MAX_TITLE_ROWS]
    named = {words(title) for title in mapped if len(title) > 2}
    scores = [
        kind.known_among(texts := [cell.text for cell in row.cells.values()])
        + len(named.intersection(map(words, texts)))
        for row in top
    ]
    if max(scores, default=0) < 2:
        widths = [len(row.cells) if all(map(_is_words, row.cells.values())) else 0 for row in top]
        scores = widths if max(widths, default=0) >= 2 or "amount" in kind.required else scores
        if max(scores, default=0) < 1 + (scores is widths):
            return None
    at = scores.index(max(scores))
    titles = _titles(rows[at])
    if at + 2 < len(rows) and _is_second_tier(titles, rows[at + 1], kind):
        return Titles(_joined(titles, _titles(rows[at + 1]), kind), at, at + 2)
    return Titles(titles, at, at + 1)


def _titles(row: Row) -> dict[int, str]:
    return {column: " ".join(cell.text.split()) for column, cell in sorted(row.cells.items())}


def _is_words(cell: Cell) -> bool:
    return cell.kind == "text" and not (is_number(cell) or is_point(cell) or is_clock(cell))


def _is_second_tier(upper: dict[int, str], row: Row, kind: Kind) -> bool:
    """Whether the row parts one header into several, as "Berat" into "Plastik" and "Kertas"."""
    lower = {column: title for column, title in _titles(row).items() if title != upper.get(column)}
    beside = [column for column in lower if column not in upper]
    parted = all(column + 1 in beside for column in lower if column in upper and kind.meaning(upper[column]))
    return bool(beside) and parted and all(map(_is_words, row.cells.values()))


def _joined(upper: dict[int, str], lower: dict[int, str], kind: Kind) -> dict[int, str]:
    titles, above = {}, ""
    for column in sorted(upper.keys() | lower.keys()):
        above = upper.get(column, above)
        below = lower.get(column, above)
        both = f"{above} {below}".strip()
        alone = below == above or (kind.meaning(below) and not kind.meaning(both) and "(" not in above)
        titles[column] = below if alone else both
    return titles

"""Finds a sheet's header row, and decides what each column holds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solver.errors import InputError
from solver.formats.tables.grid import MAX_TITLE_ROWS, Cell, CellError, Row, Sheet, column_letters, quoted, words
from solver.formats.tables.numbers import point
from solver.formats.tables.times import spans
from solver.formats.tables.vocabulary import DETAILS, RESIDENTS, SERVICES, Fit, Kind, Meaning

Key = tuple[str, int]
"""A field, and which of several windows it belongs to."""
_Problem = tuple[str, str, int | None]
"""A code, a message and a column."""

_NOT_MINUTES = {"h", "hr", "hrs", "hour", "hours", "jam", "s", "sec", "secs", "second", "seconds", "detik"}
_NOT_KILOGRAMS = {"g", "gr", "gram", "grams", "ons", "t", "ton", "tons", "tonnes", "lb", "lbs", "l", "liter", "m3"}
_PAIRS = {"lat": "lon", "x": "y", "window_start": "window_end"}
_PARTNERS = _PAIRS | {second: first for first, second in _PAIRS.items()}


@dataclass(frozen=True)
class Header:
    titles: dict[int, str]
    fields: dict[Key, int]
    """The column of each field that the table has."""
    extras: dict[int, str]
    """The metadata key of each other column."""
    body: list[Row]
    """The rows below."""

    def column(self, field: str, window: int = 1) -> int | None:
        return self.fields.get((field, window))

    def title(self, column: int | None) -> str:
        """Short enough to repeat in every fault."""
        return "" if column is None else self.titles.get(column, "")[:60]

    def text_size(self) -> int:
        """Of the records to be made, each of which repeats its metadata's keys."""
        cells = (cell for row in self.body for cell in row.cells.items())
        return sum(len(self.extras.get(column, "")) + len(cell.text) for column, cell in cells)


def read_header(sheet: Sheet, kind: Kind) -> Header:
    """Raises InputError unless the columns make a usable list."""
    at = _header_position(sheet, kind)
    row, body = sheet.rows[at], sheet.rows[at + 1 :]
    titles = {column: " ".join(cell.text.split()) for column, cell in sorted(row.cells.items())}
    if at:
        sheet.note("title", f"this is the header; the {at} row(s) of text above it are not read", row.number)
    candidates = _candidates(titles, body, kind)
    fields = {key: columns[0] for key, columns in candidates.items()}
    _settle_overlaps(fields)
    header = Header(titles, fields, _extras(titles, fields, body), body)
    if problems := [*_rivals(candidates, titles), *_column_problems(header, kind)]:
        raise InputError(
            sheet.fault(kind.name, code, message, row.number, column, header.title(column))
            for code, message, column in problems
        )
    _note_choices(sheet, header, kind)
    return header


def _header_position(sheet: Sheet, kind: Kind) -> int:
    scores = [kind.known_among(cell.text for cell in row.cells.values()) for row in sheet.rows[:MAX_TITLE_ROWS]]
    if max(scores, default=0) >= (2 if kind.has_amount else 1):
        return scores.index(max(scores))
    expected = "id, lat, lon, amount" if kind.has_amount else "id, lat, lon"
    problem = "no row names the columns" if sheet.rows else "the table is empty"
    raise InputError([sheet.fault(kind.name, "no_header", f"{problem}; a list of {kind.name} starts with {expected}")])


def _candidates(titles: dict[int, str], body: list[Row], kind: Kind) -> dict[Key, list[int]]:
    """The columns that fit each field best."""
    found: dict[Key, dict[Fit, list[int]]] = defaultdict(lambda: defaultdict(list))
    for column, title in titles.items():
        cells = (row.cells[column] for row in body if column in row.cells)
        if (meaning := kind.meaning(title)) and _values_agree(meaning, cells):
            found[meaning.field, meaning.window][meaning.fit].append(column)
    return {key: by_fit[min(by_fit)] for key, by_fit in found.items()}


def _values_agree(meaning: Meaning, cells: Iterable[Cell]) -> bool:
    """A "type" may be the kind of waste and a "location" a street, so such a column must also look the part."""
    if meaning.fit < Fit.LOOSE and meaning.field != "location":
        return True
    if meaning.field == "service":
        return any(words(cell.text) in SERVICES for cell in cells)
    read = {"location": point, "time_windows": spans, "hours": spans}.get(meaning.field)
    for cell in cells:
        try:
            return read is None or bool(read(cell))
        except CellError:
            continue
    return meaning.field in ("id", "amount")


def _settle_overlaps(fields: dict[Key, int]) -> None:
    if ("lat", 1) in fields or ("x", 1) in fields:
        fields.pop(("location", 1), None)
    if ("lat", 1) in fields and ("lon", 1) in fields:
        fields.pop(("x", 1), None)
        fields.pop(("y", 1), None)
    if ("id", 1) not in fields and ("name", 1) in fields:
        fields["id", 1] = fields["name", 1]


def _extras(titles: dict[int, str], fields: dict[Key, int], body: list[Row]) -> dict[int, str]:
    extras = {fields[detail, 1]: detail for detail in DETAILS if (detail, 1) in fields}
    others = {column for row in body for column in row.cells} - set(fields.values())
    for column in sorted(others):
        title, letters = titles.get(column), column_letters(column)
        extras[column] = f"{title} ({letters})" if title in extras.values() else title or f"column {letters}"
    return extras


def _rivals(candidates: dict[Key, list[int]], titles: dict[int, str]) -> Iterator[_Problem]:
    for (field, _), (first, *others) in candidates.items():
        if others and field not in DETAILS:
            rival = f"column {column_letters(first)} ({titles[first]})"
            yield "ambiguous", f"this and {rival} could both be {field}; rename one of them", others[0]


def _column_problems(header: Header, kind: Kind) -> Iterator[_Problem]:
    titles = list(header.titles.values())
    if not kind.has_amount and header.column("capacity") is None and RESIDENTS.is_header(titles):
        yield "wrong_table", "a column of amounts belongs to residents; a bank has a capacity", None
    for field in ("id", "amount") if kind.has_amount else ("id",):
        if header.column(field) is None:
            yield "missing", f"no column is named {field}; the columns are {', '.join(map(quoted, titles))}", None
    for (field, window), column in header.fields.items():
        if field in _PARTNERS and header.column(_PARTNERS[field], window) is None:
            yield "missing", f"there is a column for {field} but none for {_PARTNERS[field]}", column
        if field in ("service_time", "unload_time") and _unit(header, column, kind) in _NOT_MINUTES:
            yield "invalid_value", "durations are in minutes; convert this column", column
    for column in sorted(header.extras.keys() & header.titles.keys()):
        meant = None if kind.meaning(header.titles[column]) else kind.near_miss(header.titles[column])
        if meant and meant not in DETAILS and header.column(meant) is None:
            yield "unknown_field", f"did you mean {meant}? If not, give it a less similar name", column


def _unit(header: Header, column: int, kind: Kind) -> str:
    meaning = kind.meaning(header.titles[column])
    return words(meaning.unit) if meaning else ""


def _note_choices(sheet: Sheet, header: Header, kind: Kind) -> None:
    for (field, _), column in header.fields.items():
        title = header.titles[column]
        meaning = kind.meaning(title)
        if meaning and field not in DETAILS and (meaning.fit == Fit.LOOSE or meaning.field != field):
            sheet.note(f"loose {field}", f"{quoted(title)} is read as {field}", column=column)
        if field in ("amount", "capacity") and (unit := _unit(header, column, kind)) in _NOT_KILOGRAMS:
            sheet.note("unit", f"{unit} is not converted: amounts and capacities must share one unit", column=column)
    if kept := [quoted(key) for key in header.extras.values() if key not in DETAILS]:
        sheet.note("extras", f"kept as metadata, with no effect on the plan: {', '.join(kept)}")

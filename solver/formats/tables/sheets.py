"""Which of a workbook's sheets hold which list."""

from solver.formats.tables.columns.guessing import Column, material, meaning_of
from solver.formats.tables.columns.titles import find_titles
from solver.formats.tables.files import Book
from solver.formats.tables.grid import listed, quoted, refusal, words
from solver.formats.tables.mapping import ListMapping
from solver.formats.tables.settings import SHEET_NAMES
from solver.formats.tables.vocabulary import AXES, BANKS, DUMPS, KINDS, RESIDENTS, ROUTES, VEHICLES, Kind

_NAMED = SHEET_NAMES.union(*(kind.sheet_names for kind in KINDS.values()))


def sheets_for(book: Book, kind: Kind, mapping: ListMapping) -> list[str | None]:
    """Those of a file that was given for this list."""
    if len(book.sheets) == 1 and not mapping.sheets:
        return list(book.sheets)
    found = find_sheets(book, kind, mapping) or _with_columns(book, kind, mapping, loosely=True)
    if not found:
        names = listed([quoted(name or "") for name in book.sheets])
        message = f'none of the sheets {names} looks like a list of {kind.name}; name the one to read "{kind.name}"'
        raise refusal(book.file, "ambiguous", message)
    return found


def find_sheets(book: Book, kind: Kind, mapping: ListMapping) -> list[str | None]:
    """Those that the mapping chooses, else those named for the list, else all that have its columns."""
    if unknown := [name for name in mapping.sheets if name not in book.sheets]:
        names = listed([quoted(name) for name in book.sheets if name])
        raise refusal(book.file, "unknown_sheet", f"there is no sheet {quoted(unknown[0])} among {names}")
    return (
        [*dict.fromkeys(mapping.sheets)] or named_sheets(book, kind.sheet_names) or _with_columns(book, kind, mapping)
    )


def named_sheets(book: Book, names: frozenset[str]) -> list[str | None]:
    return [name for name in book.sheets if name and words(name) in names]


def _with_columns(book: Book, kind: Kind, mapping: ListMapping, loosely: bool = False) -> list[str | None]:
    """`loosely` takes any list of places for one of residents or of dumps."""
    unnamed = [name for name in book.sheets if words(name or "") not in _NAMED]
    return [name for name in unnamed if _looks_like(book, name, kind, mapping, loosely)]


def _looks_like(book: Book, name: str | None, kind: Kind, mapping: ListMapping, loosely: bool) -> bool:
    fields = _fields(book, name, kind, mapping)
    has_places = not fields.isdisjoint((*AXES, "location"))
    if kind is VEHICLES:
        return "capacity" in fields and _fields(book, name, BANKS, mapping).isdisjoint((*AXES, "location"))
    if kind is ROUTES:
        return {"vehicle", "resident"} <= fields
    has_amounts = "amount" in _fields(book, name, RESIDENTS, mapping) and "capacity" not in fields
    if kind is RESIDENTS:
        is_site = "capacity" in _fields(book, name, BANKS, mapping)
        return (has_places and has_amounts and not is_site) or (loosely and (has_places or has_amounts))
    return has_places and not has_amounts and (kind is not DUMPS or loosely)


def _fields(book: Book, name: str | None, kind: Kind, mapping: ListMapping) -> set[str]:
    rows = book.top(name)
    if not (titles := find_titles(rows, kind, mapping.columns)):
        return set()
    columns = Column.all_of(titles.by_column, rows[titles.end :])
    fields = {meaning.field for column in columns if (meaning := meaning_of(column, kind))}
    fields |= {mapping.columns[column.title] for column in columns if column.title in mapping.columns}
    return fields | ({"amount"} if kind is RESIDENTS and any(map(material, columns)) else set())

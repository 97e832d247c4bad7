"""An instance on its way from tables: not yet validated, and knowing the cell that each part came from."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from solver.errors import Fault, InputError
from solver.formats.tables.files import Book, open_book
from solver.formats.tables.grid import Sheet, TableFile, TableOptions, listed, quoted, refusal
from solver.formats.tables.mapping import TableMapping
from solver.formats.tables.records import Json
from solver.formats.tables.settings import MOST_SETTINGS, SHEET_NAMES, SettingsSheet, looks_like_settings
from solver.formats.tables.sheets import find_sheets, named_sheets, sheets_for
from solver.formats.tables.table import Table
from solver.formats.tables.vocabulary import KINDS, LISTS

WORKBOOK = "workbook"
"""The name of a file that has a sheet for each list."""


class Draft:
    """A list comes from its own file, else from the workbook, else from the settings, else from a sheet named for it
    in another list's file.
    """

    def __init__(
        self, settings: Json, files: Mapping[str, TableFile], options: TableOptions, mapping: TableMapping
    ) -> None:
        self.mapping, self._options = mapping, options
        self.settings = settings | {name: _copied(settings[name]) for name in LISTS if name in settings}
        self.tables: dict[str, Table] = {}
        self.books: dict[str, Book] = {}
        """The file of each list."""
        self.warnings: list[str] = []
        self.notes: list[str] = []
        """Like `warnings`, those that are about no one sheet."""
        self._refusals: list[Fault] = []
        self._settings_sheet: SettingsSheet | None = None
        opened: dict[TableFile, Book] = {}
        for name, file in files.items():
            try:
                opened[file] = opened.get(file) or open_book(file, options)
            except InputError as error:
                self._refuse(name, error)
        books = {name: opened[file] for name, file in files.items() if file in opened}
        self._read_settings(books)
        for name in LISTS:
            try:
                if name in books or name not in files:
                    self._read_list(name, books)
            except InputError as error:
                self._refuse(name, error)
        for book in opened.values():
            self._tell_of_other_sheets(book)

    @property
    def is_sound(self) -> bool:
        """Whether every file makes a list, whatever is wrong with single cells."""
        return not self._refusals and all(table.is_sound for table in self.tables.values())

    def records(self, name: str) -> list[Json]:
        """Those of a list, wherever it came from. They may be changed in place."""
        if name in self.tables:
            return self.tables[name].records
        given = self.settings.get(name)
        return [record for record in given if isinstance(record, dict)] if isinstance(given, list) else []

    def section(self, name: str) -> Json:
        """One such as `travel`, to look at."""
        given = self.settings.get(name)
        return given if isinstance(given, dict) else {}

    def document(self) -> Json:
        return self.settings | {name: table.records for name, table in self.tables.items()}

    def faults(self) -> list[Fault]:
        in_settings = self._settings_sheet.faults if self._settings_sheet else []
        return [*self._refusals, *in_settings, *(fault for table in self.tables.values() for fault in table.faults())]

    def located(self, faults: list[Fault]) -> Iterator[Fault]:
        for fault in faults:
            if table := self.tables.get(fault.path.partition("[")[0].partition(".")[0]):
                yield from filter(None, [table.locate(fault)])
            elif fault.code == "missing" and fault.path in LISTS:
                yield replace(fault, message="is required: give it as a table, as a sheet or in the settings")
            else:
                yield self._settings_sheet.locate(fault) if self._settings_sheet else fault

    def remarks(self) -> tuple[list[str], list[str]]:
        """The warnings and the notes."""
        sheets = self._sheets()
        warnings = [*self.warnings, *(warning for sheet in sheets for warning in sheet.warnings.values())]
        notes = [*(note for sheet in sheets for note in sheet.notes.values()), *self.notes]
        return list(dict.fromkeys(warnings)), list(dict.fromkeys(notes))

    def _sheets(self) -> list[Sheet]:
        sheets = [part.sheet for table in self.tables.values() for part in table.parts]
        return sheets + ([self._settings_sheet.sheet] if self._settings_sheet else [])

    def _refuse(self, name: str, error: InputError) -> None:
        self._refusals += [replace(fault, path=name) for fault in error.faults]

    def _read_settings(self, books: dict[str, Book]) -> None:
        try:
            for name, book in books.items():
                sheets = named_sheets(book, SHEET_NAMES)
                if name == WORKBOOK and None in book.sheets:
                    del books[WORKBOOK]
                    if not looks_like_settings(book.top(None)):
                        message = "a table is not a whole instance; give it as the residents, banks, vehicles or dumps"
                        raise refusal(book.file, "unknown_format", message)
                    sheets = [None]
                if sheets:
                    self._settings_sheet = SettingsSheet.read(
                        book.sheet(sheets[0], MOST_SETTINGS), self._options.decimal
                    )
                    self.settings = _merged(self._settings_sheet.values, self.settings)
                    return
        except InputError as error:
            self._refuse("", error)

    def _read_list(self, name: str, books: dict[str, Book]) -> None:
        kind, mapping = KINDS[name], self.mapping.of(name)
        if name in books:
            self.books[name] = books[name]
            sheets = sheets_for(books[name], kind, mapping)
        elif WORKBOOK in books and (sheets := find_sheets(books[WORKBOOK], kind, mapping)):
            self.books[name] = books[WORKBOOK]
        else:
            spare = [book for book in books.values() if len(book.sheets) > 1 and named_sheets(book, kind.sheet_names)]
            if not spare or self.settings.get(name):
                return
            self.books[name], sheets = spare[0], named_sheets(spare[0], kind.sheet_names)
        needs_places = self.section("travel").get("metric") != "matrix"
        self.tables[name] = table = Table(self.books[name], sheets, kind, self._options, mapping, needs_places)
        if self.settings.get(name):
            table.sheet.note("replaced", f"these {name} replace the ones in the settings")

    def _tell_of_other_sheets(self, book: Book) -> None:
        if self._refusals or None in book.sheets:
            return
        read = {sheet.name for sheet in self._sheets() if sheet.file == book.file}
        lists = {sheet for name in LISTS for sheet in named_sheets(book, KINDS[name].sheet_names)}
        if weighty := [quoted(name or "") for name in book.sheets if name not in read and name in lists]:
            self.warnings.append(
                f"{book.file}: the sheets {listed(weighty)} are not read: their lists are given elsewhere"
            )
        if others := [quoted(name or "") for name in (*book.sheets, *book.hidden) if name not in {*read, *lists}]:
            self.notes.append(f"{book.file}: the lists are not from {listed(others)}")


def _copied(records: Any) -> Any:
    return (
        [dict(record) if isinstance(record, dict) else record for record in records]
        if type(records) is list
        else records
    )


def _merged(base: Json, over: Json) -> Json:
    both = {key for key in base if isinstance(base[key], dict) and isinstance(over.get(key), dict)}
    return base | over | {key: _merged(base[key], over[key]) for key in both}

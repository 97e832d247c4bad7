"""One list, from one sheet or from several."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from solver.errors import Fault
from solver.formats.tables.cells.phrases import weekday
from solver.formats.tables.files import Book
from solver.formats.tables.files.book import too_many_rows
from solver.formats.tables.grid import CellFault, TableOptions, listed, quoted, refusal
from solver.formats.tables.mapping import ListMapping
from solver.formats.tables.records import Entry, Json, Records
from solver.formats.tables.vocabulary import RESIDENTS, ROUTES, VEHICLES, Kind
from solver.model.instance import MAX_DUMPS

_PATH = re.compile(r"\w+\[(\d+)\](?:\.(\w+)(?:\.([^\[]+)|\[(\d+)\](?:\[(\d+)\])?)?)?")
_OF_THE_WHOLE_COLUMN = ("lost_decimal", "projected")
"""Faults that are told once for a sheet, because one remedy mends them all."""


class Table:
    def __init__(
        self,
        book: Book,
        sheets: Sequence[str | None],
        kind: Kind,
        options: TableOptions,
        mapping: ListMapping,
        needs_places: bool = True,
    ) -> None:
        self.kind = kind
        self.parts: dict[Records, list[Entry]] = {}
        """Each sheet, with its rows as they were read."""
        self.entries: list[Entry] = []
        limits = {"banks": options.max_banks, "vehicles": options.max_vehicles, "dumps": MAX_DUMPS}
        limit = limits.get(kind.name, options.max_residents)
        for name in sheets:
            part = Records(book.sheet(name, limit), kind, options, mapping, needs_places)
            self.entries += self.parts.setdefault(part, part.read())
            if len(self.entries) > limit:
                raise too_many_rows(book.file, limit, name)
        self.sheet, self.header = next((part.sheet, part.header) for part in self.parts)
        if len(sheets) > 1:
            self._join_sheets(chosen=bool(mapping.sheets))
        if kind is not ROUTES:
            self._give_ids()
        if not self.entries:
            self.sheet.note("empty", f"there are no {kind.name} below the header")

    @property
    def records(self) -> list[Json]:
        return [entry.record for entry in self.entries]

    @property
    def is_sound(self) -> bool:
        """Whether its columns make a list, whatever is wrong with single cells."""
        return not any(part.faults for part in self.parts)

    def faults(self) -> Iterator[Fault]:
        """Under a wrong header, those of single cells would only mislead."""
        yield from dict.fromkeys(fault for part in self.parts for fault in part.faults)
        told, is_sound = set(), self.is_sound
        for index, entry in enumerate(self.entries):
            for name, column, error in entry.errors:
                if error.code in _OF_THE_WHOLE_COLUMN:
                    if (error.code, entry.source) in told:
                        continue
                    told.add((error.code, entry.source))
                elif not is_sound:
                    continue
                path = f"{self.kind.name}[{index}].{name}".rstrip(".")
                yield entry.fault(Fault(path, error.code, str(error)), column)

    def locate(self, fault: Fault) -> CellFault | None:
        """A validation fault at its cell. None if it only follows from a cell that could not be read."""
        if not (parts := _PATH.match(fault.path)):
            return self.sheet.fault(fault.path, fault.code, self._by_row(fault.message))
        entry, name = self.entries[int(parts[1])], parts[2] or ""
        if entry.is_broken(name) or (name == "amount" and entry.is_broken("amounts")):
            return None
        column = entry.source.column(entry.row, name, parts[3], int(parts[4] or 0), int(parts[5] or 0))
        return entry.fault(Fault(fault.path, fault.code, self._by_row(fault.message)), column)

    def _by_row(self, message: str) -> str:
        """With "row 7" for "residents[5]"."""

        def row(found: re.Match[str]) -> str:
            index = int(found[1])
            return f"row {self.entries[index].row.number}" if index < len(self.entries) else found[0]

        return re.sub(rf"\b{self.kind.name}\[(\d+)\](?:\.id\b)?", row, message)

    def _join_sheets(self, chosen: bool) -> None:
        names = listed([quoted(part.sheet.name or "") for part in self.parts])
        spots = [{str(entry.record.get("location", id(entry))) for entry in own} for own in self.parts.values()]
        sheets_with = Counter(spot for sheet in spots for spot in sheet)
        if not chosen and any(2 * sum(sheets_with[spot] > 1 for spot in sheet) > len(sheet) for sheet in spots):
            message = f"the sheets {names} list the same places; choose the sheet to read, or delete the others"
            raise refusal(self.sheet.file, "ambiguous", message)
        self.sheet.note("joined", f"the {self.kind.name} are from the sheets {names} together")
        for entry in self.entries:
            name = entry.source.sheet.name or ""
            entry.record.setdefault("metadata", {}).setdefault("sheet", name)
            if self.kind is RESIDENTS and weekday(name) and "visits" not in entry.record:
                entry.record.setdefault("day_patterns", [[name]])

    def _give_ids(self) -> None:
        for part, entries in self.parts.items():
            if part.header.column("id") is None and entries:
                self._make_ids(part, entries)
        sheets_with = Counter(key for own in self.parts.values() for key in {entry.record.get("id") for entry in own})
        if any(key and count > 1 for key, count in sheets_with.items()):
            self.sheet.note("prefix", "the sheets have ids in common, so each id starts with its sheet's name")
            for entry in self.entries:
                if "id" in entry.record:
                    entry.record["id"] = f"{entry.source.sheet.name}-{entry.record['id']}"

    def _make_ids(self, part: Records, entries: list[Entry]) -> None:
        """The names if they tell the rows apart, else the row numbers. A vehicle's plate also tells it apart."""
        details = [entry.record.get("metadata", {}) for entry in entries]
        ids = [detail.get("name", "") for detail in details]
        if self.kind is VEHICLES:
            repeated = Counter(ids)
            ids = [
                name if name and repeated[name] == 1 else f"{name} {detail.get('plate', entry.row.number)}".strip()
                for name, detail, entry in zip(ids, details, entries, strict=True)
            ]
        elif all(ids) and len(set(ids)) == len(ids):
            column = part.header.column("name")
            part.sheet.note("ids", f"{quoted(part.header.title(column))} is read as id", column=column)
        else:
            part.sheet.note("ids", "no column tells the rows apart, so each id is the number of its row")
            _warn_of_copies(entries)
            ids = [str(entry.row.number) for entry in entries]
        for entry, key in zip(entries, ids, strict=True):
            entry.record["id"] = key


def _warn_of_copies(entries: list[Entry]) -> None:
    """Row numbers would hide a row that was pasted twice."""
    first: dict[str, int] = {}
    for entry in entries:
        if name := entry.record.get("metadata", {}).get("name"):
            number = first.setdefault(f"{name} {entry.record.get('location')}", entry.row.number)
            if number != entry.row.number:
                message = f"this row has the name and the place of row {number}; both are read"
                entry.source.sheet.warn("copies", message, entry.row.number)

"""Puts tables and settings together as one instance, or lists all that is wrong with them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from solver.errors import Fault, InputError
from solver.formats.tables.delimited import read_delimited
from solver.formats.tables.grid import CellFault, Sheet, TableFile, TableOptions, refusal
from solver.formats.tables.records import Records
from solver.formats.tables.vocabulary import BANKS, RESIDENTS, Kind
from solver.model import Instance
from solver.validation import parse_instance

_MOST_FAULTS = 1_000
_DEFAULTS = TableOptions()
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (XLS), or one with a password",
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
}


@dataclass(frozen=True)
class Imported:
    instance: Instance
    notes: list[str]
    """What was assumed or left out, for the user to see."""


def read_tables(
    settings: object,
    residents: TableFile | None = None,
    banks: TableFile | None = None,
    options: TableOptions = _DEFAULTS,
    parse: Callable[[object], Instance] = parse_instance,
) -> Imported:
    """The instance in `settings`, with its lists taken from the tables. Faults in a table are `CellFault`s."""
    if not isinstance(settings, dict):
        raise InputError([Fault("", "invalid_value", "must be a JSON object, with banks, vehicles and residents")])
    tables, faults = _read_all(
        [(BANKS, banks, options.max_banks), (RESIDENTS, residents, options.max_residents)], options
    )
    if faults:
        raise _all_of(faults + [fault for table in tables.values() for fault in table.faults])
    faults = [fault for table in tables.values() for fault in table.faults]
    try:
        instance = parse(settings | {name: table.items for name, table in tables.items()})
    except InputError as error:
        raise _all_of(faults + _located(error.faults, tables)) from None
    if faults:
        raise _all_of(faults)
    for name, table in tables.items():
        if settings.get(name):
            table.sheet.note("replaced", f"these {name} replace the ones in the settings")
    return Imported(instance, [note for table in tables.values() for note in table.sheet.notes.values()])


def _read_all(
    wanted: list[tuple[Kind, TableFile | None, int]], options: TableOptions
) -> tuple[dict[str, Records], list[Fault]]:
    """The tables that could be read, and why the others could not."""
    tables: dict[str, Records] = {}
    faults: list[Fault] = []
    for kind, file, limit in wanted:
        if file is None:
            continue
        try:
            table = Records(_read_sheet(file, kind, options, limit), kind, options)
            if len(table.items) > limit:
                raise refusal(file.name, "too_large", f"more than the limit of {limit:,} rows", sheet=table.sheet.name)
        except InputError as error:
            faults += [replace(fault, path=kind.name) for fault in error.faults]
            continue
        if not table.items:
            table.sheet.note("empty", f"there are no {kind.name} below the header")
        tables[kind.name] = table
    return tables, faults


def _read_sheet(file: TableFile, kind: Kind, options: TableOptions, limit: int) -> Sheet:
    """By content: a file's name says little about what a program has put in it."""
    if file.data.startswith(b"PK\x03\x04"):
        from solver.formats.tables.workbook import read_workbook  # openpyxl is slow to import.

        return read_workbook(file, kind, options, limit)
    for signature, what in _OTHER_FORMATS.items():
        if file.data.startswith(signature):
            raise refusal(file.name, "unreadable", f"this is {what}; save the table as plain XLSX or CSV")
    return read_delimited(file, kind, options, limit)


def _located(faults: Sequence[Fault], tables: dict[str, Records]) -> list[Fault]:
    located = []
    for fault in faults:
        table = tables.get(re.split(r"[.\[]", fault.path)[0])
        if found := table.locate(fault) if table else fault:
            located.append(found)
    return located


def _all_of(faults: list[Fault]) -> InputError:
    """The settings' faults, then each table's from top to bottom."""
    faults = sorted(faults, key=_reading_order)
    if (more := len(faults) - _MOST_FAULTS) > 0:
        faults[_MOST_FAULTS:] = [Fault("", "too_many", f"and {more:,} more")]
    return InputError(faults)


def _reading_order(fault: Fault) -> tuple[str, str, int, str]:
    if isinstance(fault, CellFault):
        return fault.file, fault.sheet or "", fault.row or 0, (fault.column or "").rjust(3)
    return "", "", 0, ""

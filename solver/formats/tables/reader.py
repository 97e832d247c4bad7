"""Puts tables and settings together as one instance, or lists all that is wrong with them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from solver.errors import Fault, InputError
from solver.formats.tables.draft import WORKBOOK, Draft
from solver.formats.tables.grid import CellFault, TableFile, TableOptions
from solver.formats.tables.joining.coordinates import settle_coordinates
from solver.formats.tables.joining.doubts import raise_doubts
from solver.formats.tables.joining.references import apply_corrections, settle_references
from solver.formats.tables.joining.week import settle_days
from solver.formats.tables.mapping import TableMapping
from solver.model import Instance
from solver.model.gc_pause import gc_paused
from solver.solution import Solution
from solver.validation import parse_instance

Parse = Callable[[object], Instance]

_MOST_FAULTS = 1_000
_DEFAULTS = TableOptions()


@dataclass(frozen=True)
class Imported:
    instance: Instance
    notes: list[str]
    """What was assumed or left out, for the user to see."""
    warnings: list[str] = field(default_factory=list)
    """Likewise, where the plan is wrong if the assumption is."""

    def with_warnings(self, solution: Solution) -> Solution:
        """So that whoever reads the plan sees them too."""
        return solution.model_copy(update={"warnings": [*solution.warnings, *self.warnings]})


def read_tables(
    settings: object,
    residents: TableFile | None = None,
    banks: TableFile | None = None,
    options: TableOptions = _DEFAULTS,
    parse: Parse = parse_instance,
    *,
    vehicles: TableFile | None = None,
    dumps: TableFile | None = None,
    workbook: TableFile | None = None,
    mapping: TableMapping | None = None,
) -> Imported:
    """The instance in `settings`, with its lists taken from the tables. Faults in a table are `CellFault`s."""
    files = {WORKBOOK: workbook, "banks": banks, "residents": residents, "vehicles": vehicles, "dumps": dumps}
    return read_lists(settings, {name: file for name, file in files.items() if file}, options, mapping, parse)


@gc_paused()
def read_lists(
    settings: object,
    files: dict[str, TableFile],
    options: TableOptions = _DEFAULTS,
    mapping: TableMapping | None = None,
    parse: Parse = parse_instance,
) -> Imported:
    """Like `read_tables`, with the files by the name of their list, or `workbook`."""
    draft = draft_of(settings, files, options, mapping)
    instance = instance_of(draft, parse)
    warnings, notes = draft.remarks()
    return Imported(instance, notes, warnings)


def draft_of(
    settings: object, files: dict[str, TableFile], options: TableOptions, mapping: TableMapping | None
) -> Draft:
    if not isinstance(settings, dict):
        raise InputError([Fault("", "invalid_value", "must be a JSON object, with banks, vehicles and residents")])
    draft = Draft(settings, files, options, mapping or TableMapping())
    if files or mapping:  # JSON alone is taken at its word.
        for settle in (settle_coordinates, apply_corrections, settle_references, settle_days):
            settle(draft)
    return draft


def instance_of(draft: Draft, parse: Parse) -> Instance:
    faults = draft.faults()
    if not draft.is_sound:
        raise all_of(faults)
    try:
        instance = parse(draft.document())
    except InputError as error:
        raise all_of([*faults, *draft.located(error.faults)]) from None
    if faults:
        raise all_of(faults)
    raise_doubts(draft, instance)
    return instance


def all_of(faults: list[Fault]) -> InputError:
    """The settings' faults, then each table's from top to bottom."""
    faults = sorted(faults, key=_reading_order)
    if (more := len(faults) - _MOST_FAULTS) > 0:
        faults[_MOST_FAULTS:] = [Fault("", "too_many", f"and {more:,} more")]
    return InputError(faults)


def _reading_order(fault: Fault) -> tuple[str, str, int, str]:
    if isinstance(fault, CellFault):
        return fault.file, fault.sheet or "", fault.row or 0, (fault.column or "").rjust(3)
    return "", "", 0, ""

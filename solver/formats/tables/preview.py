"""What the tables are understood to say, faults and all, so that their user can put the reading right."""

from collections import Counter
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from solver.errors import Fault, InputError
from solver.formats.tables.columns.header import Header
from solver.formats.tables.draft import Draft
from solver.formats.tables.grid import TableFile, TableOptions, column_letters
from solver.formats.tables.joining.coordinates import PLACES, pair
from solver.formats.tables.mapping import IGNORED, KEPT, TableMapping
from solver.formats.tables.reader import Parse, draft_of, instance_of
from solver.formats.tables.records import Json
from solver.formats.tables.table import Table
from solver.model import Bank, Dump, Location, Resident
from solver.model.gc_pause import gc_paused
from solver.validation import parse_instance, warnings_for
from solver.validation.outliers import outlier_warnings, outliers

_FIRST_ROWS = 5
_MOST_POINTS = 3_000
_MOST_FAR = 1_000
_MODELS: dict[str, Any] = {"banks": Bank, "residents": Resident, "dumps": Dump}


class _Shown(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


class ColumnPreview(_Shown):
    key: str
    """Names it in a mapping: its header, or its letter where that is missing or repeated."""
    letter: str
    header: str
    field: str
    """What it is read as."""
    doubtful: bool
    """It is not used, but looks as if it matters."""
    examples: list[str]


class TablePreview(_Shown):
    name: str
    """The list: residents, banks, vehicles or dumps."""
    file: str
    sheets: list[str]
    """Those that are read. The columns are the first's."""
    count: int
    columns: list[ColumnPreview]
    choices: list[str]
    """What a column can be read as, besides a measure."""
    given: list[str]
    """The fields that every record has."""
    hidden_rows: int
    rows: list[dict[str, Any]]
    """The first records, as they would be in the instance."""


class PlacesPreview(_Shown):
    name: str
    """The list."""
    points: list[tuple[float, float]]
    """`lat` and `lon`, or `x` and `y`. Of a long list, an even sample."""
    names: list[str]
    """Of banks and dumps: what a vehicle can call each."""


class FarPlace(_Shown):
    name: str
    """Its list."""
    id: str
    message: str
    location: dict[str, float]
    correction: dict[str, float] | None
    """Where it probably is; for the mapping's `moved`."""


class PreviewFault(_Shown):
    path: str
    code: str
    message: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    header: str | None = None


class Preview(_Shown):
    """How the tables are read. The same form makes a job if there are no `faults`."""

    tables: list[TablePreview]
    sheets: dict[str, list[str]] = Field(description="For each list that comes from a workbook, all of its sheets.")
    coordinates: Literal["degrees", "plane"]
    places: list[PlacesPreview]
    far: list[FarPlace]
    """Places far from all the others."""
    faults: list[PreviewFault]
    warnings: list[str]
    notes: list[str]


@gc_paused()
def preview_tables(
    settings: object,
    files: dict[str, TableFile],
    options: TableOptions,
    mapping: TableMapping | None = None,
    parse: Parse = parse_instance,
) -> Preview:
    """`files` are by the name of their list, or `workbook`."""
    draft = draft_of(settings, files, options, mapping)
    faults: list[Fault] = []
    advice = []
    try:
        instance = instance_of(draft, parse)
        told_as_far = set(outlier_warnings(instance))
        advice = [warning for warning in warnings_for(instance) if warning not in told_as_far]
    except InputError as error:
        faults = error.faults
    warnings, notes = draft.remarks()
    located = {name: [record for record in draft.records(name) if pair(record.get("location"))] for name in PLACES}
    on_earth = Counter("lat" in record["location"] for records in located.values() for record in records)
    axes = ("lat", "lon") if on_earth[True] >= on_earth[False] else ("x", "y")
    located = {name: [record for record in located[name] if _lies_on(record["location"], axes)] for name in PLACES}
    return Preview(
        tables=[_table(table) for table in draft.tables.values()],
        sheets={name: [sheet for sheet in book.sheets if sheet] for name, book in draft.books.items()},
        coordinates="degrees" if "lat" in axes else "plane",
        places=[_places(draft, name, records, axes) for name, records in located.items()],
        far=_far(located, axes),
        faults=[PreviewFault.model_validate(fault) for fault in faults],
        warnings=warnings + advice,
        notes=notes,
    )


def _lies_on(location: Json, axes: tuple[str, str]) -> bool:
    if not all(isinstance(location.get(axis), int | float) for axis in axes):
        return False
    return "x" in axes or (abs(location["lat"]) <= 90 and abs(location["lon"]) <= 180)


def _table(table: Table) -> TablePreview:
    header, records = table.header, table.records
    return TablePreview(
        name=table.kind.name,
        file=table.sheet.file,
        sheets=[part.sheet.name for part in table.parts if part.sheet.name],
        count=len(records),
        columns=[_column(header, index) for index, column in header.columns.items() if column.sample or column.title],
        choices=[*table.kind.fields, KEPT, IGNORED],
        given=[name for name in records[0] if all(name in record for record in records)] if records else [],
        hidden_rows=sum(bool(row.hidden) for part in table.parts for row in part.header.body),
        rows=records[:_FIRST_ROWS],
    )


def _column(header: Header, index: int) -> ColumnPreview:
    title, letter = header.titles.get(index, ""), column_letters(index)
    is_named = 0 < len(title) <= 1000 and list(header.titles.values()).count(title) == 1
    return ColumnPreview(
        key=title if is_named else letter,
        letter=letter,
        header=title[:200],
        field=header.target(index),
        doubtful=header.seems_to_matter(index),
        examples=[cell.text[:100] for cell in header.columns[index].sample[:3]],
    )


def _places(draft: Draft, name: str, records: list[Json], axes: tuple[str, str]) -> PlacesPreview:
    shown = records[:: len(records) // _MOST_POINTS + 1]
    sites: list[Json] = [] if name == "residents" else draft.records(name)
    details: list[Json] = [site["metadata"] if isinstance(site.get("metadata"), dict) else {} for site in sites]
    return PlacesPreview(
        name=name,
        points=[(record["location"][axes[0]], record["location"][axes[1]]) for record in shown],
        names=[_shown(detail.get("name", site.get("id", ""))) for site, detail in zip(sites, details, strict=True)],
    )


def _far(located: dict[str, list[Json]], axes: tuple[str, str]) -> list[FarPlace]:
    """The records may not be valid yet, so these are only their ids and locations."""
    lists = {model: name for name, model in _MODELS.items()}
    places = [
        _MODELS[name].model_construct(
            id=_shown(record.get("id", "")),
            location=Location.model_construct(**{axis: record["location"][axis] for axis in axes}),
        )
        for name, records in located.items()
        for record in records
    ]
    return [
        FarPlace(
            name=lists[type(far.place)],
            id=far.place.id,
            message=far.message,
            location={axis: getattr(far.place.location, axis) for axis in axes},
            correction=far.correction and dict(zip(axes, far.correction, strict=True)),
        )
        for far in outliers(places)[:_MOST_FAR]
    ]


def _shown(name: object) -> str:
    return str(name)[:200].encode(errors="replace").decode()

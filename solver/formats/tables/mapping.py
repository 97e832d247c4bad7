"""What a user can say about their tables, where the tables do not say it themselves."""

from typing import Literal

from pydantic import Field

from solver.errors import InputError
from solver.model import Id, Location, Model
from solver.model.faults import parse, under
from solver.model.fields import Number, Text

KEPT, IGNORED = "metadata", "ignore"


class ListMapping(Model):
    """How to read the table of one list."""

    columns: dict[Text, Text] = Field(default_factory=dict, max_length=256)
    """For a column, named by its header or its letter: a field, `amounts.NAME` or `capacities.NAME` for a measure,
    `metadata` to keep it with no effect on the plan, or `ignore` to leave it out. Other columns are recognised."""
    defaults: dict[Text, Text | Number] = Field(default_factory=dict, max_length=64)
    """For a field: its value where there is no such column, or the cell is empty. Written as in a cell."""
    sheets: list[Text] = Field(default_factory=list, max_length=1000)
    """The sheets to read. Default: the one named for the list, or else all that have its columns."""
    hidden_rows: Literal["read", "skip"] | None = None
    """Default: those hidden by a filter are left out and others are read, either way with a warning."""
    moved: dict[Id, Location] = Field(default_factory=dict)
    """For an id: its corrected location."""
    left_out: list[Id] = Field(default_factory=list)
    """Ids."""


class TableMapping(Model):
    """How to read tables."""

    residents: ListMapping = ListMapping()
    banks: ListMapping = ListMapping()
    vehicles: ListMapping = ListMapping()
    dumps: ListMapping = ListMapping()
    coordinates: Literal["degrees", "metres", "plane"] | None = None
    """`degrees` takes X and Y as longitude and latitude. `metres` takes projected coordinates, and plans in kilometres
    with no map. `plane` takes them in your own unit. Default: by their headers and values."""

    def of(self, name: str) -> ListMapping:
        mapping: ListMapping = getattr(self, name, ListMapping())
        return mapping


def parse_mapping(data: object) -> TableMapping:
    try:
        return parse(TableMapping, data)
    except InputError as error:
        raise InputError(under("mapping", error.faults)) from None

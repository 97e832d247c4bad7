"""Reads an instance from a file in any supported format."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path, PurePath

from solver.errors import Fault, InputError
from solver.formats.cordeau import looks_like_cordeau, read_cordeau
from solver.formats.json_text import decode, parse_json
from solver.formats.tables import WORKBOOK, Imported, TableFile, parse_mapping, read_lists, read_tables
from solver.formats.tables.files import PACKED
from solver.formats.vrplib_text import looks_like_vrplib, read_vrplib
from solver.model import Instance
from solver.validation import parse_instance

_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".ods", ".geojson", ".kml", ".kmz")

Source = str | os.PathLike[str]


def read_instance(data: bytes, name: str) -> Instance:
    """Tells JSON, Cordeau, VRPLIB and workbooks apart by their content. `name` is the file's."""
    if is_table(data, name):
        return read_tables({}, workbook=TableFile(name, data)).instance
    return parse_instance(read_document(data, name))


def read_path(
    path: Source | None = None,
    *,
    residents: Source | None = None,
    banks: Source | None = None,
    vehicles: Source | None = None,
    dumps: Source | None = None,
    mapping: Mapping[str, object] | None = None,
) -> Imported:
    """The instance in a file, with any lists that come as tables of their own, and what was assumed in reading them."""
    paths = {"settings": path, "residents": residents, "banks": banks, "vehicles": vehicles, "dumps": dumps}
    files = {name: TableFile(os.fspath(at), Path(at).read_bytes()) for name, at in paths.items() if at}
    settings, tables = split_settings(files)
    return read_lists(settings, tables, mapping=None if mapping is None else parse_mapping(mapping))


def split_settings(
    files: Mapping[str, TableFile], read: Callable[[bytes, str], object] | None = None
) -> tuple[object, dict[str, TableFile]]:
    """The JSON of the file called `settings`, and the tables. Settings that are a table are the `workbook`."""
    tables = dict(files)
    if not (main := tables.pop("settings", None)):
        return {}, tables
    if not is_table(main.data, main.name):
        return (read or read_document)(main.data, main.name), tables
    if WORKBOOK in tables:
        raise InputError([Fault("settings", "conflict", "beside a workbook, the settings are JSON")])
    return {}, {WORKBOOK: main} | tables


def is_table(data: bytes, name: str) -> bool:
    return data.startswith(PACKED) or PurePath(name).suffix.lower() in _TABLE_SUFFIXES


def read_document(data: bytes, name: str) -> object:
    """The instance's JSON, not yet validated, from a file that is no table."""
    file = PurePath(name)
    text = decode(data)
    if looks_like_cordeau(text):
        return {"name": file.stem.encode(errors="replace").decode() or None} | read_cordeau(text)
    if text.lstrip()[:1] in ("{", "[", ""):
        return parse_json(text)
    if looks_like_vrplib(text):
        return read_vrplib(text)
    if file.suffix.lower() == ".json":
        return parse_json(text)
    raise InputError(
        [Fault("", "unknown_format", "the file is not JSON or a workbook, nor in Cordeau's or VRPLIB's format")]
    )

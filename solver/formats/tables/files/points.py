"""The points of a GeoJSON or KML file as a table: a row for each, and a column for each of their properties."""

import functools
import html
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

from solver.errors import InputError
from solver.formats.json_text import load_json
from solver.formats.tables.files.book import Book, number_cell, too_many_columns
from solver.formats.tables.files.decoding import decode
from solver.formats.tables.files.markup import Markup, local
from solver.formats.tables.grid import MAX_COLUMNS, Cell, Row, TableFile, TableOptions, listed, refusal, tidy
from solver.formats.tables.vocabulary import RESIDENTS

_AXES = ("lon", "lat")
_DECLARED = re.compile(rb"""<\?xml [^>]*encoding=["']([\w-]+)["'][^>]*>""")


class _Feature(NamedTuple):
    position: list[Any] | None
    """Longitude and latitude; empty where the feature has no geometry, and None where that is not a point."""
    properties: dict[str, Any]


def open_geojson(file: TableFile, options: TableOptions) -> Book:
    if sum(map(file.data.count, (b",", b"[", b"{"))) > options.max_values:
        raise refusal(file.name, "too_large", f"holds more than the limit of {options.max_values:,} values")
    try:
        document = load_json(file.data)
    except InputError as error:
        raise refusal(file.name, error.faults[0].code, str(error.faults[0])) from None
    if _is_deeper(document, options.max_depth):
        raise refusal(file.name, "too_deep", f"is nested more than {options.max_depth} levels deep")
    if not isinstance(document, dict) or document.get("type") not in ("FeatureCollection", "Feature"):
        raise refusal(file.name, "unreadable", "this is JSON, but not GeoJSON; give an instance as the settings")
    return _book(file.name, map(_geojson_feature, document.get("features", [document])))


def open_kml(file: TableFile, options: TableOptions) -> Book:
    data = file.data
    if (declared := _DECLARED.match(data)) and declared[1].lower() != b"utf-8":  # The parser knows few others.
        data = decode(TableFile(file.name, data[declared.end() :]), declared[1].decode())[0].encode()
    placemarks = Markup(file.name, options).elements(data, ["Placemark"])
    try:
        book = _book(file.name, (_placemark(placemark) for placemark, _ in placemarks))
    except ParseError as error:
        raise refusal(file.name, "syntax", f"not valid XML or not UTF-8 at line {error.position[0]}") from None
    if b"NetworkLink" in file.data:
        warning = "its links to other maps are not followed; export the map with its data"
        return replace(book, warnings=[*book.warnings, warning])
    return book


def _is_deeper(document: object, limit: int) -> bool:
    level: list[Any] = [document]
    for _ in range(limit + 1):
        containers = (part.values() if isinstance(part, dict) else part for part in level if type(part) in (dict, list))
        level = [part for container in containers for part in container if type(part) in (dict, list)]
    return bool(level)


def _geojson_feature(feature: dict[str, Any]) -> _Feature:
    properties = dict(feature.get("properties") or {})
    if "id" in feature and not any(name.lower() == "id" for name in properties):
        properties["id"] = feature["id"]
    match feature.get("geometry"):
        case None:
            return _Feature([], properties)
        case {"type": "Point", "coordinates": [*at]} | {"type": "MultiPoint", "coordinates": [[*at]]}:
            return _Feature(at, properties)
    return _Feature(None, properties)


def _placemark(placemark: Element) -> _Feature:
    properties = {
        local(part.tag): part.text for part in placemark if local(part.tag) in ("name", "address", "phoneNumber")
    }
    points, others, description = [], False, ""
    for part in placemark.iter():
        match local(part.tag):
            case "Data":
                properties[part.get("name", "")] = part[-1].text if len(part) else None  # After any displayName.
            case "SimpleData":
                properties[part.get("name", "")] = part.text
            case "Point":
                points += [(inner.text or "").strip() for inner in part if local(inner.tag) == "coordinates"]
            case "LineString" | "Polygon" | "Track":
                others = True
            case "description":
                description = html.unescape(re.sub(r"<[^<>]*>", " ", part.text or ""))
    properties.setdefault("description", " ".join(description.split()))
    if len(points) == 1:
        return _Feature(points[0].split(","), properties)
    return _Feature(None if points or others else [], properties)


def _book(file: str, features: Iterable[_Feature]) -> Book:
    """Rows are numbered as the features are."""
    columns: dict[str, int] = {}
    rows, others = [], []
    for number, (position, properties) in enumerate(features, 1):
        if position is None:
            others.append(number)
            continue
        cells = dict(enumerate(map(_cell, position[:2])))
        for name, value in properties.items():
            if (cell := _cell(value)).text:
                cells[columns.setdefault(name, len(_AXES) + len(columns))] = cell
        if len(columns) > MAX_COLUMNS:
            raise too_many_columns(file)
        rows.append(Row(number, {column: cell for column, cell in cells.items() if cell.text}))
    header = Row(0, dict(enumerate(map(Cell, [*_AXES, *_titles(columns)]))))
    warnings = [f"these features are not single points, and are left out: {listed(others)}"] if others else []
    return Book(file, {None: lambda: [header, *rows]}, warnings=warnings)


def _titles(names: Iterable[str]) -> Iterator[str]:
    """The geometry says where a point is, whatever its properties say."""
    for name in map(_writable, names):
        meaning = RESIDENTS.meaning(name)
        yield f"properties.{name}" if meaning and meaning.field in _AXES else name


def _cell(value: object) -> Cell:
    if value is None or isinstance(value, str):
        return _text_cell(value or "")
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return number_cell(value)
    return Cell(_writable(json.dumps(value, ensure_ascii=False)))


@functools.lru_cache(maxsize=4096)
def _text_cell(text: str) -> Cell:
    return Cell(_writable(text))


def _writable(text: str) -> str:
    """JSON can hold half of a surrogate pair, which is no character."""
    return tidy(text if text.isascii() else text.encode(errors="replace").decode())

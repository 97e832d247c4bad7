"""What kind of coordinates the tables have: degrees, degrees headed X and Y, or a map projection's."""

from collections.abc import Iterator
from typing import TypeGuard

from solver.formats.tables.cells.places import lost_decimal
from solver.formats.tables.draft import Draft
from solver.formats.tables.grid import CellError
from solver.formats.tables.records import Entry, Json
from solver.formats.tables.vocabulary import Fit

PLACES = ("banks", "residents", "dumps")

_USUAL_SPEED = 25
_BEYOND_DEGREES = 1000
_WIDEST_CITY = 2
"""In degrees."""


def settle_coordinates(draft: Draft) -> None:
    entries = [entry for table in draft.tables.values() for entry in table.entries if "location" in entry.record]
    planar = [entry for entry in entries if _has(entry.record["location"], "x", "y")]
    match draft.mapping.coordinates:
        case "metres":
            _to_plane(draft, 1000)
            draft.settings["travel"] = {"speed": _USUAL_SPEED} | draft.section("travel")
        case "plane":
            _to_plane(draft, 1)
        case "degrees":
            _to_degrees(planar)
        case None if planar:
            _doubt_plane(draft, planar)
    for entry in entries:
        if _has(at := entry.record["location"], "lat", "lon") and max(abs(at["lat"]), abs(at["lon"])) > _BEYOND_DEGREES:
            _refuse(entry, at["lon"], at["lat"])


def pair(location: object) -> tuple[float, float] | None:
    """`lat` and `lon`, or `x` and `y`, of a location that is not yet validated."""
    if _has(location, "lat", "lon"):
        return location["lat"], location["lon"]
    return (location["x"], location["y"]) if _has(location, "x", "y") else None


def _has(location: object, *axes: str) -> TypeGuard[Json]:
    return isinstance(location, dict) and _is_figure(location.get(axes[0])) and _is_figure(location.get(axes[1]))


def _is_figure(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e12


def _located(draft: Draft) -> Iterator[Json]:
    return (record for name in PLACES for record in draft.records(name) if pair(record.get("location")))


def _to_plane(draft: Draft, unit: float) -> None:
    for record in _located(draft):
        at = record["location"]
        x, y = (at["lon"], at["lat"]) if _has(at, "lat", "lon") else (at["x"], at["y"])
        record["location"] = {"x": x / unit, "y": y / unit}


def _to_degrees(entries: list[Entry]) -> None:
    """X is the longitude, unless Y cannot be a latitude."""
    lat, lon = "xy" if all(abs(entry.record["location"]["y"]) > 90 for entry in entries) else "yx"
    for entry in entries:
        at = entry.record["location"]
        entry.record["location"] = {"lat": at[lat], "lon": at[lon]}


def _doubt_plane(draft: Draft, entries: list[Entry]) -> None:
    points = [(entry.record["location"]["x"], entry.record["location"]["y"]) for entry in entries]
    part = entries[0].source
    column = part.header.column("x")
    if part.header.fit(column) is Fit.CHOSEN or draft.section("travel").get("metric") in ("euclidean", "matrix"):
        return
    if (name := _projection(*points[0])) and "speed" not in draft.section("travel"):
        message = f"X and Y look like projected coordinates ({name}), in metres; set coordinates to metres, or a speed"
        part.sheet.warn("projected", message, column=column)
    elif _look_like_degrees(points):
        on_a_plane = sum(_has(record["location"], "x", "y") for record in _located(draft))
        if on_a_plane > len(entries):
            part.sheet.warn("degrees", "X and Y look like degrees, but other places are on a plane", column=column)
        else:
            _to_degrees(entries)
            message = (
                "X and Y look like degrees, and are read as longitude and latitude; if not, set coordinates to plane"
            )
            part.sheet.warn("degrees", message, column=column)


def _look_like_degrees(points: list[tuple[float, float]]) -> bool:
    """Many decimals, and most within a city's width of each other, away from the origin."""
    middle = [sorted(axis)[len(points) // 2] for axis in zip(*points, strict=True)]
    alike = sum(
        (round(x, 3) != x or round(y, 3) != y) and abs(x - middle[0]) + abs(y - middle[1]) < _WIDEST_CITY
        for x, y in points
    )
    smaller, larger = sorted(map(abs, middle))
    return 2 * alike > len(points) and smaller <= 90 and _WIDEST_CITY < larger <= 180


def _projection(x: float, y: float) -> str | None:
    if 2.4e6 < x < 2.9e6 and 1e6 < y < 1.35e6:
        return "Swiss LV95, EPSG:2056"
    if 1.6e5 < x < 8.4e5 and 1e5 < y <= 1e7:
        return "UTM?"
    return "EPSG:3857?" if 1e5 < max(abs(x), abs(y)) < 2.1e7 else None


def _refuse(entry: Entry, x: float, y: float) -> None:
    source, name = entry.source, _projection(x, y)
    column = source.column(entry.row, "location", "lat" if abs(y) > _BEYOND_DEGREES else "lon")
    whole = all(value == round(value) for value in (x, y) if abs(value) > _BEYOND_DEGREES)
    is_partly_degrees = min(abs(x), abs(y)) <= 180
    if source.header.has("lat") and (is_partly_degrees or (whole and (name is None or name.startswith("EPSG")))):
        error = lost_decimal(entry.row.cells[column].text if column in entry.row.cells else f"{y:.0f}")
    else:
        message = (
            f"{x:.10g}, {y:.10g} are projected coordinates ({name or '?'}), not degrees; export the places in "
            "WGS 84 (EPSG:4326), or set coordinates to metres to plan without a map"
        )
        error = CellError(message, "projected")
    entry.errors.append(("location", column, error))
    del entry.record["location"]

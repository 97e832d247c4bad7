"""Checks of fields against each other.

They read the loaded JSON, not the model, so that they are reported together with the faults of single fields.
"""

from collections.abc import Iterator
from typing import TypeGuard

from solver.errors import Fault
from solver.model.faults import shown
from solver.validation.days import day_faults
from solver.validation.loaded import Json, as_id, as_list, entries

_PLACES = ("banks", "residents", "dumps")
_EARTH, _PLANE = "lat and lon", "x and y"


def inconsistencies(data: Json) -> Iterator[Fault]:
    for names in ("banks", "dumps"), ("vehicles",), ("residents",):
        yield from _repeated_ids(data, names)
    yield from day_faults(data)
    yield from _unknown_references(data)
    travel = data["travel"] if isinstance(data.get("travel"), dict) else {}
    yield from _location_faults(data, travel.get("metric"))
    yield from _table_faults(data, travel)


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _repeated_ids(data: Json, names: tuple[str, ...]) -> Iterator[Fault]:
    first: dict[str, tuple[str, int]] = {}
    for name in names:
        for i, entry in entries(data, name):
            if (key := as_id(entry.get("id"))) and first.setdefault(key, (name, i)) != (name, i):
                other, j = first[key]
                yield Fault(f"{name}[{i}].id", "duplicate_id", f"{shown(key)} is also the id of {other}[{j}]")


def _unknown_references(data: Json) -> Iterator[Fault]:
    banks = {as_id(bank.get("id")) for _, bank in entries(data, "banks")}
    sites = banks | {as_id(dump.get("id")) for _, dump in entries(data, "dumps")}
    vehicles = {as_id(vehicle.get("id")) for _, vehicle in entries(data, "vehicles")}
    for i, vehicle in entries(data, "vehicles"):
        if (key := as_id(vehicle.get("bank"))) and key not in banks:
            yield Fault(f"vehicles[{i}].bank", "unknown_id", f"there is no bank {shown(key)}")
        for j, site in enumerate(as_list(vehicle.get("unload_at"))):
            if (key := as_id(site)) and key not in sites:
                yield Fault(f"vehicles[{i}].unload_at[{j}]", "unknown_id", f"there is no bank or dump {shown(key)}")
    for i, resident in entries(data, "residents"):
        for j, allowed in enumerate(as_list(resident.get("allowed_vehicles"))):
            if (key := as_id(allowed)) and key not in vehicles:
                yield Fault(f"residents[{i}].allowed_vehicles[{j}]", "unknown_id", f"there is no vehicle {shown(key)}")


def _location_faults(data: Json, metric: object) -> Iterator[Fault]:
    first: tuple[str, str] | None = None
    for name in _PLACES:
        for i, place in entries(data, name):
            path, location = f"{name}[{i}].location", place.get("location")
            if location is None and metric != "matrix":
                yield Fault(path, "missing", 'is required, unless travel.metric is "matrix"')
            if not isinstance(location, dict):
                continue
            if (kind := _kind(location)) is None:
                yield Fault(path, "invalid_location", f"must have {_EARTH}, or {_PLANE}")
                continue
            first = first or (path, kind)
            if kind != first[1]:
                yield Fault(path, "mixed_locations", f"has {kind}, but {first[0]} has {first[1]}; use one kind")
            yield from _swapped(path, location.get("lat"), location.get("lon"))
    if first and (metric, first[1]) in (("haversine", _PLANE), ("euclidean", _EARTH)):
        other = "euclidean" if metric == "haversine" else "haversine"
        yield Fault("travel.metric", "wrong_metric", f'is not for {first[1]}; their straight line is "{other}"')


def _kind(location: Json) -> str | None:
    get = location.get
    if get("x") is None and get("y") is None:
        return None if get("lat") is None or get("lon") is None else _EARTH
    if get("lat") is None and get("lon") is None:
        return None if get("x") is None or get("y") is None else _PLANE
    return None


def _swapped(path: str, lat: object, lon: object) -> Iterator[Fault]:
    if _is_number(lat) and 90 < abs(lat) <= 180 and _is_number(lon) and abs(lon) <= 90:
        message = f"lat {lat} and lon {lon} look swapped: a latitude is between -90 and 90"
        yield Fault(f"{path}.lat", "swapped_coordinates", message)


def _table_faults(data: Json, travel: Json) -> Iterator[Fault]:
    given = [name for name in ("distances", "durations") if travel.get(name) is not None]
    if travel.get("metric") == "matrix":
        if "distances" not in given:
            yield Fault("travel.distances", "missing", 'is required when travel.metric is "matrix"')
    elif given:
        yield Fault("travel.metric", "wrong_metric", f'must be "matrix" for travel.{given[0]} to be used')
    if all(isinstance(data.get(name), list | tuple) for name in ("banks", "residents")):
        counts = {name: len(as_list(data.get(name))) for name in _PLACES if name != "dumps" or data.get(name)}
        for name in given:
            yield from _size_faults(f"travel.{name}", travel[name], counts)


def _size_faults(path: str, table: object, counts: dict[str, int]) -> Iterator[Fault]:
    if not isinstance(table, list | tuple):
        return
    size = sum(counts.values())
    expected = f"the table must be {size} by {size}: " + ", then ".join(f"{name} ({n})" for name, n in counts.items())
    if len(table) != size:
        yield Fault(path, "wrong_size", f"has {len(table)} rows, but {expected}")
    for i, row in enumerate(table):
        if isinstance(row, list | tuple) and len(row) not in (size, len(table)):
            yield Fault(f"{path}[{i}]", "wrong_size", f"has {len(row)} cells, but {expected}")

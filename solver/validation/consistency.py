"""Checks of fields against each other.

They read the loaded JSON, not the model, so that they are reported together with the faults of single fields. They
pass over whatever has the wrong type: the model reports that.
"""

from collections.abc import Iterator
from typing import Any, TypeGuard

from solver.errors import Fault
from solver.model.faults import shown

_Json = dict[str, Any]
_PLACES = ("banks", "residents", "dumps")
_EARTH, _PLANE = "lat and lon", "x and y"


def inconsistencies(data: _Json) -> Iterator[Fault]:
    for name in ("banks", "vehicles", "residents", "dumps"):
        yield from _repeated_ids(data, name)
    yield from _unknown_references(data)
    travel = data["travel"] if isinstance(data.get("travel"), dict) else {}
    yield from _location_faults(data, travel.get("metric"))
    yield from _table_faults(data, travel)


def _list(value: object) -> list[Any] | tuple[Any, ...]:
    return value if isinstance(value, list | tuple) else ()


def _entries(data: _Json, name: str) -> Iterator[tuple[int, _Json]]:
    return ((i, entry) for i, entry in enumerate(_list(data.get(name))) if isinstance(entry, dict))


def _id(value: object) -> str | None:
    if isinstance(value, str):
        return value or None
    return str(value) if type(value) is int and value.bit_length() < 1000 else None


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _repeated_ids(data: _Json, name: str) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for i, entry in _entries(data, name):
        if (key := _id(entry.get("id"))) and first.setdefault(key, i) != i:
            yield Fault(f"{name}[{i}].id", "duplicate_id", f"{shown(key)} is also the id of {name}[{first[key]}]")


def _unknown_references(data: _Json) -> Iterator[Fault]:
    banks = {_id(bank.get("id")) for _, bank in _entries(data, "banks")}
    vehicles = {_id(vehicle.get("id")) for _, vehicle in _entries(data, "vehicles")}
    for i, vehicle in _entries(data, "vehicles"):
        if (key := _id(vehicle.get("bank"))) and key not in banks:
            yield Fault(f"vehicles[{i}].bank", "unknown_id", f"there is no bank {shown(key)}")
    for i, resident in _entries(data, "residents"):
        for j, allowed in enumerate(_list(resident.get("allowed_vehicles"))):
            if (key := _id(allowed)) and key not in vehicles:
                yield Fault(f"residents[{i}].allowed_vehicles[{j}]", "unknown_id", f"there is no vehicle {shown(key)}")


def _location_faults(data: _Json, metric: object) -> Iterator[Fault]:
    first: tuple[str, str] | None = None
    for name in _PLACES:
        for i, place in _entries(data, name):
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


def _kind(location: _Json) -> str | None:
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


def _table_faults(data: _Json, travel: _Json) -> Iterator[Fault]:
    given = [name for name in ("distances", "durations") if travel.get(name) is not None]
    if travel.get("metric") == "matrix":
        if "distances" not in given:
            yield Fault("travel.distances", "missing", 'is required when travel.metric is "matrix"')
    elif given:
        yield Fault("travel.metric", "wrong_metric", f'must be "matrix" for travel.{given[0]} to be used')
    if all(isinstance(data.get(name), list | tuple) for name in ("banks", "residents")):
        counts = {name: len(_list(data.get(name))) for name in _PLACES if name != "dumps" or data.get(name)}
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

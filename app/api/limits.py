"""The operator's limits on an instance: checked on the bytes first, where that is cheap, then on what they hold."""

import json
import re
from collections.abc import Iterator

from app.api.outline import outline
from app.settings import Settings
from solver import roads
from solver.errors import Fault, InputError
from solver.formats import read_document
from solver.formats.json_text import load_json
from solver.model import Instance
from solver.validation import parse_instance

_UNITS = {
    "max_depth": "levels of nesting",
    "max_values": "values",
    "max_residents": "residents",
    "max_banks": "banks",
    "max_vehicles": "vehicles over all banks",
    "max_matrix_places": "places in a matrix",
    "max_time_limit": "seconds",
    "max_threads": "threads",
}
_LISTS = {  # the setting that limits each list's length
    "residents": "max_residents",
    "banks": "max_banks",
    "vehicles": "max_vehicles",
    "travel.distances": "max_matrix_places",
    "travel.durations": "max_matrix_places",
}
_MATRICES = ("travel.distances", "travel.durations", "travel.distances[]", "travel.durations[]")
_JSON_START = re.compile(rb"(?:\xef\xbb\xbf|\s)*+[{[]")
_LINES_A_PLACE = 8
"""More than Cordeau's format or VRPLIB needs for one resident or bank."""


def read_within(data: bytes, name: str, settings: Settings) -> Instance:
    """An instance from a file in any format."""
    text = _as_utf8(data)
    _check_outline(text, settings)
    if not _JSON_START.match(text) and text.count(b"\n") > _LINES_A_PLACE * (
        settings.max_residents + settings.max_banks
    ):
        raise InputError([_over("residents", "max_residents", settings)])
    return parse_within(read_document(data, name), settings)


def load_within(data: bytes, settings: Settings) -> object:
    """JSON that is an instance, or holds one as `instance`."""
    _check_outline(_as_utf8(data), settings)
    return load_json(data)


def check_head(head: bytes, settings: Settings) -> None:
    """Refuses JSON whose beginning is already past a limit."""
    if _JSON_START.match(text := _as_utf8(head)):
        _check_outline(text, settings)


def parse_within(data: object, settings: Settings) -> Instance:
    if isinstance(data, dict):
        for name in ("residents", "banks", "vehicles"):
            if isinstance(data.get(name), list) and len(data[name]) > getattr(settings, _LISTS[name]):
                raise InputError([_over(name, _LISTS[name], settings)])
    return check_within(parse_instance(data), settings)


def check_within(instance: Instance, settings: Settings) -> Instance:
    faults = [
        _over(path, name, settings, size) for path, name, size in _sizes(instance) if size > getattr(settings, name)
    ]
    faults += roads.shortcomings(instance, settings.roads)
    if faults:
        raise InputError(faults)
    return instance


def _sizes(instance: Instance) -> Iterator[tuple[str, str, float]]:
    banks, residents = len(instance.banks), len(instance.residents)
    yield "residents", "max_residents", residents
    yield "banks", "max_banks", banks
    yield "vehicles", "max_vehicles", vehicle_count(instance)
    if instance.metric == "matrix":
        yield "travel", "max_matrix_places", banks + residents
    yield "options.time_limit", "max_time_limit", instance.options.seconds or 0
    yield "options.threads", "max_threads", instance.options.threads


def vehicle_count(instance: Instance) -> int:
    return sum(vehicle.count * (len(instance.banks) if vehicle.bank is None else 1) for vehicle in instance.vehicles)


def _check_outline(data: bytes, settings: Settings) -> None:
    lists = _LISTS | {f"instance.{path}": name for path, name in _LISTS.items()}
    longest = {path: getattr(settings, name) for path, name in lists.items()}
    matrices = {*_MATRICES, *(f"instance.{path}" for path in _MATRICES)}
    values = cells = 0
    for container, count in outline(data):
        path = container.path or ""
        if container.depth > settings.max_depth:
            raise InputError([_over("", "max_depth", settings)])
        if path in longest and container.children > longest[path]:
            raise InputError([_over(path, lists[path], settings)])
        if path in matrices:
            cells += count
            if cells > 2 * (settings.max_matrix_places + 1) ** 2:
                raise InputError([_over(path.removesuffix("[]"), "max_matrix_places", settings)])
        elif (values := values + count) > settings.max_values:
            raise InputError([_over("", "max_values", settings)])


def _over(path: str, setting: str, settings: Settings, size: float | None = None) -> Fault:
    found = "" if size is None else f"{size:,.10g} is "
    limit = f"{getattr(settings, setting):,.10g} {_UNITS[setting]}"
    return Fault(path, "too_large", f"{found}over the limit of {limit} (WASTEBANK_{setting.upper()})")


def _as_utf8(data: bytes) -> bytes:
    encoding = json.detect_encoding(data)
    return data if encoding.startswith("utf-8") else data.decode(encoding, errors="replace").encode()

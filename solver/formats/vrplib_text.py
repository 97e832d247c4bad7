"""VRPLIB files as instance JSON. Depots become banks and clients become pickups; ids are the file's node numbers."""

import re
from collections import Counter
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from solver.errors import Fault, InputError

_Json = dict[str, Any]

_SECTION = re.compile(r"[\r\n][ \t]*(?:NODE_COORD|EDGE_WEIGHT|DEMAND|DEPOT)_SECTION\b", re.IGNORECASE)
_DESCRIPTIVE = {"name", "comment", "type", "node_coord_type", "display_data_type", "display_data"}
_OF_NODES = {"dimension", "depot", "node_coord", "demand", "service_time", "time_window"}
_OF_EDGES = {"edge_weight", "edge_weight_type", "edge_weight_format"}
_OF_VEHICLES = {
    "capacity": "capacity",
    "vehicles_max_duration": "max_duration",
    "vehicles_fixed_cost": "fixed_cost",
    "vehicles_unit_distance_cost": "distance_cost",
}
_KNOWN = {*_DESCRIPTIVE, *_OF_NODES, *_OF_EDGES, *_OF_VEHICLES, "vehicles", "vehicles_depot"}
_OTHER_PROBLEMS = re.compile(r"^OVRP|^COVRP|VRPB|PD|^PC|^SDVRP$")


def looks_like_vrplib(text: str) -> bool:
    return not text.lstrip().startswith(("{", "[")) and _SECTION.search(text) is not None


def read_vrplib(text: str) -> _Json:
    """Raises InputError for a file that is malformed or has a rule that would be lost."""
    file = _File(text)
    depots = file.depots()
    clients = sorted(set(range(file.size)) - set(depots))
    places = [{"id": str(node + 1)} | location for node, location in enumerate(_locations(file))]
    demands, services = file.each("demand", file.size), file.each("service_time", file.size, default=0)
    windows = file.pairs("time_window")
    if any(demands[depot] for depot in depots):
        raise _refusal("DEMAND_SECTION", "a depot cannot have a demand")
    banks = [places[node] | ({"hours": windows[node]} if windows else {}) for node in depots]
    residents = [
        places[node]
        | {"amount": demands[node], "service_time": services[node]}
        | ({"time_windows": [windows[node]]} if windows else {})
        for node in clients
    ]
    name = {"name": str(file.fields["name"])} if "name" in file.fields else {}
    vehicles = _vehicles(file, depots, len(clients))
    return name | {
        "travel": _travel(file, depots + clients),
        "banks": banks,
        "vehicles": vehicles,
        "residents": residents,
    }


class _File:
    """The parsed file, whose parts are checked for shape as they are asked for."""

    def __init__(self, text: str) -> None:
        lines = _tidy_lines(text)
        _check_numbering(lines)
        _check_repeats(lines)
        try:
            self.fields: _Json = parse_vrplib("\n".join(_weights_on_one_line(lines)), compute_edge_weights=False)
        except (ValueError, RuntimeError, TypeError, IndexError) as error:
            raise _refusal("", f"not a readable VRPLIB file: {error}") from None
        if unknown := sorted(self.fields.keys() - _KNOWN):
            raise InputError(
                [Fault(key.upper(), "unsupported", "this part of VRPLIB is not supported") for key in unknown]
            )
        if _OTHER_PROBLEMS.search(kind := str(self.fields.get("type", "")).upper()):
            raise _refusal("TYPE", f"{kind} is another problem; routes here only collect, and return to their depot")
        self.size = self.count("dimension", most=len(text))

    def count(self, key: str, most: int) -> int:
        value = self.fields.get(key)
        if not isinstance(value, int | float) or not 0 < value <= most or value != int(value):
            raise _refusal(key.upper(), "must be given, as a positive whole number that fits the rest of the file")
        return int(value)

    def numbers(self, key: str, *shape: int) -> Any:
        try:
            values = np.asarray(self.fields[key], dtype=np.float64)
        except KeyError:
            raise _refusal(key.upper(), "is missing") from None
        except (ValueError, OverflowError):
            raise _refusal(key.upper(), "must hold only numbers, equally many on each line") from None
        if shape and values.shape != shape:
            expected, found = (" by ".join(map(str, sizes)) or "1" for sizes in (shape, values.shape))
            raise _refusal(key.upper(), f"must hold {expected} values, not {found}")
        return values

    def each(self, key: str, count: int, default: float | None = None) -> list[float]:
        """A section with a value for each, or one value for all."""
        if key not in self.fields and default is not None:
            return [default] * count
        values = self.numbers(key)
        return [float(values)] * count if values.ndim == 0 else list(self.numbers(key, count).tolist())

    def pairs(self, key: str) -> list[list[float]]:
        return self.numbers(key, self.size, 2).tolist() if key in self.fields else []

    def depots(self) -> list[int]:
        if "depot" not in self.fields:
            return [0]
        nodes = self.numbers("depot").ravel().tolist()
        if not nodes or len(set(nodes)) < len(nodes) or not set(nodes) <= set(range(self.size)):
            raise _refusal("DEPOT_SECTION", f"must list different nodes from 1 to {self.size}")
        return [int(node) for node in nodes]


def _tidy_lines(text: str) -> list[str]:
    """Keywords in capitals, and no comment: the parser would take one that mentions EOF for the end."""
    lines = (line.strip() for line in text.splitlines())
    kept = (line for line in lines if line and not line.upper().startswith(("COMMENT", "#")))
    return [line.upper() if line.upper().rstrip(" :").endswith(("_SECTION", "EOF")) else line for line in kept]


def _check_numbering(lines: list[str]) -> None:
    """The parser drops each line's own number, so lines out of order would describe the wrong node."""
    section, expected = "", 1
    for line in lines:
        if line == "EOF":
            return
        if "_SECTION" in line:
            section, expected = line.strip(" :"), 1
        elif section not in ("", "DEPOT_SECTION", "EDGE_WEIGHT_SECTION") and ":" not in line:
            if line.split()[0].lstrip("0") != str(expected):
                raise _refusal(section, f'lines are numbered in order from 1, but line {expected} is "{line[:40]}"')
            expected += 1


def _check_repeats(lines: list[str]) -> None:
    """The parser keeps only the last of two values."""
    for key, times in Counter(line.split(":")[0].strip().upper() for line in lines if ":" in line).items():
        if times > 1:
            raise _refusal(key, "is given more than once")


def _weights_on_one_line(lines: list[str]) -> list[str]:
    """The format lets a matrix wrap its lines anywhere, which the parser does not."""
    start = next((at + 1 for at, line in enumerate(lines) if line.startswith("EDGE_WEIGHT_SECTION")), None)
    if start is None:
        return lines
    end = next((at for at in range(start, len(lines)) if "_SECTION" in lines[at] or lines[at] == "EOF"), len(lines))
    return [*lines[:start], " ".join(lines[start:end]), *lines[end:]]


def _locations(file: _File) -> list[_Json]:
    return [{"location": {"x": x, "y": y}} for x, y in file.pairs("node_coord")] or [{}] * file.size


def _travel(file: _File, order: list[int]) -> _Json:
    kind = str(file.fields.get("edge_weight_type", "EUC_2D")).upper()
    if kind == "EXPLICIT":
        cells = file.numbers("edge_weight")
        if cells.size != file.size**2:
            raise _refusal("EDGE_WEIGHT_SECTION", f"must give {file.size} by {file.size} distances, not {cells.size}")
        return {"metric": "matrix", "distances": cells.reshape(file.size, -1)[np.ix_(order, order)].tolist()}
    if kind not in ("EUC_2D", "MAN_2D"):
        raise _refusal("EDGE_WEIGHT_TYPE", f"{kind} is not supported; use EUC_2D, MAN_2D or EXPLICIT")
    file.numbers("node_coord", file.size, 2)
    return {"metric": "euclidean" if kind == "EUC_2D" else "manhattan"}


def _vehicles(file: _File, depots: list[int], clients: int) -> list[_Json]:
    """Vehicles that are alike and share a depot become one type. Without VEHICLES, no depot runs out of them."""
    file.numbers("capacity")
    keys = [key for key in _OF_VEHICLES if key in file.fields]
    if "vehicles" not in file.fields and "vehicles_depot" not in file.fields:
        return [{"id": "vehicle", "count": max(clients, 1)} | {_OF_VEHICLES[key]: file.each(key, 1)[0] for key in keys}]
    count = file.count("vehicles", most=10**6)
    if len(depots) > 1 and "vehicles_depot" not in file.fields:
        raise _refusal("VEHICLES_DEPOT_SECTION", "is needed to share the VEHICLES among several depots")
    homes = file.each("vehicles_depot", count, default=depots[0] + 1)
    if not set(homes) <= {depot + 1 for depot in depots}:
        raise _refusal("VEHICLES_DEPOT_SECTION", "names a node that is not in DEPOT_SECTION")
    alike = Counter(zip(homes, *(file.each(key, count) for key in keys), strict=True))
    return [
        {"id": f"vehicle-{number}", "bank": str(int(home)), "count": many}
        | {_OF_VEHICLES[key]: value for key, value in zip(keys, values, strict=True)}
        for number, ((home, *values), many) in enumerate(alike.items(), 1)
    ]


def _refusal(part: str, message: str) -> InputError:
    return InputError([Fault(part, "invalid_vrplib", message)])

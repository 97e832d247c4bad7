"""Cordeau's multi-depot files: type 6 with time windows, and type 2 without.

The first line is `type vehicles customers depots`. Then come `max_duration capacity` for each depot, and a line for
each customer and each depot: `id x y service_time demand frequency k`, k codes, and for type 6 `earliest latest`.
"""

import math
import re
from typing import Any, NamedTuple

from solver.errors import Fault, InputError

_Json = dict[str, Any]
_HEADER = re.compile(r"\s*[0-9]+([ \t]+[0-9]+){3}[ \t]*([\r\n]|$)")
_WITHOUT_WINDOWS, _WITH_WINDOWS = 2, 6


class _Line(NamedTuple):
    number: int
    words: list[str]

    def fault(self, message: str) -> Fault:
        return Fault(f"line {self.number}", "invalid_file", message)


def looks_like_cordeau(text: str) -> bool:
    return _HEADER.match(text) is not None


def read_cordeau(text: str) -> _Json:
    """The file as instance JSON. Its depots become banks, and its customers residents to be picked up."""
    lines = [_Line(i, words) for i, line in enumerate(text.rstrip("\x1a").splitlines(), 1) if (words := line.split())]
    _refuse([line.fault(f"{word[:40]!r} is not a number") for line in lines for word in line.words if _bad(word)])
    header, *body = lines
    kind, vehicles, customers, depots = (int(float(word)) for word in header.words)
    if kind not in (_WITHOUT_WINDOWS, _WITH_WINDOWS):
        _refuse([header.fault(f"type {kind} is not a multi-depot problem; types 2 and 6 are read")])
    if len(body) != (expected := customers + 2 * depots):
        _refuse(
            [header.fault(f"{customers} customers and {depots} depots take {expected} more lines, not {len(body)}")]
        )

    limits, places, timed = body[:depots], body[depots:], kind == _WITH_WINDOWS
    _refuse(
        [line.fault("must be a depot's max_duration and capacity") for line in limits if len(line.words) != 2]
        + [line.fault(message) for line in places if (message := _shape_fault(line.words, timed))]
    )
    banks = [_bank(line.words, timed) for line in places[customers:]]
    return {
        "travel": {"metric": "euclidean", "speed": 60},
        "banks": banks,
        "vehicles": _vehicles(vehicles, [line.words for line in limits], banks),
        "residents": [_resident(line.words, timed) for line in places[:customers]],
    }


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise InputError(faults)


def _bad(word: str) -> bool:
    try:
        return not math.isfinite(float(word))
    except ValueError:
        return True


def _shape_fault(words: list[str], timed: bool) -> str | None:
    if not timed:
        return None if len(words) >= 5 else "must start with id, x, y, service time and demand"
    expected = 9 + (float(words[6]) if len(words) > 6 else 0)
    if len(words) == expected:
        return None
    layout = "id, x, y, service time, demand, frequency, k, k codes, earliest, latest"
    return f"has {len(words)} numbers where {expected:g} are expected: {layout}"


def _place(words: list[str]) -> _Json:
    return {"id": words[0], "location": {"x": float(words[1]), "y": float(words[2])}}


def _window(words: list[str]) -> list[float]:
    return [float(words[-2]), float(words[-1])]


def _bank(words: list[str], timed: bool) -> _Json:
    return _place(words) | ({"hours": _window(words)} if timed else {})


def _resident(words: list[str], timed: bool) -> _Json:
    windows = [_window(words)] if timed else []
    return _place(words) | {"service_time": float(words[3]), "amount": float(words[4]), "time_windows": windows}


def _vehicles(count: int, limits: list[list[str]], banks: list[_Json]) -> list[_Json]:
    """One type for all banks where their limits agree, as they do in the published files."""
    types = [
        {"count": count, "capacity": float(capacity)} | ({"max_duration": float(duration)} if float(duration) else {})
        for duration, capacity in limits
    ]
    if all(spec == types[0] for spec in types):
        return [{"id": "vehicle", **spec} for spec in types[:1]]
    return [
        {"id": f"vehicle-{bank['id']}", "bank": bank["id"], **spec} for bank, spec in zip(banks, types, strict=True)
    ]

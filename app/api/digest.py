"""What a request asks, as a digest that an Idempotency-Key is stored with."""

import hashlib
from typing import Any

from solver.model import Instance


def _each(*fields: str, **within: Any) -> dict[str, Any]:
    return {"__all__": dict.fromkeys(fields, True) | within}


_LATER_FIELDS: dict[str, Any] = {
    "travel": {"approach"},
    "self_delivery": {"rates", "profile"},
    "banks": _each("capacities"),
    "vehicles": _each(
        "capacities",
        "unload_at",
        "max_stops",
        "max_distance",
        "max_amount",
        "overtime",
        "days",
        "profile",
        driver_break={"max_work"},
    ),
    "residents": _each("amounts", "skip_cost", "visits", "day_patterns"),
    "dumps": True,
    "prices": True,
    "days": True,
    "replan": {
        "day": True,
        "solution": {
            "routes": _each("day", "made", stops=_each("site")),
            "self_deliveries": _each("day"),
            "skipped": True,
        },
    },
}
"""Those that version 0.1 did not have. Its stored digests must still match."""


def digest_of(instance: Instance) -> str:
    """Equal for requests that ask the same, however they are spaced, zipped or split into parts."""
    later = instance.model_dump(include=_LATER_FIELDS, exclude_defaults=True)
    dump = instance.model_dump_json(exclude=_LATER_FIELDS if _is_hollow(later) else None)
    return hashlib.sha256(dump.encode()).hexdigest()


def _is_hollow(value: object) -> bool:
    if isinstance(value, dict | list):
        return all(map(_is_hollow, value.values() if isinstance(value, dict) else value))
    return False

"""Reads loaded JSON that may have any shape, and passes over whatever has the wrong type: the model reports that."""

from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]


def as_list(value: object) -> list[Any] | tuple[Any, ...]:
    return value if isinstance(value, list | tuple) else ()


def entries(data: Json, name: str) -> Iterator[tuple[int, Json]]:
    return ((i, entry) for i, entry in enumerate(as_list(data.get(name))) if isinstance(entry, dict))


def as_id(value: object) -> str | None:
    if isinstance(value, str):
        return value or None
    return str(value) if type(value) is int and value.bit_length() < 1000 else None

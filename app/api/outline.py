"""Measures JSON without loading it, so that a document past a limit is refused before it can fill the memory.

Only brackets are visited. Whether the text is valid JSON is for the parser to say.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_TO_NEXT_BRACKET = re.compile(rb'(?:[^][{}"]++|"(?:[^"\\]++|\\.)*+")*+[][{}]', re.DOTALL)
_KEY_AT_END = re.compile(rb'"(\w+)"\s*:\s*\Z')
_KEY_REACH = 256
_NAMED_DEPTH = 4


@dataclass(slots=True)
class Container:
    """An object or a list, as far as it has been read."""

    path: str | None
    """Such as `travel.distances[]`; None if it lies too deep to be of interest."""
    depth: int
    children: int = 0
    """Objects and lists directly inside it."""


def outline(data: bytes) -> Iterator[tuple[Container, int]]:
    """At each bracket: the innermost container before it, and about how many values have come since the last one."""
    containers = [Container(None, 0)]
    start = 0
    while (match := _TO_NEXT_BRACKET.match(data, start)) and containers:
        bracket = match.end() - 1
        current, values = containers[-1], data.count(b",", start, bracket)
        if data[bracket] in b"[{":
            current.children += 1
            values += 1
            containers.append(Container(_path(current, data, start, bracket), current.depth + 1))
        else:
            containers.pop()
        yield current, values
        start = bracket + 1
    if containers:
        yield containers[-1], data.count(b",", start)


def _path(parent: Container, data: bytes, start: int, bracket: int) -> str | None:
    if parent.depth == 0:
        return ""
    if parent.path is None or parent.depth > _NAMED_DEPTH or parent.path.endswith("[]"):
        return None
    key = _KEY_AT_END.search(data, max(start, bracket - _KEY_REACH), bracket)
    return f"{parent.path}.{key[1].decode()}".lstrip(".") if key else f"{parent.path}[]"

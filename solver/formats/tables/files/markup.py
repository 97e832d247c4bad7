"""Streams the elements of a file's XML parts, within limits on everything that costs time or memory."""

import re
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser

from solver.errors import InputError
from solver.formats.tables.grid import LAST_ROW, TableOptions, refusal

_CHUNK = 2**16
_BYTES_A_TAG = 8
"""Of the limit on bytes, each tag takes this many: a tag costs time however short it is."""
_FEWEST_TAGS = 100_000
_MOST_PASSED_OVER = 250_000
_MOST_IN_ONE = 70_000
"""A spreadsheet's widest row has 16,384 cells."""
_LONGEST_TOKEN = 2**22
_DOCTYPE = re.compile(rb"<\0*!\0*D\0*O\0*C\0*T\0*Y\0*P\0*E")


def local(element: Element) -> str:
    """The tag without its namespace, on which programs disagree."""
    return element.tag.rpartition("}")[2]


class Markup:
    def __init__(self, file: str, options: TableOptions) -> None:
        self._file, self._deepest = file, options.max_depth
        self._tags_left = max(options.max_unpacked_bytes // _BYTES_A_TAG, _FEWEST_TAGS)
        self._counted: set[int] = set()

    def elements(
        self, data: bytes, names: Collection[str], most_tags: int | None = None
    ) -> Iterator[tuple[Element, list[Element]]]:
        """Each outermost element of one of these names, whole, with those that it lies within. None is kept."""
        self._admit(data, most_tags)
        path: list[Element] = []
        found = passed_over = 0
        depth = size = 0  # Within the wanted element that is open, if one is.
        for events in self._events(data):
            size += len(events) if depth else 0
            for event, element in events:
                if event == "start":
                    if depth or local(element) in names:
                        depth += 1
                    else:
                        path.append(element)
                    if depth + len(path) > self._deepest:
                        raise refusal(self._file, "too_deep", f"is nested more than {self._deepest} levels deep")
                elif depth > 1:
                    depth -= 1
                else:
                    if depth:
                        depth, size, found = 0, 0, found + 1
                        yield element, path
                    else:
                        passed_over += 1
                        path.pop()
                    if path:
                        del path[-1][0]
            if size > 2 * _MOST_IN_ONE or found > LAST_ROW or passed_over > _MOST_PASSED_OVER:
                raise self._bloated()

    def _admit(self, data: bytes, most_tags: int | None) -> None:
        if id(data) in self._counted:
            return
        self._counted.add(id(data))
        tags = data.count(b"<")
        self._tags_left -= tags
        if self._tags_left < 0 or (most_tags and tags > most_tags):
            raise self._bloated()
        if b"!" in data and _DOCTYPE.search(data):
            raise ValueError("entities could expand without end, and no table needs them")

    def _events(self, data: bytes) -> Iterator[list[Any]]:
        parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
        last_event = 0
        for start in range(0, len(data), _CHUNK):
            parser.feed(data[start : start + _CHUNK])
            if events := list(parser.read_events()):
                last_event = start
                yield events
            elif start - last_event > _LONGEST_TOKEN:
                raise self._bloated()
        parser.close()
        yield list(parser.read_events())

    def _bloated(self) -> InputError:
        message = "holds far more styles or other markup than a table needs; copy its values to a new file"
        return refusal(self._file, "too_large", message)

"""Streams the elements of a file's XML parts, within limits on everything that costs time or memory."""

import functools
import re
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from solver.errors import InputError
from solver.formats.tables.grid import LAST_ROW, TableOptions, refusal

Found = tuple[Element, list[Element]]
"""An element, and those that it lies within."""

_CHUNK = 2**15
_BYTES_A_TAG = 8
"""Of the limit on bytes, each tag takes this many: a tag costs time however short it is."""
_FEWEST_TAGS = 100_000
_MOST_PASSED_OVER = 250_000
_MOST_BETWEEN = 300_000
"""Tags from one wanted element to the next. A spreadsheet's widest row has 16,384 cells."""
_LONGEST_TOKEN = 2**22
_DOCTYPE = re.compile(rb"<\0*!\0*D\0*O\0*C\0*T\0*Y\0*P\0*E")


@functools.lru_cache(maxsize=1024)
def local(tag: str) -> str:
    """Without its namespace, on which programs disagree."""
    return tag.rpartition("}")[2]


class Markup:
    def __init__(self, file: str, options: TableOptions) -> None:
        self._file, self._deepest = file, options.max_depth
        self._tags_left = max(options.max_unpacked_bytes // _BYTES_A_TAG, _FEWEST_TAGS)
        self._passed_over = 0
        self._counted: set[int] = set()

    def elements(self, data: bytes, names: Collection[str], most_tags: int | None = None) -> Iterator[Found]:
        """Each outermost element of one of these names, whole. None is kept."""
        self._admit(data, most_tags)
        builder = TreeBuilder()
        tree = builder.start("", {})
        parser = XMLParser(target=builder)
        self._passed_over = found = tags_since = bytes_since = 0
        for end in range(_CHUNK, len(data) + _CHUNK, _CHUNK):
            parser.feed(chunk := data[end - _CHUNK : end])
            if is_all := end >= len(data):
                parser.close()
            self._check_depth(tree)
            taken = list(self._take(tree, [], names, is_all))
            found += len(taken)
            tags_since = 0 if taken else tags_since + chunk.count(b"<")
            bytes_since = 0 if b"<" in chunk else bytes_since + _CHUNK
            if found > LAST_ROW or tags_since > _MOST_BETWEEN or bytes_since > _LONGEST_TOKEN:
                raise self._bloated()
            yield from taken

    def _take(self, parent: Element, path: list[Element], names: Collection[str], is_whole: bool) -> Iterator[Found]:
        """Removes the children that have ended. Only the last may still be open."""
        ended = len(parent) if is_whole else max(len(parent) - 1, 0)
        self._passed_over += 1
        if self._passed_over > _MOST_PASSED_OVER:
            raise self._bloated()
        if len(path) > self._deepest:
            raise self._too_deep()
        for position, child in enumerate(parent):
            if local(child.tag) not in names:
                yield from self._take(child, [*path, child], names, position < ended)
            elif position < ended:
                yield child, path
        del parent[:ended]

    def _check_depth(self, element: Element) -> None:
        """Of what is open. What opens and ends within one chunk and one wanted element can do no harm."""
        for _ in range(self._deepest + 1):
            if not len(element):
                return
            element = element[-1]
        raise self._too_deep()

    def _admit(self, data: bytes, most_tags: int | None) -> None:
        if id(data) in self._counted:
            return
        self._counted.add(id(data))
        tags = data.count(b"<")
        self._tags_left -= tags
        if self._tags_left < 0 or (most_tags and tags > most_tags):
            raise self._bloated()
        if not data or (b"!" in data and _DOCTYPE.search(data)):
            raise ValueError("it is empty, or has entities, which could expand without end")

    def _too_deep(self) -> InputError:
        return refusal(self._file, "too_deep", f"is nested more than {self._deepest} levels deep")

    def _bloated(self) -> InputError:
        message = "holds far more styles or other markup than a table needs; copy its values to a new file"
        return refusal(self._file, "too_large", message)

"""Finds the template that a finished English message was made from, and fills in its translation.

A placeholder is `{name}` for text that stays as it is, `{name:n}` for a number, or `{name:m}` for another message.
Matching takes each fixed part at its first place and never goes back, so its time is linear in the message's length.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from string import Formatter

_DEEPEST = 8
_KEY = 3
"""Templates are filed under so many of their first, or else their last, characters."""
_NUMBER = re.compile(r"-?(?:\d[\d,]*+(?:\.\d++)?(?:e[+-]?\d++)?|inf)")
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\"""")
_DECIMAL_COMMA = str.maketrans(",.", ".,")


class Template:
    def __init__(self, english: str, local: str) -> None:
        self.english, self.local = english, local
        self.fixed = [""]
        """The text before, between and after the placeholders."""
        self.kinds: dict[str, str] = {}
        for text, name, kind, _ in Formatter().parse(english):
            self.fixed[-1] += text
            if name is not None:
                self.kinds[name] = kind or ""
                self.fixed.append("")

    def match(self, message: str) -> dict[str, str] | None:
        """What stands in each placeholder."""
        if not self.kinds:
            return {} if message == self.fixed[0] else None
        start, end = len(self.fixed[0]), len(message) - len(self.fixed[-1])
        if start > end or not (message.startswith(self.fixed[0]) and message.endswith(self.fixed[-1])):
            return None
        values = {}
        for position, (name, kind) in enumerate(self.kinds.items(), 1):
            following, last = self.fixed[position], position == len(self.kinds)
            whole = (_NUMBER if kind == "n" else _QUOTED).match(message, start, end)
            value_end = start + len(whole[0].rstrip(",")) if whole else start
            stop = end if last else message.find(following, value_end, end)
            if stop < 0 or (kind == "n" and not (whole and stop == value_end)):
                return None
            values[name], start = message[start:stop], stop + len(following)
        return values


class Catalogue:
    def __init__(self, translations: Mapping[str, str]) -> None:
        self.templates = [Template(english, local) for english, local in translations.items()]
        self._by_start: dict[str, list[Template]] = defaultdict(list)
        self._by_end: dict[str, list[Template]] = defaultdict(list)
        self._others: list[Template] = []
        for template in self.templates:
            if len(template.fixed[0]) >= _KEY:
                self._by_start[template.fixed[0][:_KEY]].append(template)
            elif len(template.fixed[-1]) >= _KEY:
                self._by_end[template.fixed[-1][-_KEY:]].append(template)
            else:
                self._others.append(template)

    def translate(self, message: str, depth: int = 0) -> str:
        if depth < _DEEPEST:
            for template in sorted(self._candidates(message), key=_fixed_length, reverse=True):
                if (values := template.match(message)) is not None:
                    kinds = template.kinds
                    return template.local.format_map({n: self._local(values[n], kinds[n], depth) for n in kinds})
        return message

    def _candidates(self, message: str) -> Iterator[Template]:
        yield from self._by_start.get(message[:_KEY], ())
        yield from self._by_end.get(message[-_KEY:], ())
        yield from self._others

    def _local(self, value: str, kind: str, depth: int) -> str:
        if kind == "n":
            return value.translate(_DECIMAL_COMMA)
        return self.translate(value, depth + 1) if kind == "m" else value


def _fixed_length(template: Template) -> int:
    """Of the templates that fit a message, the one that explains most of it is taken."""
    return sum(map(len, template.fixed))

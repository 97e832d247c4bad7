"""Finds the template that a finished English message was made from, and fills in its translation.

A placeholder is `{name}` for text that stays as it is, `{name:n}` for a number, or `{name:m}` for another message.
Matching takes each fixed part at its first place and never goes back, and lookups are counted, so its time is linear
in the message's length.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from string import Formatter

_MOST_LOOKUPS = 100
"""For one message with all that it embeds."""
_KEY = 3
"""Templates are filed under so many of their first, or else their last, characters."""
_NUMBER = re.compile(r"-?(?:\d[\d,]*+(?:\.\d++)?(?:e[+-]?\d++)?|inf)")
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\"""")
_DECIMAL_COMMA = str.maketrans(",.", ".,")


class Template:
    def __init__(self, english: str, local: str) -> None:
        self.local = local
        self.fixed = [""]
        """The text before, between and after the placeholders."""
        self.kinds: dict[str, str] = {}
        for text, name, kind, _ in Formatter().parse(english):
            self.fixed[-1] += text
            if name is not None:
                self.kinds[name] = kind or ""
                self.fixed.append("")
        self.weight, self.longest = sum(map(len, self.fixed)), max(self.fixed, key=len)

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
        self._filed: dict[tuple[str, str], list[Template]] = defaultdict(list)
        for template in sorted(self.templates, key=lambda template: -template.weight):
            first, last = template.fixed[0][:_KEY], template.fixed[-1][-_KEY:]
            self._filed[(first, "") if len(first) == _KEY else ("", last if len(last) == _KEY else "")].append(template)

    def translate(self, message: str) -> str:
        return self._best(message, iter(range(_MOST_LOOKUPS)))[1]

    def _best(self, message: str, lookups: Iterator[int]) -> tuple[int, str]:
        """Of the readings, the one that explains the most characters: their number, and its translation."""
        if next(lookups, None) is None or _QUOTED.fullmatch(message):
            return 0, message
        readings = (
            self._reading(template, values, lookups)
            for key in dict.fromkeys([(message[:_KEY], ""), ("", message[-_KEY:]), ("", "")])
            for template in self._filed.get(key, ())
            if template.longest in message and (values := template.match(message)) is not None
        )
        return max(readings, key=lambda reading: reading[0], default=(0, message))

    def _reading(self, template: Template, values: dict[str, str], lookups: Iterator[int]) -> tuple[int, str]:
        explained = template.weight
        for name, kind in template.kinds.items():
            if kind == "n":
                values[name] = values[name].translate(_DECIMAL_COMMA)
            elif kind == "m":
                within, values[name] = self._best(values[name], lookups)
                explained += within
        return explained, template.local.format_map(values)

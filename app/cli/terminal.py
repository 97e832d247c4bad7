"""The two consoles that commands print to. Neither reads markup or emoji codes, so users' text stays text."""

import re

from rich.console import Console

out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)

_CONTROL_CODES = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str) -> str:
    """The text on one line, with whatever a terminal would obey written out as an escape."""
    return _CONTROL_CODES.sub(lambda found: ascii(found[0])[1:-1], text)


def say(text: str, style: str | None = None) -> None:
    """Prints one line to standard error, unwrapped, so that a path or an address in it can be copied."""
    err.print(plain(text), style=style, soft_wrap=True)

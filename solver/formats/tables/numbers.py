"""Numbers with a decimal point or a decimal comma, and coordinates."""

import math
import re
import unicodedata
from collections.abc import Iterable

from solver.formats.tables.grid import Cell, CellError, DecimalMark, quoted

_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_DEGREES = re.compile(r"""([\d.,]+) ?[°o]? ?(?:([\d.,]+) ?' ?(?:([\d.,]+) ?(?:"|'') ?)?)?([a-z]{1,2})""", re.ASCII)
_HEMISPHERES = {"lat": {"n": 1, "lu": 1, "s": -1, "ls": -1}, "lon": {"e": 1, "bt": 1, "w": -1, "bb": -1}}
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2019\u2032\u201d", "--''\"")
_MARKS: dict[str, DecimalMark] = {".": "point", ",": "comma"}
_LONGEST = 64

KILOGRAMS = re.compile(r" ?kgs?$", re.IGNORECASE)
MINUTES = re.compile(r" ?(?:minutes?|mins?|menit|mnt)\.?$", re.IGNORECASE)
RUPIAH = re.compile(r"^(?:rp\.?|idr) ?|,-$", re.IGNORECASE)


def folded(text: str) -> str:
    """With full-width digits and typographic signs as their plain forms."""
    text = text if len(text) <= _LONGEST else text[:_LONGEST] + "..."
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)


def bare(cell: Cell, unit: re.Pattern[str] | None) -> str:
    """The cell's text without the one unit that its column may show."""
    return unit.sub("", folded(cell.text)) if unit else folded(cell.text)


def marks_shown(texts: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks of the numbers that can be read in only one way."""
    marks: set[DecimalMark] = set()
    for text in texts:
        if _TWO_WAYS.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            mark = grouped[2] or {".": ",", ",": "."}.get(grouped[1], "")
        else:
            mark = text.strip("+-0123456789eE") if _PLAIN.fullmatch(text) else ""
        if mark in _MARKS:
            marks.add(_MARKS[mark])
    return marks


def doubtful_mark(text: str) -> DecimalMark | None:
    """The mark in a number such as 1.250, which may part decimals or thousands."""
    found = _TWO_WAYS.fullmatch(text)
    return _MARKS[found[1]] if found else None


def number(text: str, decimal: DecimalMark | None) -> float:
    """`decimal` only settles what could be read in two ways."""
    mark = doubtful_mark(text)
    if mark and decimal is None:
        small, large = f"{_decimal(text):g}", re.sub("[.,]", "", text)
        advice = "write it without a thousands mark or with another count of decimals, or set the decimal option"
        raise CellError(f"{quoted(text)} could be {small} or {large}; {advice}", "ambiguous")
    if mark is None or mark != decimal:
        text = text.replace(grouped[1], "") if (grouped := _GROUPED.fullmatch(text)) else text
    return _decimal(text)


def degrees(cell: Cell, axis: str) -> float:
    """A latitude or a longitude, which never has thousands: -7,795 or 7°47'42"S."""
    if cell.kind == "number":
        return cell.value
    text = folded(cell.text).removesuffix("°")
    if (parts := _DEGREES.fullmatch(text.lower())) and parts[4] in _HEMISPHERES[axis]:
        whole, minutes, seconds = (_decimal(part or "0") for part in parts.groups()[:3])
        if minutes < 60 and seconds < 60:
            return _HEMISPHERES[axis][parts[4]] * (whole + minutes / 60 + seconds / 3600)
    if _GROUPED.fullmatch(text) and not _PLAIN.fullmatch(text):
        cause = "a spreadsheet has taken its decimal mark for a thousands mark"
        raise CellError(f"{quoted(cell.text)} is not in degrees: {cause}; type it again, such as 110.3721")
    return _decimal(text)


def point(cell: Cell) -> dict[str, float]:
    """A latitude and a longitude in one cell, as map applications copy them."""
    for separator in (";", ", ", ",", " "):
        if len(parts := cell.text.strip("()").split(separator)) == 2 and not all(
            p.strip("- ").isdigit() for p in parts
        ):
            return {axis: degrees(Cell(part.strip()), axis) for axis, part in zip(("lat", "lon"), parts, strict=True)}
    raise CellError(f"{quoted(cell.text)} is not a latitude and a longitude, such as -7.79, 110.37")


def _decimal(text: str) -> float:
    if _PLAIN.fullmatch(text) and math.isfinite(value := float(text.replace(",", "."))):
        return value
    raise CellError(f"{quoted(text)} is not a number")

"""Numbers with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from collections.abc import Iterable

from solver.formats.tables.grid import Cell, CellError, DecimalMark, quoted

_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2019\u2032\u201d", "--''\"")
_MARKS: dict[str, DecimalMark] = {".": "point", ",": "comma"}
_LONGEST = 64

KILOGRAMS = re.compile(r" ?kgs?$", re.IGNORECASE)
MINUTES = re.compile(r" ?(?:minutes?|mins?|menit|mnt)\.?$", re.IGNORECASE)
KILOMETRES = re.compile(r" ?km$", re.IGNORECASE)
PIECES = re.compile(r" ?(?:x|units?|buah|kali|rit)$", re.IGNORECASE)
MONEY = re.compile(r"^(?:rp\.?|idr|[$€£]) ?|,-$| ?€$", re.IGNORECASE)
RUPIAH = re.compile(r"\b(?:rp|idr|rupiah)(?![a-z])", re.IGNORECASE)
_CURRENCY = re.compile(r"^(?:rp\.?|idr|[$€£]) ?\d|\d(?:,-| ?€)$", re.IGNORECASE)
_ANY_UNIT = re.compile(f"{KILOGRAMS.pattern}|{MINUTES.pattern}|{MONEY.pattern}", re.IGNORECASE)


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
        small, large = f"{plain(text):g}", re.sub("[.,]", "", text)
        advice = "write it without a thousands mark or with another count of decimals, or set the decimal option"
        raise CellError(f"{quoted(text)} could be {small} or {large}; {advice}", "ambiguous")
    if mark is None or mark != decimal:
        text = text.replace(grouped[1], "") if (grouped := _GROUPED.fullmatch(text)) else text
    return plain(text)


def is_grouped(text: str) -> bool:
    """Whether it has marks that can only part thousands."""
    return not _PLAIN.fullmatch(text) and bool(_GROUPED.fullmatch(text))


def is_number(cell: Cell) -> bool:
    text = _ANY_UNIT.sub("", folded(cell.text))
    return cell.kind == "number" or bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_money(cell: Cell) -> bool:
    return bool(_CURRENCY.search(folded(cell.text)))


def plain(text: str) -> float:
    if _PLAIN.fullmatch(text) and math.isfinite(value := float(text.replace(",", "."))):
        return value
    raise CellError(f"{quoted(text)} is not a number")

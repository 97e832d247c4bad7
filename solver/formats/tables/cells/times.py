"""Times of day and durations, in minutes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from solver.formats.tables.cells.numbers import folded
from solver.formats.tables.grid import Cell, CellError, quoted, words

_LAST_HOUR = 48
_QUARTER = 15
_CLOCK = re.compile(r"(\d{1,3})(?:[:.h](\d\d)(?:[:.](\d\d))?)? ?(?:([ap])\.? ?m\.?)?", re.ASCII)
_AROUND = re.compile(r"^(?:pukul|pkl\.?|jam) ?| ?(?:wib|wita|wit)$")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?", re.ASCII)
_DOTTED = re.compile(r"\d\d?\.\d\d", re.ASCII)
_DIGITS_ONLY = re.compile(r"0\d[0-5]\d", re.ASCII)
_PLAINLY_CLOCK = re.compile(r"(?:[01]?\d|2[0-4])(?:[:.][0-5]\d(?::\d\d)?|(?:[:.]\d\d)? ?[ap]\.? ?m\.?)", re.ASCII)
_HOURS = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:h|hrs?|hours?|jam)", re.ASCII)
_ANY_TIME = {"any", "anytime", "allday", "24h", "24jam", "bebas", "kapansaja", "kapanpun"}
_UNTIL = re.compile(r"[-\u2013\u2014]|\b(?:to|s/d|s\.d|sd|sampai|hingga)\b\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Clock:
    """Reads one table's times. What a bare number means depends on how the others are written."""

    in_minutes: bool
    """Every time is a bare number, and some are too large to be hours."""
    in_four_digits: bool
    """Times are written as 0800 or 800, so 1300 is 13:00."""
    in_doubt: bool
    """900 could as well be 09:00 as 15:00."""

    @classmethod
    def of(cls, cells: Iterable[Cell], counts_minutes: bool = False) -> "Clock":
        """`counts_minutes` is for a table that a program wrote, in the instance's own units."""
        texts = {_text(cell) for cell in cells}
        numbers = [float(text.replace(",", ".")) for text in texts if _NUMBER.fullmatch(text)]
        large = [number for number in numbers if number > _LAST_HOUR]
        in_minutes = len(numbers) == len(texts) and bool(large)
        if any(_DIGITS_ONLY.fullmatch(text) for text in texts):
            return cls(in_minutes, True, False)
        if counts_minutes or not large or not all(_may_be_four_digits(number) for number in numbers):
            return cls(in_minutes, False, False)
        as_clock = all(number % 100 % _QUARTER == 0 for number in large)
        as_count = all(number % _QUARTER == 0 and number <= 24 * 60 for number in large)
        return cls(in_minutes, as_clock and not as_count, as_clock == as_count)

    def time(self, cell: Cell) -> float:
        if cell.kind == "time":
            return cell.value
        text = _text(cell)
        if self.in_four_digits and len(text) in (3, 4) and text.isdecimal():
            return _clock_time(f"{text[:-2]}:{text[-2:]}", cell)
        if not _NUMBER.fullmatch(text):
            return _clock_time(text, cell)
        value = float(text.replace(",", "."))
        dotted = bool(_DOTTED.fullmatch(text))
        if value == 0 or value > _LAST_HOUR or (self.in_minutes and not dotted):
            return value
        if dotted and not self.in_minutes and value >= 1:
            return _clock_time(text, cell)
        doubt = "a fraction of a day or minutes" if value < 1 else "an hour of the day or minutes after midnight"
        raise CellError(f"{quoted(cell.text)} could be {doubt}; write it with a colon, such as 08:30", "ambiguous")


def is_bare(cell: Cell) -> bool:
    """Whether the cell is a number such as 800, whose reading its writer may not expect."""
    text = _text(cell)
    return text.isdecimal() and not text.startswith("0") and int(text) > _LAST_HOUR


def is_clock(cell: Cell) -> bool:
    """Whether the cell can hardly be anything but a time of day."""
    return cell.kind == "time" or bool(_PLAINLY_CLOCK.fullmatch(_text(cell)))


def is_any_time(cell: Cell) -> bool:
    return words(cell.text) in _ANY_TIME


def is_span(cell: Cell) -> bool:
    try:
        return all(is_clock(start) or is_clock(end) for start, end in spans(cell))
    except CellError:
        return False


def spans(cell: Cell) -> list[tuple[Cell, Cell]]:
    """The starts and ends in "08:00-10:00; 13:00-15:00"."""
    ends = [_UNTIL.split(span) for span in re.split(r"[;,&\n]| and | dan ", cell.text) if span.strip()]
    if not ends or any(len(pair) != 2 for pair in ends):
        raise CellError(f"{quoted(cell.text)} is not a span of time, such as 08:00-10:00")
    return [(Cell(start.strip()), Cell(end.strip())) for start, end in ends]


def clock_duration(cell: Cell) -> float:
    """A duration written as on a clock. 5:00 is refused: it is five hours to a spreadsheet, five minutes to most."""
    minutes = cell.value if cell.kind == "time" else _clock_time(folded(cell.text), cell)
    if minutes >= 60:
        message = f"{quoted(cell.text)} could be hours and minutes, or minutes and seconds; write the number of minutes"
        raise CellError(message, "ambiguous")
    return minutes


def long_duration(cell: Cell) -> float | None:
    """A working day's length written as 7:30 or "8 jam". None if it is not written so."""
    if hours := _HOURS.fullmatch(text := folded(cell.text).lower()):
        return 60 * float(hours[1].replace(",", "."))
    return cell.value if cell.kind == "time" else _clock_time(text, cell) if ":" in text else None


def _may_be_four_digits(number: float) -> bool:
    return number == 0 or (number.is_integer() and 100 <= number <= 2400 and number % 100 < 60)


def _text(cell: Cell) -> str:
    return _AROUND.sub("", folded(cell.text).lower())


def _clock_time(text: str, cell: Cell) -> float:
    if parts := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in parts.groups()[:3])
        if minutes < 60 and seconds < 60 and (not parts[4] or 1 <= hours <= 12):
            hours = hours % 12 + 12 * (parts[4] == "p") if parts[4] else hours
            return 60 * hours + minutes + seconds / 60
    raise CellError(f"{quoted(cell.text)} is not a time, such as 08:30")

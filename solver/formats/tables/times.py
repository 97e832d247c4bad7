"""Times of day and durations, in minutes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from solver.formats.tables.grid import Cell, CellError, quoted
from solver.formats.tables.numbers import folded

_LAST_HOUR = 48
_CLOCK = re.compile(r"(\d{1,3})(?:[:.h](\d\d)(?:[:.](\d\d))?)? ?(?:([ap])\.? ?m\.?)?", re.ASCII)
_AROUND = re.compile(r"^(?:pukul|pkl\.?|jam) ?| ?(?:wib|wita|wit)$")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?", re.ASCII)
_DOTTED = re.compile(r"\d\d?\.\d\d", re.ASCII)
_DIGITS_ONLY = re.compile(r"0\d[0-5]\d", re.ASCII)
_UNTIL = re.compile(r"[-\u2013\u2014]|\b(?:to|s/d|s\.d|sd|sampai|hingga)\b\.?", re.IGNORECASE)


@dataclass(frozen=True)
class Clock:
    """Reads one table's times. What a bare number means depends on how the others are written."""

    in_minutes: bool
    """Every time is a bare number, and some are too large to be hours."""
    in_four_digits: bool
    """Some time is written as 0800, so 1300 is 13:00."""

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "Clock":
        texts = {_text(cell) for cell in cells}
        numbers = [float(text.replace(",", ".")) for text in texts if _NUMBER.fullmatch(text)]
        in_four_digits = any(_DIGITS_ONLY.fullmatch(text) for text in texts)
        return cls(len(numbers) == len(texts) and max(numbers, default=0) > _LAST_HOUR, in_four_digits)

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

    def is_count(self, cell: Cell) -> bool:
        """Whether the cell is read as a count of minutes, which its writer may not expect."""
        text = _text(cell)
        return not self.in_four_digits and text.isdecimal() and int(text) > _LAST_HOUR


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


def _text(cell: Cell) -> str:
    return _AROUND.sub("", folded(cell.text).lower())


def _clock_time(text: str, cell: Cell) -> float:
    if parts := _CLOCK.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in parts.groups()[:3])
        if minutes < 60 and seconds < 60 and (not parts[4] or 1 <= hours <= 12):
            hours = hours % 12 + 12 * (parts[4] == "p") if parts[4] else hours
            return 60 * hours + minutes + seconds / 60
    raise CellError(f"{quoted(cell.text)} is not a time, such as 08:30")

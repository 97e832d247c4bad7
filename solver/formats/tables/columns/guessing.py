"""Tells what a column holds from its values, and from single words of its header."""

import functools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from solver.formats.tables.cells import numbers, phrases, places, times
from solver.formats.tables.cells.values import SPANS
from solver.formats.tables.grid import Cell, CellError, Row, is_dash, tokens
from solver.formats.tables.vocabulary import Fit, Kind, Meaning

_Test = Callable[[Cell], bool]

_SAMPLE = 100
_MOST = 0.6
"""The share of a column's values that shows what it holds. The others become faults, each at its cell."""
_DEGREES = re.compile(r"-?\d{1,3}[.,]\d{4,}")


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_MONEY = _set("rp idr rupiah usd eur harga price biaya cost saldo balance nilai value tabungan iuran tarif bayar")
_KILOGRAMS = _set("kg kilo kilogram kilograms")
_WEIGHT = _KILOGRAMS | _set("berat bobot timbangan weight")
_CAPACITY = _set("capacity kapasitas tampung muatan payload")
_VOLUMES = {**dict.fromkeys(_set("l liter liters litre litres ltr"), "litres"), "m3": "m3", "m³": "m3", "kubik": "m3"}
_MATERIALS = _set(
    "plastik kertas kardus karton logam besi kaleng aluminium alumunium tembaga kaca beling botol gelas pet hdpe "
    "organik anorganik residu jelantah minyak elektronik kain karet duplek duplex koran plastic plastics paper "
    "cardboard metal metals cans glass bottles organic organics food residual textiles electronics oil recyclables"
)
_NO_PART_OF_A_NAME = _WEIGHT | _CAPACITY | _set("amount jumlah sampah waste of max maks maksimal")
_DAY = _set("hari day days jadwal schedule")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    sample: list[Cell]
    """Its first cells that say something."""

    @classmethod
    def all_of(cls, titles: dict[int, str], body: Sequence[Row]) -> list["Column"]:
        columns = []
        for index in sorted(set(titles).union(*(row.cells for row in body))):
            cells = (cell for row in body if (cell := row.cells.get(index)) and not is_dash(cell))
            columns.append(cls(index, titles.get(index, ""), list(islice(cells, _SAMPLE))))
        return columns

    @functools.cached_property
    def words(self) -> frozenset[str]:
        return frozenset(tokens(self.title))

    def mostly(self, test: _Test) -> bool:
        return bool(self.sample) and sum(map(test, self.sample)) >= _MOST * len(self.sample)

    def some(self, test: _Test) -> bool:
        return any(map(test, self.sample))

    @property
    def is_money(self) -> bool:
        """A price for each kilogram is money too."""
        return bool(self.words & _MONEY) or self.mostly(numbers.is_money)

    @property
    def volume(self) -> str | None:
        return next((_VOLUMES[word] for word in tokens(self.title) if word in _VOLUMES), None)


def _is_text(cell: Cell) -> bool:
    return not numbers.is_number(cell) and "@" not in cell.text and not places.is_point(cell)


def _is_degrees(cell: Cell) -> bool:
    return bool(re.fullmatch(r"-?\d{1,3}[.,]\d+", cell.text)) or "°" in cell.text


def _is_hours(cell: Cell) -> bool:
    return times.is_span(cell) or times.is_any_time(cell)


def _is_schedule(cell: Cell) -> bool:
    return phrases.is_days(cell) or phrases.is_frequency(cell)


class _Guess(NamedTuple):
    field: str
    clues: frozenset[str]
    """Words of a header that point to the field."""
    agrees: _Test
    shows: _Test | None = None
    """One such value among those that agree makes up for a header with no clue."""


_GUESSES = [
    _Guess("location", _set("koordinat coordinates lokasi location gps maps"), places.is_point, places.is_point),
    _Guess("lat", _set("lat latitude lintang latitud breite"), _is_degrees),
    _Guess("lon", _set("lon lng long longitude bujur longitud"), _is_degrees),
    _Guess(
        "phone", _set("hp wa whatsapp telp telepon phone ponsel kontak contact"), phrases.is_phone, phrases.is_phone
    ),
    _Guess("break_window", _set("istirahat break lunch"), times.is_span),
    *(_Guess(field, _set("jam waktu time hours"), _is_hours, times.is_span) for field in SPANS[:3]),
    _Guess("window_start", _set("mulai dari buka start from earliest opens"), times.is_clock),
    _Guess("window_end", _set("selesai sampai hingga tutup end until latest closes"), times.is_clock),
    _Guess("service", _set("layanan service jemput dijemput antar"), phrases.is_service, phrases.is_plainly_service),
    _Guess("visits", _set("frekuensi frequency sering often"), phrases.is_frequency, phrases.is_frequency),
    _Guess("day_patterns", _DAY, _is_schedule),
    _Guess("days", _DAY, phrases.is_days),
    _Guess("amount", _WEIGHT, numbers.is_number),
    _Guess("capacity", _CAPACITY, numbers.is_number),
    _Guess("service_time", _set("menit minutes"), numbers.is_number),
    _Guess("unload_time", _set("bongkar unload unloading"), numbers.is_number),
    _Guess("plate", _set("plat pelat plate nopol"), _is_text),
    _Guess("driver", _set("sopir supir pengemudi driver"), _is_text),
    _Guess("address", _set("alamat address adresse street"), _is_text),
    _Guess("notes", _set("catatan notes"), _is_text),
    _Guess("name", _set("nama name"), _is_text),
]
_QUANTITIES = ("amount", "capacity", "count")
_DAYS_OFF = _set("libur tutup off closed lahir daftar")


def meaning_of(column: Column, kind: Kind) -> Meaning | None:
    """By its header if the values do not gainsay it; else by a clue or by the values alone."""
    known = kind.meaning(column.title)
    if known and known.field == "service_time" and column.mostly(times.is_span):
        known = None
    if known and known.field == "window_start" and column.mostly(times.is_span):
        return Meaning(kind.windows, Fit.CLUE)
    if known and _values_agree(known, column):
        return known
    for guess in _GUESSES:
        if guess.field not in kind.fields or (guess.field in _QUANTITIES and column.is_money):
            continue
        clue = column.words & guess.clues and not (guess.clues is _DAY and column.words & _DAYS_OFF)
        if (clue or (guess.shows and column.some(guess.shows))) and column.mostly(guess.agrees):
            return Meaning(guess.field, Fit.CLUE if clue else Fit.CONTENT)
    return None


def _values_agree(meaning: Meaning, column: Column) -> bool:
    """A "type" may be the kind of waste and a "location" a street, so such a column must also look the part."""
    if meaning.field in _QUANTITIES and (column.is_money if meaning.fit is Fit.LOOSE else column.words & _MONEY):
        return False
    if meaning.fit < Fit.LOOSE and meaning.field != "location":
        return True
    if meaning.field in ("amount", "id") and not column.sample:
        return True
    test = _LOOKS.get(meaning.field)
    return column.some(test) if test else bool(column.sample)


def _reads(read: Callable[[Cell], object]) -> _Test:
    def test(cell: Cell) -> bool:
        try:
            return bool(read(cell))
        except CellError:
            return False

    return test


_LOOKS: dict[str, _Test] = {
    **dict.fromkeys(("amount", "capacity", "skip_cost", "x", "y"), numbers.is_number),
    **dict.fromkeys(SPANS, _reads(times.spans)),
    **dict.fromkeys(("lat", "lon"), _is_degrees),
    "location": lambda cell: places.is_point(cell) or _reads(places.point)(cell),
    "service": phrases.is_service,
    "visits": _reads(phrases.frequency),
    "day_patterns": _is_schedule,
    "days": phrases.is_days,
}


def unnamed_axes(columns: Sequence[Column]) -> dict[str, int]:
    """The only two columns of degrees, if one of them is too large for a latitude."""
    found = [column for column in columns if column.mostly(lambda cell: bool(_DEGREES.fullmatch(cell.text)))]
    east = [column for column in found if column.mostly(lambda cell: bool(re.match(r"-?(?:9|1\d)\d[.,]", cell.text)))]
    if len(found) != 2 or len(east) != 1:
        return {}
    return {"lon" if column in east else "lat": column.index for column in found}


def named_measure(title: str, kind: Kind) -> str | None:
    """The name in "amounts.plastic"."""
    prefix, name = title[: len(kind.measures)], title[len(kind.measures) :]
    return name[1:].strip() or None if kind.measures and prefix.lower() == kind.measures and name[:1] in "._:" else None


def material(column: Column, among_materials: bool = False) -> str | None:
    """The name of the measure in a column such as "Plastik (kg)". Beside such, any other kilograms count too."""
    name = [word for word in tokens(column.title) if word not in _NO_PART_OF_A_NAME]
    is_one = column.words & _MATERIALS or (among_materials and column.words & _KILOGRAMS)
    if not is_one or not name or column.is_money or column.words & {"total", "harian", "daily", "bersih", "kotor"}:
        return None
    return " ".join(name) if column.mostly(numbers.is_number) or not column.sample else None


def seems_to_matter(column: Column) -> bool:
    """Whether a column that is not used looks like something that a plan should heed."""
    if column.is_money:
        return False
    if column.mostly(numbers.is_number) and (
        column.words & (_WEIGHT | _CAPACITY | {"menit", "minutes"}) or column.volume
    ):
        return True
    if column.mostly(times.is_clock) and not column.mostly(numbers.is_number):
        return True
    return any(map(column.mostly, (places.is_point, times.is_span, phrases.is_plainly_service, _is_schedule)))

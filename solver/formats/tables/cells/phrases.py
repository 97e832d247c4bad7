"""Services, days, frequencies and phone numbers, in English and Indonesian."""

import re

from solver.formats.tables.grid import Cell, CellError, quoted, tokens, words
from solver.model import Profile, Service

WEEKDAYS = {
    "en": ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"],
    "id": ["Senin", "Selasa", "Rabu", "Kamis", "Jumat", "Sabtu", "Minggu"],
}
EVERY_DAY = "*"
"""Stands for all the days of the plan, until these are known."""

_SERVICE_NAMES: dict[Service, str] = {
    "pickup": "pickup, picked up, home pickup, collect, collection, jemput, dijemput, penjemputan, ambil, diambil, 1",
    "self_delivery": "self delivery, self deliver, self, drop off, antar, antar sendiri, diantar, setor, "
    "setor sendiri, mandiri, 2",
    "flexible": "flexible, flex, either, both, fleksibel, bebas, keduanya, 3",
}
_SERVICES = {words(name): service for service, names in _SERVICE_NAMES.items() for name in names.split(",")}
_FETCHED = re.compile(r"jemput|pick(?:ed)?(?:it)?up")
_BROUGHT = re.compile(r"(?:antar|setor|bawa)(?:kan)?(?:sendiri|kebank)|drop(?:it)?off|selfdeliver|bringit")
_EITHER = re.compile(r"keduanya|duaduanya|manasaja|terserah|fleksibel|flexible|either")
_NEGATIONS = {"tidak", "tak", "gak", "nggak", "bukan", "jangan", "belum", "sudah", "no", "not", "don", "never"}
_PROFILE_NAMES: dict[Profile, str] = {
    "car": "car mobil pikap",
    "truck": "truck truk",
    "motorcycle": "motorcycle motor sepedamotor rodatiga",
    "cart": "cart gerobak",
    "foot": "foot jalankaki",
}
_PROFILES = {name: profile for profile, names in _PROFILE_NAMES.items() for name in names.split()}
_DAYS = {
    spelling: (number, language)
    for language, names in WEEKDAYS.items()
    for number, name in enumerate(names)
    for spelling in (name.lower(), name[:3].lower())
} | {"tues": (1, "en"), "thur": (3, "en"), "thurs": (3, "en"), "ahad": (6, "id")}
_DAILY = {"daily", "everyday", "all", "harian", "setiaphari", "tiaphari", "semua", "semuahari"}
_COUNTS = {"": 1, "once": 1, "se": 1, "satu": 1, "twice": 2, "two": 2, "dua": 2, "three": 3, "tiga": 3, "empat": 4}
_A_WEEK = r"(?:(?:se|per|tiap|setiap|dalamse)?(?:minggu|pekan)|(?:a|per|every)?week|weekly|mingguan)"
_COUNT = rf"(\d\d?|{'|'.join(filter(None, _COUNTS))})"
_FREQUENCY = re.compile(rf"{_COUNT}(?:x|kali|times)?{_A_WEEK}?|(?:seminggu|sepekan){_COUNT}(?:x|kali)|weekly|mingguan")
_OR = re.compile(r"\||\b(?:or|atau)\b", re.IGNORECASE)
_AND = re.compile(r"[,;&+/\n]|\b(?:and|dan)\b", re.IGNORECASE)
_THROUGH = re.compile(r"[-\u2013\u2014]|\b(?:to|sd|sampai|hingga)\b", re.IGNORECASE)
_EACH = re.compile(r"^(?:(?:every|setiap|tiap|hari) +)+", re.IGNORECASE)
_PHONE = re.compile(r"(?:\+\d|0|62)\d{8,13}")
_LONGEST = 500


def service(cell: Cell) -> Service:
    if found := _SERVICES.get(words(re.sub(r"[.,]0+$", "", cell.text))) or _service_in(cell.text):
        return found
    raise CellError(
        f"{quoted(cell.text)} is not pickup (jemput), self_delivery (antar sendiri) or flexible (fleksibel)"
    )


def is_service(cell: Cell) -> bool:
    return words(cell.text) in _SERVICES or is_plainly_service(cell)


def is_plainly_service(cell: Cell) -> bool:
    """Mandiri is also a bank, and "setor" a kind of payment."""
    return _service_in(cell.text) is not None


def _service_in(phrase: str) -> Service | None:
    if len(phrase) > 80 or _NEGATIONS.intersection(tokens(phrase)):
        return None
    fetched, brought, either = (pattern.search(words(phrase)) for pattern in (_FETCHED, _BROUGHT, _EITHER))
    if either or (fetched and (brought or "antar" in words(phrase))):
        return "flexible"
    return "pickup" if fetched else "self_delivery" if brought else None


def profile(cell: Cell) -> str:
    return _PROFILES.get(words(cell.text), cell.text)


def weekday(name: str) -> tuple[int, str] | None:
    """Its number from Monday, and its language."""
    return _DAYS.get(words(name))


def frequency(cell: Cell) -> int | str | None:
    """The visits in "2x seminggu" or "twice a week"; `EVERY_DAY`; or None if the cell says no such thing."""
    text = words(re.sub(r"[.,]0+$", "", cell.text))
    if text in _DAILY:
        return EVERY_DAY
    found = (
        None if re.search(r"\d\W+\d|^-|^\d+ ?(?:minggu|pekan|week)", cell.text.lower()) else _FREQUENCY.fullmatch(text)
    )
    if not found:
        return None
    count = found[1] or found[2] or ""
    return int(count) if count.isdecimal() else _COUNTS[count]


def day_patterns(cell: Cell) -> list[list[str]]:
    """The lists of days in "Senin, Kamis atau Selasa, Jumat" or "Mon-Fri"."""
    if len(cell.text) > _LONGEST:
        raise CellError(f"{quoted(cell.text)} is too long for a list of days")
    choices = _OR.split(re.sub(r"(?i)\bs[/.]d\b\.?", "-", cell.text))
    if len(choices) == 1 and all(_AND.search(part) for part in choices[0].split("/")):
        choices = choices[0].split("/")
    return [[day for part in _AND.split(choice) for day in _days_in(part.strip())] for choice in choices]


def _days_in(part: str) -> list[str]:
    if words(part) in _DAILY:
        return [EVERY_DAY]
    part = _EACH.sub("", part)
    if len(names := part.split()) > 1 and all(map(weekday, names)):
        return names
    return days_through(part) or ([part] if part else [])


def days_through(text: str) -> list[str] | None:
    """Those of a span such as "Mon-Fri"."""
    match [weekday(end) for end in _THROUGH.split(text, maxsplit=2)]:
        case [(first, language), (last, _)]:
            return [WEEKDAYS[language][(first + i) % 7] for i in range((last - first) % 7 + 1)]
    return None


def is_days(cell: Cell) -> bool:
    patterns = day_patterns(cell) if len(cell.text) <= _LONGEST else [[]]
    return all(days and all(day == EVERY_DAY or weekday(day) for day in days) for days in patterns)


def is_frequency(cell: Cell) -> bool:
    """In words: a bare number could be anything."""
    return frequency(cell) is not None and bool(re.search("minggu|pekan|week|hari|da", cell.text.lower()))


def is_phone(cell: Cell) -> bool:
    return bool(_PHONE.fullmatch(re.sub(r"[ ()-]", "", cell.text[:30])))

"""Gives the tables' days the plan's own names, and the plan its days where only the tables name some."""

from collections.abc import Sequence
from typing import TypeGuard

from solver.formats.tables.cells.phrases import EVERY_DAY, WEEKDAYS, days_through, weekday
from solver.formats.tables.draft import Draft
from solver.formats.tables.grid import tokens, words
from solver.formats.tables.records import Entry
from solver.model.fields import MAX_DAYS

_MONDAY_TO_SATURDAY = frozenset(range(6))
_INDONESIAN = {"hari", "jadwal", "kunjungan", "frekuensi", "seminggu", "kali", "minggu"}


def settle_days(draft: Draft) -> None:
    residents, vehicles = (draft.tables[n].entries if n in draft.tables else [] for n in ("residents", "vehicles"))
    residents = [entry for entry in residents if "day_patterns" in entry.record or entry.record.get("visits", 1) != 1]
    vehicles = [entry for entry in vehicles if "days" in entry.record]
    days = draft.settings.get("days")
    if days and _is_names(days):
        days = draft.settings["days"] = list(WEEKDAYS["en"]) if days == [EVERY_DAY] else _spelt_out(days)
    if not _is_names(days := days or _week(draft, residents, vehicles)):
        return  # It is one day, or validation says what is wrong.
    calendar = Calendar(days)
    for record in (entry.record for entry in residents if "day_patterns" in entry.record):
        record["day_patterns"] = [calendar.named(pattern) for pattern in record["day_patterns"]]
    for record in draft.records("vehicles"):
        if _is_names(record.get("days")):
            working = calendar.named(_spelt_out(record["days"]))
            record["days"] = [day for day in working if day in days or not weekday(day)] or working


def _is_names(days: object) -> TypeGuard[list[str]]:
    return isinstance(days, list) and len(days) <= MAX_DAYS and all(isinstance(day, str) for day in days)


def _spelt_out(names: list[str]) -> list[str]:
    """With each day of a span such as Mon-Fri."""
    return [day for name in names for day in days_through(name) or [name]]


class Calendar:
    def __init__(self, days: list[str]) -> None:
        self._days = days
        self._names: dict[str | int, str] = {known[0]: day for day in reversed(days) if (known := weekday(day))}
        self._names |= {words(day): day for day in days}

    def named(self, names: Sequence[str]) -> list[str]:
        """Senin is the plan's Mon. A day that the plan lacks is left for validation to refuse."""
        return list(self._days) if EVERY_DAY in names else [self._name(name) for name in names]

    def _name(self, name: str) -> str:
        known = weekday(name)
        return self._names.get(words(name)) or (self._names.get(known[0], name) if known else name)


def _week(draft: Draft, residents: list[Entry], vehicles: list[Entry]) -> list[str] | None:
    """The days that the residents name; where some are only to be visited so often, all the working days."""
    names = dict.fromkeys(day for entry in residents for days in entry.record.get("day_patterns", ()) for day in days)
    named = [known for name in names if (known := weekday(name))]
    numbers = {number for number, _ in named}
    visits = [entry.record["visits"] for entry in residents if "day_patterns" not in entry.record]
    if not visits and len(numbers) <= 1 and len(named) == len(names):
        _one_day(residents, vehicles)
        return None
    if is_assumed := bool(visits) or EVERY_DAY in names:
        working = {known[0] for entry in vehicles for day in entry.record["days"] if (known := weekday(day))}
        numbers |= working if len(vehicles) == len(draft.records("vehicles")) and working else _MONDAY_TO_SATURDAY
        numbers |= set(range(7)) if max(visits, default=0) > len(numbers) else set()
    language = named[0][1] if named else _language(residents[0])
    days = draft.settings["days"] = [WEEKDAYS[language][number] for number in sorted(numbers)] or list(names)[:MAX_DAYS]
    sheet = residents[0].source.sheet
    if is_assumed:
        sheet.warn("week", f"no working days are set, so the plan is for {', '.join(days)}")
    else:
        sheet.note("week", f"the plan is for the days that the table names: {', '.join(days)}")
    return days


def _one_day(residents: list[Entry], vehicles: list[Entry]) -> None:
    """A table that names one day, or none, is the plan of a day."""
    day = (
        weekday(residents[0].record["day_patterns"][0][0])
        if residents and residents[0].record["day_patterns"][0]
        else None
    )
    for entry in residents:
        column = entry.source.column(entry.row, "day_patterns")
        del entry.record["day_patterns"]
        if column in entry.row.cells:
            entry.record.setdefault("metadata", {})[entry.source.header.title(column)] = entry.row.cells[column].text
    for entry in vehicles:
        working = entry.record.pop("days")
        if day is None:
            entry.source.sheet.note("days", "the plan is for one day, so the vehicles' days have no effect")
        elif EVERY_DAY not in working and day[0] not in [known[0] for name in working if (known := weekday(name))]:
            entry.record["count"] = 0
            entry.source.sheet.note(
                "days", "vehicles that do not work on the residents' day are not used", entry.row.number
            )


def _language(entry: Entry) -> str:
    column = entry.source.column(entry.row, "visits")
    text = f"{entry.source.header.title(column)} {entry.row.cells[column].text if column in entry.row.cells else ''}"
    return "id" if _INDONESIAN.intersection(tokens(text)) else "en"

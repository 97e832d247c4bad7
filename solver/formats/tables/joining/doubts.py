"""Warnings about tables that make a valid instance, but probably not the one that was meant."""

import math

from solver.formats.tables.draft import Draft
from solver.formats.tables.grid import listed
from solver.formats.tables.table import Table
from solver.model import Instance
from solver.model.fields import clock

_NOON = 12 * 60
_DAWN = 5 * 60
_NO_HOURS = "No working hours are given, so routes start at midnight; give the banks hours, or the vehicles a shift."
_NO_TIMES = (
    "No working hours and no minutes at a stop are given, so routes start at midnight and stops take no time; "
    "give the banks hours or the vehicles a shift, and the residents a service_time."
)


def raise_doubts(draft: Draft, instance: Instance) -> None:
    if residents := draft.tables.get("residents"):
        _afternoons(residents, instance)
        if instance.on_earth and instance.vehicles and not _has_hours(instance):
            stands_still = any(resident.service_time for resident in instance.residents)
            draft.warnings.append(_NO_HOURS if stands_still else _NO_TIMES)
    if vehicles := draft.tables.get("vehicles"):
        _fleet(vehicles, instance)


def _has_hours(instance: Instance) -> bool:
    return any(
        [
            *(bank.hours for bank in instance.banks),
            *(vehicle.shift for vehicle in instance.vehicles),
            *(resident.time_windows for resident in instance.residents),
        ]
    )


def _afternoons(table: Table, instance: Instance) -> None:
    """01.00-03.00, while nobody works, is 13:00-15:00 to many who write it."""
    opens = min(bank.hours[0] if bank.hours else 0 for bank in instance.banks)
    closes = max(bank.hours[1] if bank.hours else math.inf for bank in instance.banks)
    opens = max(opens, min((vehicle.shift[0] if vehicle.shift else 0 for vehicle in instance.vehicles), default=0))
    opens = opens or (_DAWN if instance.on_earth else 0)
    early = [
        (entry, start, end)
        for entry, resident in zip(table.entries, instance.residents, strict=True)
        for start, end in resident.time_windows
        if start >= 60 and end <= opens and start + _NOON <= closes
    ]
    for part in table.parts:
        if own := [(entry.row, start, end) for entry, start, end in early if entry.source is part]:
            row, start, end = own[0]
            message = (
                f"{clock(start)}-{clock(end)} is over before work starts; if it is in the afternoon, write "
                f"{clock(start + _NOON)}-{clock(end + _NOON)} (rows {listed([row.number for row, *_ in own])})"
            )
            part.sheet.warn("afternoon", message, row.number, part.column(row, "time_windows"))


def _fleet(table: Table, instance: Instance) -> None:
    for entry, vehicle in zip(table.entries, instance.vehicles, strict=True):
        sheet, row = entry.source.sheet, entry.row
        if vehicle.bank is None and len(instance.banks) > 1:
            message = f"no bank is given, so each of the {len(instance.banks)} banks has this vehicle; name its bank"
            sheet.warn("every bank", message, row.number)
        if instance.on_earth and vehicle.max_duration and vehicle.max_duration <= 24:
            message = f"the longest route is {vehicle.max_duration:g} minutes; if that is hours, write it in minutes"
            sheet.warn("hours", message, row.number, entry.source.column(row, "max_duration"))

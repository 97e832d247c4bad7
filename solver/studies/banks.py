"""Closing sites and opening banks, and choosing which when a scenario only says how many there are."""

import itertools
from collections.abc import Collection

import numpy as np

from solver.model import NO_WAY, Bank, Instance, Resident, Table, Vehicle
from solver.problem.geography import Geography
from solver.synthetic.generate import nearest_banks

_SAMPLE = 2_000
"""At most so many residents, evenly drawn, decide which banks close."""


def close_sites(instance: Instance, ids: Collection[str]) -> Instance:
    kept = [isinstance(place, Resident) or place.id not in ids for place in instance.places]
    tables = {name: _cut(getattr(instance.travel, name), kept) for name in ("distances", "durations")}
    changes = {
        "banks": [bank for bank in instance.banks if bank.id not in ids],
        "dumps": [dump for dump in instance.dumps if dump.id not in ids],
        "vehicles": [_without_sites(vehicle, ids) for vehicle in instance.vehicles],
        "travel": instance.travel.model_copy(update=tables),
    }
    return instance.model_copy(update=changes)


def _without_sites(vehicle: Vehicle, ids: Collection[str]) -> Vehicle:
    """One that loses its bank or its last outlet stays in the list with a count of 0, because residents may name it."""
    outlets = [key for key in vehicle.unload_at or () if key not in ids] or None
    if vehicle.bank in ids or (vehicle.unload_at and not outlets):
        return vehicle.model_copy(update={"bank": None, "count": 0, "unload_at": outlets})
    return vehicle.model_copy(update={"unload_at": outlets})


def least_missed(instance: Instance, count: int) -> set[str]:
    """One by one, the bank whose closing adds least to the residents' ways to their nearest bank."""
    banks = len(instance.banks)
    homes = banks + np.arange(0, len(instance.residents), 1 + len(instance.residents) // _SAMPLE)
    ways = np.minimum(Geography.of(instance).distance(homes[:, None], np.arange(banks)), NO_WAY)
    closed = np.zeros(banks, np.bool_)
    two_nearest = ways.argpartition(1, axis=1)[:, :2]
    for _ in range(count):
        nearest, second = np.take_along_axis(ways, two_nearest, axis=1).T
        loss = np.bincount(two_nearest[:, 0], second - nearest, minlength=banks)
        bank = np.where(closed, np.inf, loss).argmin()
        closed[bank], ways[:, bank] = True, np.inf
        affected = (two_nearest == bank).any(axis=1)
        two_nearest[affected] = ways[affected].argpartition(1, axis=1)[:, :2]
    return {bank.id for bank in itertools.compress(instance.banks, closed)}


def most_needed(instance: Instance, count: int) -> list[Bank]:
    """One by one, a bank at the home that is farthest from any, on the terms of the nearest existing bank."""
    geography, banks = Geography.of(instance), instance.banks
    homes = len(banks) + np.arange(len(instance.residents))
    nearest = nearest_banks(geography, homes, len(banks))
    ways = geography.distance(homes, nearest)
    taken = {site.id for site in instance.sites}
    free_ids = (name for number in itertools.count(1) if (name := f"new-{number}") not in taken)
    opened = []
    for name in itertools.islice(free_ids, count):
        home = ways.argmax()
        changes = {"id": name, "location": instance.residents[home].location, "metadata": {"synthetic": True}}
        opened.append(banks[nearest[home]].model_copy(update=changes))
        ways = np.minimum(ways, geography.distance(homes, homes[home]))
    return opened


def _cut(table: Table | None, kept: list[bool]) -> Table | None:
    if table is None or all(kept):
        return table
    return [list(itertools.compress(row, kept)) for row in itertools.compress(table, kept)]

"""Lets one list name the records of another as people do: a bank by its name, a vehicle by its type or plate."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from solver.formats.tables.draft import Draft
from solver.formats.tables.grid import listed, words
from solver.formats.tables.records import Json
from solver.formats.tables.vocabulary import LISTS


class Directory:
    def __init__(self, records: Iterable[Json]) -> None:
        self._ids: set[str] = set()
        self._by_name: dict[str, dict[str, None]] = defaultdict(dict)
        for record in records:
            if isinstance(record.get("id"), str | int):
                self._ids.add(key := str(record["id"]))
                details = record["metadata"] if isinstance(record.get("metadata"), dict) else {}
                for name in (key, *(details.get(detail) for detail in ("name", "plate", "driver"))):
                    if isinstance(name, str):
                        self._by_name[words(name)][key] = None

    def ids(self, name: str) -> list[str]:
        """Of all that answer to the name."""
        return [name] if name in self._ids else list(self._by_name.get(words(name), ()))

    def all_of(self, names: list[Any]) -> list[Any]:
        """A name that nothing answers to stays, for validation to refuse."""
        return [key for name in names for key in (isinstance(name, str) and self.ids(name)) or [name]]


def settle_references(draft: Draft) -> None:
    banks, vehicles = draft.records("banks"), draft.records("vehicles")
    bases, sites, fleet = Directory(banks), Directory([*banks, *draft.records("dumps")]), Directory(vehicles)
    for vehicle in vehicles:
        if isinstance(bank := vehicle.get("bank"), str) and len(ids := bases.ids(bank)) == 1:
            vehicle["bank"] = ids[0]
        if isinstance(vehicle.get("unload_at"), list):
            vehicle["unload_at"] = sites.all_of(vehicle["unload_at"])
    known: dict[tuple[str, ...], list[object]] = {}
    for resident in draft.records("residents") if "residents" in draft.tables else ():
        if names := tuple(resident.get("allowed_vehicles", ())):
            resident["allowed_vehicles"] = known.get(names) or known.setdefault(names, fleet.all_of([*names])[:1000])
    _send_to_dumps(draft, vehicles)


def _send_to_dumps(draft: Draft, vehicles: list[Json]) -> None:
    """Who gives a table of dumps, or dumps beside a table of vehicles, means them to be used."""
    table = draft.tables.get("dumps") or draft.tables.get("vehicles")
    dumps = [dump["id"] for dump in draft.records("dumps") if "id" in dump]
    if table and dumps and vehicles and not any(vehicle.get("unload_at") for vehicle in vehicles):
        table.sheet.note("dumps", "no vehicle says where it unloads, so all unload at the dumps")
        for vehicle in vehicles:
            vehicle["unload_at"] = dumps


def apply_corrections(draft: Draft) -> None:
    """The places that the mapping moves or leaves out."""
    for name in LISTS:
        mapping = draft.mapping.of(name)
        if not (mapping.moved or mapping.left_out):
            continue
        records = {str(record.get("id")): record for record in draft.records(name)}
        for key in (moved := [key for key in mapping.moved if key in records]):
            records[key]["location"] = mapping.moved[key].model_dump(exclude_none=True)
        gone = {id(records[key]) for key in mapping.left_out if key in records}
        if table := draft.tables.get(name):
            table.entries = [entry for entry in table.entries if id(entry.record) not in gone]
        elif gone:
            draft.settings[name] = [record for record in draft.settings[name] if id(record) not in gone]
        if moved:
            draft.notes.append(f"The locations of these {name} were corrected: {listed(moved)}")
        if left_out := [key for key in mapping.left_out if key in records]:
            draft.notes.append(f"These {name} were left out on request: {listed(left_out)}")
        if unknown := [key for key in (*mapping.moved, *mapping.left_out) if key not in records]:
            draft.warnings.append(f"The mapping moves or leaves out {name} that are not in the list: {listed(unknown)}")

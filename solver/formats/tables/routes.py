"""The routes that a city drives today, from a table of vehicle, order and resident."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.formats.tables.files import open_book
from solver.formats.tables.grid import CellError, TableFile, TableOptions, listed, quoted
from solver.formats.tables.joining.references import Directory
from solver.formats.tables.joining.week import Calendar
from solver.formats.tables.mapping import ListMapping
from solver.formats.tables.reader import all_of
from solver.formats.tables.records import Entry, Json
from solver.formats.tables.sheets import sheets_for
from solver.formats.tables.table import Table
from solver.formats.tables.vocabulary import ROUTES
from solver.model import Instance, Resident, Site, Vehicle, patterns
from solver.model.user_plan import StatedSolution

_DEFAULTS = TableOptions()
_NUMBERED = re.compile(r"[\s#_-]*\d+\s*$")


@dataclass(frozen=True)
class PresentRoutes:
    solution: StatedSolution
    warnings: list[str]
    notes: list[str]


def read_routes(file: TableFile, instance: Instance, options: TableOptions = _DEFAULTS) -> PresentRoutes:
    """Puts in the unloads and the drop-offs that the table does not list. Faults are `CellFault`s."""
    book, mapping = open_book(file, options), ListMapping()
    table = Table(book, sheets_for(book, ROUTES, mapping), ROUTES, options, mapping)
    plan = _Plan(instance, table)
    routes = [route for stops in plan.grouped() if (route := plan.route(stops))] if table.is_sound else []
    if faults := list(table.faults()):
        raise all_of(faults)
    solution = StatedSolution.model_validate({"routes": routes, "self_deliveries": plan.drop_offs(routes)})
    sheets = [part.sheet for part in table.parts]
    warnings = [warning for sheet in sheets for warning in sheet.warnings.values()]
    return PresentRoutes(solution, warnings, [note for sheet in sheets for note in sheet.notes.values()])


class _Plan:
    def __init__(self, instance: Instance, table: Table) -> None:
        self._instance, self._table, self._sheet = instance, table, table.sheet
        self._residents = {resident.id: resident for resident in instance.residents}
        self._vehicles = {vehicle.id: vehicle for vehicle in instance.vehicles}
        self._sites = {site.id: site for site in instance.sites}
        self._resident_names, self._fleet_names = _directory(instance.residents), _directory(instance.vehicles)
        self._site_names, self._bank_names = _directory(instance.sites), _directory(instance.banks)
        self._calendar = Calendar(instance.days or [])

    def grouped(self) -> Iterator[list[Entry]]:
        """The rows of each route, in order. A vehicle that is written once holds for the rows below it."""
        routes: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
        held: Json = {}
        for entry in self._table.entries:
            own = {name: entry.record[name] for name in ("vehicle", "route", "bank", "day") if name in entry.record}
            is_new = any(own.get(name, held.get(name)) != held.get(name) for name in ("vehicle", "route"))
            held = ({"day": held["day"]} if is_new and "day" in held else {} if is_new else held) | own
            entry.record.update(held)
            routes[entry.source, *(held.get(name) for name in ("vehicle", "route", "day"))].append(entry)
        for entries in routes.values():
            trips = list(dict.fromkeys(entry.record.get("trip") for entry in entries))
            if all("order" in entry.record for entry in entries):
                entries.sort(key=lambda entry: (trips.index(entry.record.get("trip")), entry.record["order"]))
            yield entries

    def route(self, entries: list[Entry]) -> Json | None:
        first = entries[0]
        vehicle, day = self._vehicle(first), self._day(first)
        places = [(entry.record.get("trip"), place) for entry in entries if (place := self._place(entry))]
        pickups = [place for _, place in places if isinstance(place, Resident)]
        if not (vehicle and pickups and (bank := self._bank(first, vehicle, pickups[0]))):
            return None
        while not isinstance(places[0][1], Resident):  # Where it sets off.
            del places[0]
        if places[-1][1] is bank:
            del places[-1]
        return {"vehicle": vehicle.id, "bank": bank.id, "day": day, "stops": list(self._stops(places, vehicle, bank))}

    def drop_offs(self, routes: list[Json]) -> list[Json]:
        """Who is on no route, and can bring their own waste, takes it to the nearest bank."""
        served = {stop.get("resident") for route in routes for stop in route["stops"]}
        rest = [resident for resident in self._instance.residents if resident.id not in served]
        if missed := [resident.id for resident in rest if resident.service == "pickup"]:
            self._sheet.warn("missed", f"these residents are on no route, and count as not served: {listed(missed)}")
        if bringing := [resident for resident in rest if resident.service != "pickup"]:
            names = listed([resident.id for resident in bringing])
            self._sheet.note("drop-offs", f"these residents are on no route, and go to the nearest bank: {names}")
        days = self._instance.days
        return [
            {"resident": resident.id, "bank": _nearest(self._instance.banks, resident).id, "day": days and days[day]}
            for resident in bringing
            for day in next(iter(patterns(resident, days)), ())
        ]

    def _stops(self, places: list[tuple[object, Resident | Site]], vehicle: Vehicle, bank: Site) -> Iterator[Json]:
        sites = [self._sites[key] for key in vehicle.unload_at or [bank.id]]
        is_stated = len({trip for trip, _ in places}) > 1 or any(not isinstance(at, Resident) for _, at in places[:-1])
        load: dict[str | None, float] = defaultdict(float)
        last: tuple[object, Resident] | None = None

        def unload(site: Site) -> Json:
            load.clear()
            return {"type": "unload"} if site is bank else {"type": "unload", "site": site.id}

        for trip, place in places:
            if not isinstance(place, Resident):
                yield unload(place)
                last = None
                continue
            if last and (trip != last[0] or (not is_stated and _overflows(load, place, vehicle))):
                if trip == last[0]:
                    self._sheet.note("unloads", "an unload is put in wherever a vehicle would be full")
                yield unload(_nearest(sites, last[1]))
            for measure, amount in [(None, place.amount), *place.amounts.items()]:
                load[measure] += amount
            last = trip, place
            yield {"resident": place.id}
        if last and bank not in sites:
            self._sheet.note("last", "a vehicle that cannot come home loaded first unloads at its nearest site")
            yield unload(_nearest(sites, last[1]))

    def _vehicle(self, entry: Entry) -> Vehicle | None:
        """A label such as "Truck 3" is one of the type "truck"."""
        label: str = entry.record.get("vehicle") or entry.record.get("route", "")
        ids = self._fleet_names.ids(label) or self._fleet_names.ids(_NUMBERED.sub("", label[:200]))
        if not ids and len(self._vehicles) == 1:
            ids = list(self._vehicles)
            self._sheet.note("type", f"every vehicle is taken to be of the one type that there is, {quoted(ids[0])}")
        if not ids:
            _refuse(entry, "vehicle", f"{quoted(label)} is none of the vehicles {listed(list(self._vehicles))}")
        return self._vehicles[ids[0]] if ids else None

    def _bank(self, entry: Entry, vehicle: Vehicle, first: Resident) -> Site | None:
        if "bank" in entry.record:
            ids = self._bank_names.ids(entry.record["bank"])
            if len(ids) != 1:
                _refuse(entry, "bank", f"there is no bank {quoted(entry.record['bank'])}")
            return self._sites[ids[0]] if ids else None
        if vehicle.bank is None and len(self._instance.banks) > 1:
            self._sheet.note("bank", "a route with no bank starts from the one nearest to its first stop")
        return self._sites[vehicle.bank] if vehicle.bank else _nearest(self._instance.banks, first)

    def _day(self, entry: Entry) -> str | None:
        days = self._instance.days or []
        if len(days) < 2:
            return days[0] if days else None
        (day, *_) = self._calendar.named([entry.record.get("day", entry.source.sheet.name or "")])
        if day not in days:
            _refuse(entry, "day", f"a route needs one of the plan's days: {', '.join(days)}")
        return day

    def _place(self, entry: Entry) -> Resident | Site | None:
        name = entry.record.get("resident", "")
        residents, sites = self._resident_names.ids(name), self._site_names.ids(name)
        if len(residents or sites) == 1:
            return self._residents[residents[0]] if residents else self._sites[sites[0]]
        if residents:
            _refuse(entry, "resident", f"{quoted(name)} could be any of {listed(residents)}; write the id", "ambiguous")
        elif not entry.is_broken("resident"):
            _refuse(entry, "resident", f"there is no resident {quoted(name)}")
        return None


def _directory(records: Sequence[Resident | Site | Vehicle]) -> Directory:
    return Directory({"id": record.id, "metadata": record.metadata} for record in records)


def _refuse(entry: Entry, field: str, message: str, code: str = "unknown_id") -> None:
    entry.errors.append((field, entry.source.header.column(field), CellError(message, code)))


def _overflows(load: dict[str | None, float], resident: Resident, vehicle: Vehicle) -> bool:
    if load[None] + resident.amount > vehicle.capacity + 1e-9:
        return True
    return any(load[name] + resident.amounts.get(name, 0) > most + 1e-9 for name, most in vehicle.capacities.items())


def _nearest(sites: Sequence[Site], resident: Resident) -> Site:
    """As the crow flies."""

    def away(site: Site) -> float:
        here, there = resident.location, site.location
        if here is None or there is None:
            return math.inf
        if here.lat is None:
            return math.hypot((here.x or 0) - (there.x or 0), (here.y or 0) - (there.y or 0))
        east = ((here.lon or 0) - (there.lon or 0)) * math.cos(math.radians(here.lat))
        return math.hypot(here.lat - (there.lat or 0), east)

    return min(sites, key=away)

"""A solution joined to its instance: what every export needs to know about each id."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from solver.errors import Fault, InputError
from solver.exports.places import Place, Point, detail, place_of
from solver.exports.words import Words
from solver.messages import Language, translated
from solver.model import Instance
from solver.model.faults import shown
from solver.model.instance import Site
from solver.replan.reports import Report
from solver.roads import Roads
from solver.solution import BankLoad, DayLoad, Route, SelfDelivery, Solution, Stop

_COLOURS = (
    *("#1f6fb5", "#d9590b", "#1d8a4b", "#8e44ad", "#b8860b", "#0e8f9b"),
    *("#c2388b", "#6b4f2e", "#4b53c4", "#6d8b14", "#a3364a", "#34515e"),
    *("#e0608a", "#12a583", "#7c6fe0", "#3d9be0", "#8a5a00", "#5c1f7a", "#14532d", "#d08b5b"),
)


@dataclass(frozen=True)
class Extras:
    """Which part of a plan is wanted, and what a service knows besides. Routes count from 0, as in the solution."""

    route: int | None = None
    day: str | None = None
    links: Mapping[int, str] = field(default_factory=dict)
    """The address of each route's page for its driver."""
    reports: Sequence[Report] = ()
    roads: Roads | None = None
    """With a map file, its streets are drawn."""


@dataclass(frozen=True)
class SiteUse:
    """What a bank or a dump receives, on one day or on all."""

    place: Place
    site: Site
    day: str | None
    load: float
    loads: Mapping[str, float]
    peak: float
    """The load of the fullest day, which is what the capacity limits."""
    routes: int
    """Those based at a bank, or those that unload at a dump."""
    drop_offs: list[SelfDelivery]
    dropped_off: float

    @property
    def picked_up(self) -> float:
        return max(self.load - self.dropped_off, 0.0)

    @property
    def compensation(self) -> float:
        return sum(drop_off.compensation for drop_off in self.drop_offs)


class Visit(NamedTuple):
    """A pickup, or a drop-off, which has no time."""

    day: str | None
    bank: str
    start: float | None


class Day:
    def __init__(self, instance: Instance, solution: Solution, language: Language, extras: Extras) -> None:
        _check_choice(instance, solution, extras)
        self.instance, self.solution, self.words = instance, translated(solution, language), Words(language)
        self.extras, self.on_earth, self.measures = extras, instance.on_earth, instance.measures
        self.days = [name for name in instance.days or () if extras.day in (None, name)]
        self.sites = {site.id: place_of(site) for site in instance.sites}
        self.homes = {resident.id: place_of(resident) for resident in instance.residents}
        self.residents = {resident.id: resident for resident in instance.residents}
        self.drop_offs = [each for each in solution.self_deliveries if extras.day in (None, each.day)]
        self.routes = {
            i + 1: route
            for i, route in enumerate(solution.routes)
            if extras.route in (None, i) and extras.day in (None, route.day)
        }
        """By the number that people see."""

    @cached_property
    def visits(self) -> dict[str, list[Visit]]:
        """Of each resident who is served, in the order of the days."""
        visits = defaultdict(list)
        for route in self.routes.values():
            for stop in pickups(route):
                visits[stop.resident or ""].append(Visit(route.day, route.bank, stop.start))
        for drop_off in self.drop_offs:
            visits[drop_off.resident].append(Visit(drop_off.day, drop_off.bank, None))
        order = {name: i for i, name in enumerate(self.days)}
        return {
            key: sorted(visits[key], key=lambda v: order.get(v.day or "", 0)) for key in self.homes if key in visits
        }

    def bank_uses(self, day: str | None = None) -> list[SiteUse]:
        based = Counter(route.bank for route in self.routes_on(day))
        return self._uses(self.instance.banks, self.solution.banks, based, day)

    def dump_uses(self, day: str | None = None) -> list[SiteUse]:
        calling = Counter(site for route in self.routes_on(day) for site in {s.site or "" for s in route.stops})
        return self._uses(self.instance.dumps, self.solution.dumps or [], calling, day)

    def routes_on(self, day: str | None) -> list[Route]:
        return [route for route in self.routes.values() if day in (None, route.day)]

    def place_of(self, route: Route, stop: Stop) -> Place | None:
        """None for a break, which is taken where the vehicle stands."""
        if stop.resident is not None:
            return self.homes[stop.resident]
        return self.sites[stop.site or route.bank] if stop.type == "unload" else None

    def path(self, route: Route) -> list[Point]:
        """The roads driven where they are known, else straight lines from stop to stop."""
        if route.geometry:
            return route.geometry
        bank = self.sites[route.bank]
        places = [bank, *(self.place_of(route, stop) for stop in route.stops), bank]
        return [place.point for place in places if place and place.point]

    def _uses(
        self, sites: Sequence[Site], loads: list[BankLoad], routes: Counter[str], day: str | None
    ) -> list[SiteUse]:
        by_id = {each.id: each for each in loads}
        drop_offs = defaultdict(list)
        for drop_off in self.drop_offs:
            if day in (None, drop_off.day):
                drop_offs[drop_off.bank].append(drop_off)
        uses = []
        for site in sites:
            whole = by_id.get(site.id) or BankLoad(id=site.id, load=0)
            part: BankLoad | DayLoad = next((each for each in whole.days or () if each.day == day), whole)
            uses.append(
                SiteUse(
                    place=self.sites[site.id],
                    site=site,
                    day=day,
                    load=part.load,
                    loads=part.loads or {},
                    peak=max((each.load for each in whole.days or ()), default=whole.load),
                    routes=routes[site.id],
                    drop_offs=drop_offs[site.id],
                    dropped_off=sum(self.residents[drop_off.resident].amount for drop_off in drop_offs[site.id]),
                )
            )
        return uses


def pickups(route: Route) -> list[Stop]:
    return [stop for stop in route.stops if stop.type == "pickup"]


def colour(number: int) -> str:
    """Of a route or a day, counted from 1."""
    return _COLOURS[(number - 1) % len(_COLOURS)]


def vehicle_label(route: Route) -> str:
    return " · ".join(dict.fromkeys(filter(None, [route.vehicle, detail(route.metadata, "plate")])))


def _check_choice(instance: Instance, solution: Solution, extras: Extras) -> None:
    if extras.route is not None and not 0 <= extras.route < len(solution.routes):
        message = f"there is no route {extras.route}: the solution has {len(solution.routes)}, numbered from 0"
        raise InputError([Fault("route", "unknown_id", message)])
    if extras.day is not None and extras.day not in (instance.days or ()):
        raise InputError([Fault("day", "unknown_id", f"there is no day {shown(extras.day)}")])

"""A solution joined to its instance: what every export needs to know about each id."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from solver.exports.words import Language, Words
from solver.model import Bank, Instance, Location, Metadata, Resident
from solver.solution import Route, SelfDelivery, Solution, Stop

Point = tuple[float, float]
"""Longitude and latitude, or x and y."""

_COLOURS = (
    *("#1f6fb5", "#d9590b", "#1d8a4b", "#8e44ad", "#b8860b", "#0e8f9b"),
    *("#c2388b", "#6b4f2e", "#4b53c4", "#6d8b14", "#a3364a", "#34515e"),
    *("#e0608a", "#12a583", "#7c6fe0", "#3d9be0", "#8a5a00", "#5c1f7a", "#14532d", "#d08b5b"),
)


@dataclass(frozen=True)
class Place:
    """A resident or a bank. What is not known is empty."""

    id: str
    name: str = ""
    address: str = ""
    phone: str = ""
    point: Point | None = None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id


@dataclass(frozen=True)
class BankUse:
    bank: Place
    capacity: float | None
    hours: tuple[float, float] | None
    load: float
    routes: int
    drop_offs: list[SelfDelivery]
    dropped_off: float

    @property
    def picked_up(self) -> float:
        return max(self.load - self.dropped_off, 0.0)

    @property
    def compensation(self) -> float:
        return sum(drop_off.compensation for drop_off in self.drop_offs)


class Day:
    def __init__(self, instance: Instance, solution: Solution, language: Language) -> None:
        self.instance, self.solution, self.words = instance, solution, Words(language)
        self.on_earth = instance.on_earth
        self.banks = {bank.id: _place(bank) for bank in instance.banks}
        self.homes = {resident.id: _place(resident) for resident in instance.residents}
        self.residents = {resident.id: resident for resident in instance.residents}
        self.routes = dict(enumerate(solution.routes, 1))

    @cached_property
    def bank_uses(self) -> list[BankUse]:
        loads = {bank.id: bank.load for bank in self.solution.banks}
        routes: dict[str, int] = defaultdict(int)
        drop_offs: dict[str, list[SelfDelivery]] = defaultdict(list)
        for route in self.solution.routes:
            routes[route.bank] += 1
        for drop_off in self.solution.self_deliveries:
            drop_offs[drop_off.bank].append(drop_off)
        return [
            BankUse(
                bank=self.banks[bank.id],
                capacity=bank.capacity,
                hours=bank.hours,
                load=loads.get(bank.id, 0.0),
                routes=routes[bank.id],
                drop_offs=drop_offs[bank.id],
                dropped_off=sum(self.residents[drop_off.resident].amount for drop_off in drop_offs[bank.id]),
            )
            for bank in self.instance.banks
        ]

    def place_of(self, route: Route, stop: Stop) -> Place | None:
        """None for a break, which is taken where the vehicle stands."""
        if stop.resident is not None:
            return self.homes[stop.resident]
        return self.banks[route.bank] if stop.type == "unload" else None

    def path(self, route: Route) -> list[Point]:
        """The roads driven where they are known, else straight lines from stop to stop."""
        if route.geometry:
            return route.geometry
        bank = self.banks[route.bank]
        places = [bank, *(self.place_of(route, stop) for stop in route.stops), bank]
        return [place.point for place in places if place and place.point]


def pickups(route: Route) -> list[Stop]:
    return [stop for stop in route.stops if stop.type == "pickup"]


def colour(route_number: int) -> str:
    return _COLOURS[(route_number - 1) % len(_COLOURS)]


def _place(place: Resident | Bank) -> Place:
    name, address, phone = (_detail(place.metadata, key) for key in ("name", "address", "phone"))
    return Place(place.id, name, address, phone, _point(place.location))


def _detail(metadata: Metadata, key: str) -> str:
    value = (metadata or {}).get(key)
    return "" if value is None else str(value)


def _point(at: Location | None) -> Point | None:
    if at is None:
        return None
    x, y = (at.x, at.y) if at.lat is None else (at.lon, at.lat)
    return None if x is None or y is None else (x, y)

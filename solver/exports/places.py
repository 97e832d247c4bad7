"""A resident, a bank or a dump as people see it, from its location and its metadata."""

from dataclasses import dataclass

from solver.model import Location, Metadata, Resident
from solver.model.instance import Site

Point = tuple[float, float]
"""Longitude and latitude, or x and y."""


@dataclass(frozen=True)
class Place:
    """What is not known is empty."""

    id: str
    name: str = ""
    address: str = ""
    phone: str = ""
    notes: str = ""
    point: Point | None = None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id


def place_of(place: Resident | Site) -> Place:
    name, address, phone, notes = (detail(place.metadata, key) for key in ("name", "address", "phone", "notes"))
    return Place(place.id, name, address, phone, notes, _point(place.location))


def detail(metadata: Metadata, key: str) -> str:
    value = (metadata or {}).get(key)
    return "" if value is None else str(value)


def _point(at: Location | None) -> Point | None:
    if at is None:
        return None
    x, y = (at.x, at.y) if at.lat is None else (at.lon, at.lat)
    return None if x is None or y is None else (x, y)

"""What the evaluator's parts hand to each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from solver.problem.plan import UNLOAD, Commitments, Plan, Tour, unload_at
from solver.solution import Assignment

BREAK = -2
"""Beside residents and unloads, the third kind of stop."""
SLACK = 1e-6
"""A limit counts as kept within this much, which is more than the algorithms allow themselves."""

Rule = Literal[
    "vehicle_capacity",
    "bank_capacity",
    "dump_capacity",
    "time_window",
    "travel_time",
    "no_way",
    "bank_hours",
    "site_hours",
    "shift",
    "max_duration",
    "max_trips",
    "max_stops",
    "max_amount",
    "driver_break",
    "max_work",
    "unload_at",
    "allowed_vehicles",
    "service",
    "max_distance",
    "vehicle_count",
    "vehicle_bank",
    "vehicle_days",
    "day_pattern",
    "repeated_resident",
    "missing_resident",
    "made_stop",
    "in_the_past",
    "locked",
    "out_of_service",
    "told_bank",
    "kept_days",
    "earlier_route",
]


Drop = tuple[int, int, int]
"""A drop-off's day, resident and bank."""


def drop_offs_of(daily: Sequence[Mapping[int, int]]) -> list[Drop]:
    return [(day, resident, banks[resident]) for day, banks in enumerate(daily) for resident in sorted(banks)]


def daily_drop_offs(drop_offs: Iterable[Drop], day_count: int) -> list[dict[int, int]]:
    """The inverse of `drop_offs_of`."""
    daily: list[dict[int, int]] = [{} for _ in range(day_count)]
    for day, resident, bank in drop_offs:
        daily[day][resident] = bank
    return daily


def plan_of(tours: Iterable[Tour], drop_offs: Iterable[Drop], day_count: int) -> Plan:
    first, *later = daily_drop_offs(drop_offs, day_count)
    return Plan(tuple(tours), first, tuple(later))


def stop_at(site: int, bank: int) -> int:
    """The stop at which a vehicle of that bank unloads at the site."""
    return UNLOAD if site == bank else unload_at(site)


def exceeds(value: float, limit: float | None) -> bool:
    """The slack grows with the limit, as the rounding error of a sum does."""
    return limit is not None and value > limit + SLACK + 1e-14 * limit


@dataclass(frozen=True)
class Violation:
    """A broken rule. `path` points into the solution, like `routes[0].stops[2]`."""

    rule: Rule
    path: str
    message: str


class Call(NamedTuple):
    stop: int
    """A resident, an unload or `BREAK`."""
    start: float
    arrival: float | None = None
    """Default: as soon as the vehicle can be there."""


@dataclass(frozen=True)
class Timetable:
    """A vehicle's whole day with its times, which may or may not be possible."""

    bank: int
    vehicle: int
    start: float
    calls: Sequence[Call]
    end: float
    continues: int | None = None
    day: int = 0


@dataclass(frozen=True)
class Past:
    """The part of an earlier tour that has happened, or can no longer be kept from happening."""

    calls: tuple[Call, ...] = ()
    end: float | None = None
    """When it is back, if it has set off for home. That is its end unless it is given more to do."""
    unload: Call | None = None
    """What its return becomes if it is."""

    def before(self, more: bool) -> tuple[Call, ...]:
        """The calls that a timetable begins with, which depend on whether more follow."""
        return (*self.calls, self.unload) if more and self.unload else self.calls


@dataclass(frozen=True)
class Revision:
    """An earlier plan, as it bears on the new one."""

    commitments: Commitments
    pasts: Sequence[Past]
    """One for each of `commitments.tours`."""
    routes: Sequence[int | None]
    """The position of each of those in the earlier solution; None for an idle vehicle that is out of service."""
    before: Mapping[str, Sequence[Assignment]] = field(default_factory=dict)
    """The visits that each resident had, by id."""
    fallback: Plan = field(default_factory=Plan)
    """A plan that honours the commitments, and keeps what it easily can of the rest."""
    begun: frozenset[int] = frozenset()
    """Residents with visits that must be made and others that are open. Without all of those, they are unserved."""

    @cached_property
    def tour_of_route(self) -> dict[int, int]:
        """The inverse of `routes`."""
        return {route: tour for tour, route in enumerate(self.routes) if route is not None}

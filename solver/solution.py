"""The solution: a timed, costed and checked plan, in the user's own ids and units."""

from collections import Counter
from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

Reason = Literal[
    "over_vehicle_capacity",
    "over_bank_capacity",
    "no_bank_in_range",
    "unreachable",
    "time_window",
    "no_vehicle",
    "no_room",
    "cancelled",
]
StopReason = Literal["time_limit", "max_iterations", "cancelled", "nothing_to_decide", "proven_optimal", "converged"]
StopType = Literal["pickup", "unload", "break"]
ChangeKind = Literal["added", "cancelled", "moved", "retimed", "now_served", "now_unserved"]

_Value = TypeVar("_Value")
_Optional = Annotated[_Value | None, Field(exclude_if=lambda value: value is None)]
"""Left out of the JSON where there is none."""
_Loads = Annotated[_Optional[dict[str, float]], Field(description="Like `load`, for each named measure.")]
_Day = Annotated[_Optional[str], Field(description="Only if the instance has `days`.")]


class _Part(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Cost(_Part):
    total: float
    """The sum of the other parts."""
    vehicles: float
    """Fixed costs."""
    travel: float
    """Distance, duration and overtime costs."""
    compensation: float
    """Paid to residents who self-deliver."""
    banks: float
    """Opening costs."""
    dumps: _Optional[float] = None
    """Fees; only if the instance has dumps."""
    skipped: _Optional[float] = None
    """Only if a resident has a `skip_cost`."""
    co2: _Optional[float] = None
    """Only with `prices.co2`."""
    balance: _Optional[float] = None
    """The price of the longest route; only with `prices.longest_route`."""


class Stop(_Part):
    type: StopType
    resident: _Optional[str] = None
    """Only for a pickup."""
    site: _Optional[str] = None
    """For an unload: the bank or dump. Absent means the route's own bank."""
    arrival: float
    start: float
    """Later than `arrival` if the vehicle waits."""
    end: float
    load: float
    """On board after the stop."""
    loads: _Loads = None
    metadata: _Optional[dict[str, Any]] = None
    """The resident's."""


class Route(_Part):
    """One vehicle's day, from its bank and back. Times are minutes after midnight."""

    bank: str
    vehicle: str
    day: _Day = None
    start: float
    end: float
    distance: float
    load: float
    """All that it collects, over all trips."""
    loads: _Loads = None
    stops: list[Stop]
    co2: _Optional[float] = None
    """Only if the vehicle has `co2_per_distance`."""
    earlier_route: _Optional[int] = None
    """In a re-plan: the position of this vehicle's route in the earlier solution."""
    geometry: _Optional[list[tuple[float, float]]] = None
    """The roads driven, as (lon, lat) points; only with `metric: road`."""
    metadata: _Optional[dict[str, Any]] = None
    """The vehicle's."""


class SelfDelivery(_Part):
    """One visit to a bank."""

    resident: str
    bank: str
    day: _Day = None
    distance: float
    compensation: float
    metadata: _Optional[dict[str, Any]] = None
    """The resident's."""


class Unserved(_Part):
    resident: str
    reason: Reason
    """What stands in the way of serving this resident alone, or `no_room` if nothing does."""
    message: str
    metadata: _Optional[dict[str, Any]] = None
    """The resident's."""


class Skipped(_Part):
    resident: str
    cost: float
    """Their `skip_cost`."""
    metadata: _Optional[dict[str, Any]] = None
    """The resident's."""


class DayLoad(_Part):
    day: str
    load: float
    loads: _Loads = None


class BankLoad(_Part):
    """What a bank or a dump receives."""

    id: str
    load: float
    """All that is brought home, unloaded and dropped off there, over all days."""
    loads: _Loads = None
    days: _Optional[list[DayLoad]] = None
    """One for each of the instance's `days`."""
    metadata: _Optional[dict[str, Any]] = None
    """The bank's or the dump's."""


class Assignment(_Part):
    """How one solution serves a resident on one day."""

    service: Literal["pickup", "self_delivery"]
    bank: str
    day: _Day = None
    vehicle: _Optional[str] = None
    route: _Optional[int] = None
    """The position in that solution's `routes`."""
    start: _Optional[float] = None


class Change(_Part):
    resident: str
    kind: ChangeKind
    """`moved` is to another vehicle, bank or day; `retimed` is on the same vehicle, by a minute or more."""
    before: _Optional[Assignment] = None
    after: _Optional[Assignment] = None


class Solution(_Part):
    """Each resident is in one of `routes`, `self_deliveries`, `unserved` and `skipped`; if served, once a visit."""

    cost: Cost
    routes: list[Route]
    self_deliveries: list[SelfDelivery]
    unserved: list[Unserved]
    skipped: _Optional[list[Skipped]] = None
    """Those with a `skip_cost` who are not served. Only if a resident has one."""
    banks: list[BankLoad]
    dumps: _Optional[list[BankLoad]] = None
    """Only if the instance has dumps."""
    warnings: list[str] = []
    co2: _Optional[float] = None
    """Over the routes that report it."""
    changes: _Optional[list[Change]] = None
    """In a re-plan: each visit that is made otherwise than before."""
    move_cost: _Optional[float] = None
    """In a re-plan: the charge for residents taken off their vehicle. It is no part of `cost`."""
    lower_bound: _Optional[float] = None
    """No plan that serves as many residents costs less."""
    min_vehicles: _Optional[int] = None
    """No plan that serves as many residents uses fewer vehicles."""
    gap: _Optional[float] = None
    """(`cost.total` - `lower_bound`) / `cost.total`."""
    proven_optimal: bool = False
    stop_reason: _Optional[StopReason] = None
    """Why the search ended. Absent while it runs."""
    iterations: _Optional[int] = None
    metadata: _Optional[dict[str, Any]] = None
    """The instance's."""

    @property
    def fleet_size(self) -> int:
        """The vehicles that it needs: of each type at each bank, as many as on their busiest day."""
        daily: dict[str | None, Counter[tuple[str, str]]] = {}
        for route in self.routes:
            daily.setdefault(route.day, Counter())[route.bank, route.vehicle] += 1
        return reduce(or_, daily.values(), Counter()).total()

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: fewer unserved first, then cost, with a re-plan's charge for moves."""
        return len(self.unserved), self.cost.total + (self.move_cost or 0.0)

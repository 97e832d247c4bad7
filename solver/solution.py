"""The solution: a timed, costed and checked plan, in the user's own ids and units."""

from typing import Literal

from pydantic import BaseModel

from solver.model import Metadata

Reason = Literal[
    "over_vehicle_capacity",
    "over_bank_capacity",
    "no_bank_in_range",
    "unreachable",
    "time_window",
    "no_vehicle",
    "no_room",
]
StopReason = Literal["time_limit", "max_iterations", "cancelled", "nothing_to_decide", "proven_optimal", "converged"]


class Cost(BaseModel):
    total: float
    vehicles: float
    travel: float
    compensation: float
    banks: float


class Stop(BaseModel):
    type: Literal["pickup", "unload", "break"]
    resident: str | None = None
    arrival: float
    start: float
    end: float
    load: float
    metadata: Metadata = None


class Route(BaseModel):
    bank: str
    vehicle: str
    start: float
    end: float
    distance: float
    load: float
    stops: list[Stop]
    co2: float | None = None
    geometry: list[tuple[float, float]] | None = None
    """The roads driven, as (lon, lat) points; only with `metric: road`."""
    metadata: Metadata = None


class SelfDelivery(BaseModel):
    resident: str
    bank: str
    distance: float
    compensation: float
    metadata: Metadata = None


class Unserved(BaseModel):
    resident: str
    reason: Reason
    message: str
    metadata: Metadata = None


class BankLoad(BaseModel):
    id: str
    load: float
    metadata: Metadata = None


class Solution(BaseModel):
    cost: Cost
    routes: list[Route]
    self_deliveries: list[SelfDelivery]
    unserved: list[Unserved]
    banks: list[BankLoad]
    warnings: list[str] = []
    co2: float | None = None
    lower_bound: float | None = None
    min_vehicles: int | None = None
    gap: float | None = None
    proven_optimal: bool = False
    stop_reason: StopReason | None = None
    iterations: int | None = None
    metadata: Metadata = None

    @property
    def rank(self) -> tuple[int, float]:
        """Lower is better: fewer unserved first, then cost."""
        return len(self.unserved), self.cost.total

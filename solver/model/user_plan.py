"""A solution as a user hands it in, to be evaluated or revised: one of ours pasted whole, or only its decisions."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from solver import solution
from solver.model.fields import WHOLE, Id, Model, Number, Quantity, Time, refusal


class _Stated(Model):
    """Takes every field of its counterpart in a solution, and forgets those that are worked out again."""

    model_config = ConfigDict(json_schema_extra={"additionalProperties": True})
    counterpart: ClassVar[type[BaseModel]]
    _derived: ClassVar[frozenset[str]]

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        cls._derived = frozenset(cls.counterpart.model_fields.keys() - cls.model_fields.keys())

    @model_validator(mode="before")
    @classmethod
    def _forget_derived(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        derived = cls._derived
        return {key: value for key, value in data.items() if key not in derived}


class StatedStop(_Stated):
    counterpart = solution.Stop

    type: Literal["pickup", "unload", "break"] = "pickup"
    resident: Id | None = None
    """Required for a pickup."""
    site: Id | None = None
    """For an unload: the bank or dump. Default: the route's own bank."""
    arrival: Time | None = None
    """In re-planning, tells when the vehicle set off for this stop."""
    start: Time | None = None
    """Default: as early as possible."""

    @model_validator(mode="after")
    def _only_pickups_have_residents(self) -> Self:
        if (self.type == "pickup") != (self.resident is not None):
            raise refusal("invalid_stop", "a pickup needs a resident, and an unload or a break has none")
        if self.type != "unload" and self.site is not None:
            raise refusal("invalid_stop", 'only a stop of type "unload" has a site')
        return self


class StatedRoute(_Stated):
    counterpart = solution.Route

    bank: Id
    vehicle: Id
    day: Id | None = None
    """Required if the instance has several `days`."""
    start: Time | None = None
    """A route that states no time at all gets the times that make it shortest, and its driver's break."""
    end: Time | None = None
    stops: list[StatedStop]
    earlier_route: Annotated[int, Field(strict=True, ge=0), WHOLE] | None = None
    """When the instance has `replan`: the position of this vehicle's route in `replan.solution`."""
    made: Annotated[int, Field(strict=True, ge=0), WHOLE] | None = None
    """In re-planning: how many of its stops are made, whatever the clock says. Default: those before `now`."""

    @model_validator(mode="after")
    def _made_stops_exist(self) -> Self:
        if self.made is not None and self.made > len(self.stops):
            raise refusal("out_of_range", f"has made {self.made} stops, but lists only {len(self.stops)}")
        return self


class StatedDelivery(_Stated):
    counterpart = solution.SelfDelivery

    resident: Id
    bank: Id
    day: Id | None = None
    """Required if the instance has several `days`."""


class StatedUnserved(_Stated):
    counterpart = solution.Unserved

    resident: Id


class StatedSkipped(_Stated):
    counterpart = solution.Skipped

    resident: Id


class StatedCost(_Stated):
    counterpart = solution.Cost

    total: Number | None = None


class StatedSolution(_Stated):
    """A solution, pasted as it is or cut down to its decisions. Distances, loads and costs are worked out again."""

    counterpart = solution.Solution

    routes: list[StatedRoute] = Field(default_factory=list)
    self_deliveries: list[StatedDelivery] = Field(default_factory=list)
    unserved: list[StatedUnserved] | None = None
    """Default: everybody who is not named elsewhere."""
    skipped: list[StatedSkipped] | None = None
    """Default: everybody with a `skip_cost` who is not named elsewhere."""
    cost: StatedCost | None = None


class OutOfService(Model):
    """One vehicle on one day, named by its `route`, or by `vehicle` and `bank`."""

    route: Annotated[int, Field(strict=True, ge=0), WHOLE] | None = None
    """Its position in the earlier solution's `routes`, from 0."""
    vehicle: Id | None = None
    """One of this type that has no route, or else the only one that has."""
    bank: Id | None = None
    """May be left out if the type belongs to one bank."""
    day: Id | None = None
    """Default: the day of its route, or else the day that `now` is on."""


class ReplanTerms(Model):
    now: Time | None = None
    """The current time. Stops made or being driven to stay, and nothing new happens earlier. Default: 0."""
    day: Id | None = None
    """The day that `now` is on. Earlier days stay as they were. Default: the first."""
    locked: list[Id] = Field(default_factory=list)
    """Residents who keep their vehicle and their order on it, or their bank if they self-deliver."""
    out_of_service: list[OutOfService] = Field(default_factory=list)
    """Vehicles that take no more stops. One that is out unloads where it must, and goes back to its bank."""
    move_cost: Quantity = 0
    """Weighs against taking a resident off their vehicle. It is reported apart from `cost`."""
    keep_drop_offs: Annotated[bool, Field(strict=True)] = True
    """Whether the earlier solution's self-delivering residents have been told their bank, and so keep it."""
    released: list[Id] = Field(default_factory=list)
    """Residents who may be given other days, and who are exceptions to `keep_drop_offs`."""


class Replan(ReplanTerms):
    """Revise an earlier plan. The rest of the instance describes all days as they now stand."""

    solution: StatedSolution
    """The earlier plan. Its residents who are no longer in `residents` are cancelled."""

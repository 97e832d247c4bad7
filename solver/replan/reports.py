"""What drivers report from the street, and how a re-plan takes it as having happened."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver.model import Instance
from solver.model.fields import Id, Model, Quantity, Text, figure, refusal

MissReason = Literal["nobody_home", "no_waste", "wrong_waste", "blocked", "vehicle_full", "other"]
LONGEST_NOTE = 200
_STILL_WAITING = ("blocked", "vehicle_full", "other")
_Json = dict[str, Any]


class Outcome(Model):
    """How one visit went."""

    resident: Id
    day: Id | None = None
    """Needed for a resident who is picked up on several days."""
    status: Literal["collected", "missed"]
    amount: Quantity | None = None
    """What was collected. Default: as planned."""
    reason: MissReason | None = None
    """Required for a miss. After `blocked`, `vehicle_full` and `other`, a re-plan serves the resident again."""
    note: Annotated[Text, Field(max_length=LONGEST_NOTE)] | None = None

    @model_validator(mode="after")
    def _a_miss_has_a_reason(self) -> Self:
        if (self.status == "missed") != (self.reason is not None) or (self.reason and self.amount):
            raise refusal("invalid_report", "a missed stop has a reason and no amount, and a collected one no reason")
        return self

    @property
    def settled(self) -> bool:
        """Whether nobody need go there again."""
        return self.reason not in _STILL_WAITING


class Report(Outcome):
    """The latest word on one visit."""

    at: datetime
    """When the service received it."""
    job: str
    """The plan that was being driven."""
    route: int
    """The position in that plan's `routes`."""
    planned_amount: float
    planned_start: float


def take_as_happened(amended: _Json, earlier: Instance, reports: Sequence[Report]) -> list[str]:
    """Rewrites what `amend` made of `earlier`, and returns warnings.

    On a route with a report, the reported stops are made and no others. The rest go by the clock.
    """
    replan, first_day = amended["replan"], earlier.days[0] if earlier.days else None
    today = replan.get("day", first_day)
    known = {report.resident: report for report in reports if report.day == today}
    fixed_until = (earlier.replan.now or 0.0) if earlier.replan and (earlier.replan.day or first_day) == today else 0.0
    routes = replan["solution"]["routes"]
    # An amount holds for all of a resident's visits, so only that of a single visit can be replaced.
    elsewhen = {stop.get("resident") for route in routes if route.get("day") != today for stop in route["stops"]}
    residents = {resident["id"]: resident for resident in amended["residents"]}
    vehicles = {vehicle["id"]: vehicle for vehicle in amended.get("vehicles", ())}
    weighed = {
        key: (report.amount or 0.0) if report.settled else residents[key]["amount"] or report.planned_amount
        for key, report in known.items()
        if key in residents and key not in elsewhen
    }
    warnings: list[str] = []
    for route in routes:
        if route.get("day") == today and any(stop.get("resident") in known for stop in route["stops"]):
            _put_made_stops_first(route, known, fixed_until)
            warnings += _weigh(route, vehicles[route["vehicle"]], residents, weighed)
    return warnings


def as_planned(instance: _Json, reports: Sequence[Report]) -> _Json:
    """The same lists for another day: without the earlier plan, and with the amounts that reports had replaced."""
    if instance.pop("replan", None):
        planned = {report.resident: report.planned_amount for report in reports}
        for resident in instance["residents"]:
            resident["amount"] = planned.get(resident["id"], resident["amount"])
    return instance


def _put_made_stops_first(route: _Json, known: Mapping[str, Report], fixed_until: float) -> None:
    """Made stops keep their planned order. They keep their times too, up to the first stop that was passed over."""

    def is_made(stop: _Json) -> bool:
        report = known.get(stop.get("resident", ""))
        return report.settled if report else bool(stop["start"] < fixed_until)

    stops = route["stops"]
    reached = max((i + 1 for i, stop in enumerate(stops) if is_made(stop)), default=0)
    made: list[_Json] = []
    passed_over: list[_Json] = []
    loaded = False
    for stop in stops[:reached]:
        if {"pickup": is_made(stop), "unload": loaded, "break": True}[stop["type"]]:
            made.append({k: v for k, v in stop.items() if not (passed_over and k in ("arrival", "start"))})
            loaded = loaded if stop["type"] == "break" else stop["type"] == "pickup"
        else:
            passed_over.append(stop)
    route |= {"stops": made + passed_over + stops[reached:], "made": len(made)}


def _weigh(route: _Json, vehicle: _Json, residents: Mapping[str, _Json], weighed: Mapping[str, float]) -> Iterator[str]:
    """No plan may overfill a vehicle, so what it could not have held is left out: the vehicle counts as full."""
    trips: list[list[_Json]] = [[]]
    for i, stop in enumerate(route["stops"]):
        if resident := residents.get(stop.get("resident", "")):
            real = weighed.get(resident["id"], resident["amount"])
            resident["amount"] = min(resident["amount"], real) if i < route["made"] else real
            trips[-1] += [resident] if i < route["made"] else []
        elif stop["type"] == "unload":
            trips.append([])
    room_today = vehicle.get("max_amount", math.inf) - sum(each["amount"] for trip in trips for each in trip)
    for trip in trips:
        room = vehicle["capacity"] - sum(resident["amount"] for resident in trip)
        for resident in trip:
            real = weighed.get(resident["id"], resident["amount"])
            more = max(0.0, min(real - resident["amount"], room, room_today))
            resident["amount"], room, room_today = resident["amount"] + more, room - more, room_today - more
            if math.isclose(resident["amount"], real):
                resident["amount"] = real
            else:
                yield (
                    f"{resident['id']} was reported with {figure(real)}, which is more than the vehicle had room for. "
                    f"The plan counts {figure(resident['amount'])}, and the vehicle as full."
                )

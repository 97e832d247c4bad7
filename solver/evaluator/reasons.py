"""Tells each unserved resident's reason, in words that say what would help."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.evaluator.alone import Alone, DropOff, Pickup
from solver.evaluator.day import Day
from solver.evaluator.ways import Ints, Ways
from solver.model import Resident, Vehicle
from solver.model.fields import clock, figure
from solver.solution import Reason, Unserved

_Verdict = tuple[Reason, str]
_NO_ROOM: _Verdict = ("no_room", "could be served alone, but the plan has no room or time left for them")


class Reasons:
    """A reason does not depend on the plan, so each is worked out once."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._ways = Ways(day)
        self._known: dict[int, Unserved] = {}
        self._hopeless: dict[int, bool] = {}
        self._fleets: dict[tuple[str, ...], tuple[Vehicle, Vehicle]] = {}

    def explain(self, residents: Sequence[int]) -> list[Unserved]:
        if new := [i for i in residents if i not in self._known]:
            self._work_out(new)
        return [self._known[i] for i in residents]

    def hopeless(self, residents: Sequence[int]) -> bool:
        """Whether it is certain that no plan serves any of them, not even by way of other stops."""
        if any(unserved.reason == "no_room" for unserved in self.explain(residents)):
            return False
        if new := [i for i in residents if i not in self._hopeless]:
            reached = self._lenient.pickups(self._who(new, but="self_delivery"))
            self._hopeless.update(zip(new, (reached[new] < Pickup.NOTHING).tolist(), strict=True))
        return all(self._hopeless[i] for i in residents)

    @cached_property
    def _alone(self) -> Alone:
        return Alone(self._day, self._ways)

    @cached_property
    def _lenient(self) -> Alone:
        return Alone(self._day, self._ways, lenient=True)

    def _who(self, residents: list[int], but: str) -> Ints:
        return np.array([i for i in residents if self._day.residents[i].service != but], dtype=np.int64)

    def _work_out(self, residents: list[int]) -> None:
        pickups = self._alone.pickups(self._who(residents, but="self_delivery")).tolist()
        stuck = np.array([i for i in residents if pickups[i] != Pickup.NOTHING], dtype=np.int64)
        nearest = dict(
            zip(stuck.tolist(), self._ways.nearest(stuck, np.arange(len(self._day.banks))).tolist(), strict=True)
        )
        walkers = self._who(stuck.tolist(), but="pickup")
        drop_offs = dict(zip(walkers.tolist(), self._alone.drop_offs(walkers).tolist(), strict=True))
        for i in residents:
            resident = self._day.residents[i]
            reason, message = self._verdict(i, pickups[i], drop_offs.get(i), nearest[i]) if i in nearest else _NO_ROOM
            self._known[i] = Unserved(resident=resident.id, reason=reason, message=message, metadata=resident.metadata)

    def _verdict(self, index: int, pickup: int, drop_off: int | None, nearest: int) -> _Verdict:
        if drop_off is None:
            return self._no_pickup(index, pickup, nearest)
        if drop_off == DropOff.NOTHING:
            return _NO_ROOM
        staying = self._no_drop_off(index, drop_off, nearest)
        if self._day.residents[index].service == "self_delivery":
            return staying
        waiting = self._no_pickup(index, pickup, nearest)
        reason = staying[0] if pickup == Pickup.NO_VEHICLE else waiting[0]
        return reason, f"no pickup: {waiting[1]}; no drop-off: {staying[1]}"

    def _no_drop_off(self, index: int, obstacle: int, nearest: int) -> _Verdict:
        day = self._day
        if obstacle == DropOff.NO_WAY:
            return "unreachable", "there is no way to any bank"
        if obstacle == DropOff.BANKS_TOO_SMALL:
            return "over_bank_capacity", f"{figure(day.residents[index].amount)} is more than any bank in range holds"
        distance = figure(day.travel.distance(len(day.banks) + index, nearest))
        reach = figure(day.instance.self_delivery.max_distance or 0)
        return (
            "no_bank_in_range",
            f"the nearest bank, {day.banks[nearest].id}, is {distance} away; the range is {reach}",
        )

    def _no_pickup(self, index: int, obstacle: int, nearest: int) -> _Verdict:
        resident = self._day.residents[index]
        which = "allowed vehicle" if resident.allowed_vehicles else "vehicle"
        if obstacle == Pickup.NO_VEHICLE:
            return "no_vehicle", f"no {which} is available"
        if obstacle == Pickup.TOO_HEAVY:
            largest = figure(self._extremes(resident)[0].capacity)
            return "over_vehicle_capacity", f"{figure(resident.amount)} is more than the largest {which}'s {largest}"
        if obstacle == Pickup.BANKS_TOO_SMALL:
            return (
                "over_bank_capacity",
                f"{figure(resident.amount)} is more than any bank with a suitable vehicle holds",
            )
        if obstacle == Pickup.NO_WAY:
            return "unreachable", "there is no direct way from a bank with a suitable vehicle and back"
        return "time_window", f"no {which} can go there and back in time" + self._timing_hint(index, nearest)

    def _timing_hint(self, index: int, bank: int) -> str:
        """What goes wrong for the fastest vehicle from the nearest bank, if that is plain."""
        day, resident = self._day, self._day.residents[index]
        vehicle, place = self._extremes(resident)[1], len(day.banks) + index
        out = day.travel.drive(bank, place)[1] / vehicle.speed_factor
        trip = out + resident.service_time + day.travel.drive(place, bank)[1] / vehicle.speed_factor
        if trip == math.inf or vehicle.bank not in (None, day.banks[bank].id):
            return ""
        opens, closes = day.hours(bank, vehicle)
        arrival, who = max(opens, day.commitments.now) + out, f": {vehicle.id} of bank {day.banks[bank].id}"
        windows = resident.time_windows or [(0.0, math.inf)]
        if arrival > (last := max(end for _, end in windows)):
            return f"{who} arrives at {clock(arrival)} at the earliest, and the window closes at {clock(last)}"
        if vehicle.max_duration is not None and trip > vehicle.max_duration:
            return f"{who} needs {figure(trip)} minutes, over its max_duration of {figure(vehicle.max_duration)}"
        back = min(max(arrival, start) for start, end in windows if arrival <= end) + trip - out
        if back > closes:
            return f"{who} is back at {clock(back)} at the earliest, and must be by {clock(closes)}"
        return f"{who} cannot also fit in its driver's break" if vehicle.driver_break else ""

    def _extremes(self, resident: Resident) -> tuple[Vehicle, Vehicle]:
        """The largest and the fastest of the vehicles that may come."""
        allowed = tuple(resident.allowed_vehicles or ())
        if allowed not in self._fleets:
            vehicles = [self._day.vehicles[i] for i in self._alone.in_service]
            vehicles = [vehicle for vehicle in vehicles if not allowed or vehicle.id in allowed]
            self._fleets[allowed] = max(vehicles, key=lambda v: v.capacity), max(vehicles, key=lambda v: v.speed_factor)
        return self._fleets[allowed]

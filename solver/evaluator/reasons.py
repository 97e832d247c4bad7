"""Tells each unserved resident's reason, in words that say what would help."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.evaluator.alone import Alone, DropOff, Pickup
from solver.evaluator.context import ANY_TIME, Context
from solver.evaluator.loads import Excess, Load
from solver.evaluator.ways import Ints, Ways
from solver.model import Resident, Vehicle
from solver.model.fields import clock, figure
from solver.solution import Reason, Unserved

_Verdict = tuple[Reason, str]
_NO_ROOM: _Verdict = ("no_room", "could be served alone, but the plan has no room or time left for them")
_CUT_SHORT: _Verdict = ("no_room", "has had some visits, but the plan has no room or time left for the others")
_TOO_LATE: _Verdict = ("time_window", "each pattern of days that they may have includes a day that is over")


class _Fleet:
    """The extremes of the vehicles that may come, each with its banks."""

    def __init__(self, context: Context, based: list[tuple[Vehicle, frozenset[int]]]) -> None:
        vehicles, room = [vehicle for vehicle, _ in based], context.scales.room
        outlets = {site for vehicle, banks in based for bank in banks for site in context.outlets(bank, vehicle)}
        self.fastest = max(vehicles, key=lambda vehicle: vehicle.speed_factor)
        self.unloads_away = any(vehicle.unload_at for vehicle in vehicles)
        self.rooms = {room(vehicle) for vehicle in vehicles}
        self.room: Load = tuple(np.max(list(self.rooms), axis=0).tolist())
        self.outlet_room: Load = tuple(np.max([room(context.sites[site]) for site in outlets], axis=0).tolist())


class Reasons:
    """A reason does not depend on the plan, so each is worked out once."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._ways = Ways(context)
        self._known: dict[int, Unserved] = {}
        self._hopeless: dict[int, bool] = {}
        self._fleets: dict[tuple[int, tuple[str, ...]], _Fleet] = {}

    def explain(self, residents: Sequence[int]) -> list[Unserved]:
        if new := [i for i in residents if i not in self._known]:
            self._work_out(new)
        return [self._known[i] for i in residents]

    def hopeless(self, residents: Sequence[int]) -> bool:
        """Whether it is certain that no plan serves any of them, not even by way of other stops."""
        if any(unserved.reason == "no_room" for unserved in self.explain(residents)):
            return False
        if new := [i for i in residents if i not in self._hopeless]:
            reached, _ = self._lenient.pickups(self._who(new, but="self_delivery"))
            self._hopeless.update(zip(new, (reached[new] < Pickup.NOTHING).tolist(), strict=True))
        return all(self._hopeless[i] for i in residents)

    @cached_property
    def _alone(self) -> Alone:
        return Alone(self._context, self._ways)

    @cached_property
    def _lenient(self) -> Alone:
        return Alone(self._context, self._ways, lenient=True)

    def _who(self, residents: list[int], but: str) -> Ints:
        return np.array([i for i in residents if self._context.residents[i].service != but], dtype=np.int64)

    def _work_out(self, residents: list[int]) -> None:
        context = self._context
        pickups, days = (each.tolist() for each in self._alone.pickups(self._who(residents, but="self_delivery")))
        stuck = np.array([i for i in residents if pickups[i] != Pickup.NOTHING], dtype=np.int64)
        banks = self._ways.nearest(stuck, np.arange(len(context.banks)))
        nearest = dict(zip(stuck.tolist(), banks.tolist(), strict=True))
        walkers = self._who(stuck.tolist(), but="pickup")
        drop_offs = dict(zip(walkers.tolist(), self._alone.drop_offs(walkers).tolist(), strict=True))
        for i in residents:
            if context.revision and i in context.revision.begun:
                reason, message = _CUT_SHORT
            elif context.commitments.day and not context.open_patterns(i):
                reason, message = _TOO_LATE
            elif i in nearest:
                reason, message = self._verdict(i, pickups[i], days[i], drop_offs.get(i), nearest[i])
            else:
                reason, message = _NO_ROOM
            resident = context.residents[i]
            self._known[i] = Unserved(resident=resident.id, reason=reason, message=message, metadata=resident.metadata)

    def _verdict(self, index: int, pickup: int, day: int, drop_off: int | None, nearest: int) -> _Verdict:
        if drop_off is None:
            return self._no_pickup(index, pickup, day, nearest)
        if drop_off == DropOff.NOTHING:
            return _NO_ROOM
        staying = self._no_drop_off(index, drop_off, nearest)
        if self._context.residents[index].service == "self_delivery":
            return staying
        waiting = self._no_pickup(index, pickup, day, nearest)
        reason = staying[0] if pickup == Pickup.NO_VEHICLE else waiting[0]
        return reason, f"no pickup: {waiting[1]}; no drop-off: {staying[1]}"

    def _no_drop_off(self, index: int, obstacle: int, nearest: int) -> _Verdict:
        context = self._context
        resident, reach = context.residents[index], context.instance.self_delivery.max_distance
        if obstacle == DropOff.NO_WAY:
            return "unreachable", "there is no way to any bank"
        if obstacle == DropOff.BANKS_TOO_SMALL:
            excess = self._excess(resident, context.scales.room(context.banks[nearest]))
            if not excess or not resident.amounts:
                return "over_bank_capacity", f"{figure(resident.amount)} is more than any bank in range holds"
            return "over_bank_capacity", (
                f"no bank in range takes all their waste: the nearest, {context.banks[nearest].id}, "
                f"holds {excess.limit} and they have {excess.held}"
            )
        bank, distance = context.banks[nearest].id, figure(context.walk(index, nearest))
        return "no_bank_in_range", f"the nearest bank, {bank}, is {distance} away; the range is {figure(reach or 0)}"

    def _no_pickup(self, index: int, obstacle: int, day: int, nearest: int) -> _Verdict:
        """It names the day, unless all days that are to come have the same vehicles."""
        reason, message = self._obstacle(index, obstacle, day, nearest)
        return reason, self._context.dated(day, message) if self._days_differ else message

    @cached_property
    def _days_differ(self) -> bool:
        today, *later = self._alone.in_service[self._context.commitments.day :]
        return bool(self._context.commitments.now) or any(types != today for types in later)

    def _obstacle(self, index: int, obstacle: int, day: int, nearest: int) -> _Verdict:
        resident = self._context.residents[index]
        which = "allowed vehicle" if resident.allowed_vehicles else "vehicle"
        if obstacle == Pickup.NO_VEHICLE:
            return "no_vehicle", f"no {which} is available"
        fleet = self._fleet(resident, day)
        if obstacle == Pickup.TOO_HEAVY:
            return "over_vehicle_capacity", self._too_much_for_vehicles(resident, fleet, which)
        if obstacle == Pickup.SITES_TOO_SMALL:
            return "over_bank_capacity", self._too_much_for_sites(resident, fleet)
        if obstacle == Pickup.NO_WAY:
            if fleet.unloads_away:
                return "unreachable", "there is no direct way from a bank, on to a site that takes the load, and back"
            return "unreachable", "there is no direct way from a bank with a suitable vehicle and back"
        if obstacle == Pickup.TOO_FAR:
            return "unreachable", "the trip there and back is over the max_distance of each suitable vehicle"
        hint = self._timing_hint(index, fleet.fastest, day, nearest)
        if fleet.unloads_away:
            return "time_window", f"no {which} can go there, unload within a site's hours and be back in time{hint}"
        return "time_window", f"no {which} can go there and back in time{hint}"

    def _too_much_for_vehicles(self, resident: Resident, fleet: _Fleet, which: str) -> str:
        if excess := self._excess(resident, fleet.room):
            return f"{excess.held} is more than the largest {which}'s {excess.limit}"
        if any(not self._excess(resident, room) for room in fleet.rooms):
            return f"{figure(resident.amount)} is over the max_amount of each {which} that has room for it"
        return f"no one {which} has room for all their measures at once"

    def _too_much_for_sites(self, resident: Resident, fleet: _Fleet) -> str:
        if not fleet.unloads_away and not resident.amounts:
            return f"{figure(resident.amount)} is more than any bank with a suitable vehicle holds"
        if excess := self._excess(resident, fleet.outlet_room):
            return f"{excess.held} is more than any site holds at which a suitable vehicle may unload"
        return "no site at which a suitable vehicle may unload takes all their waste"

    def _excess(self, resident: Resident, room: Load) -> Excess | None:
        scales = self._context.scales
        return next(scales.excesses(scales.waste(resident), room), None)

    def _timing_hint(self, index: int, vehicle: Vehicle, day: int, bank: int) -> str:
        """What goes wrong for the fastest vehicle from the nearest bank, if that is plain."""
        context, resident = self._context, self._context.residents[index]
        place = len(context.banks) + index
        out = context.drive(vehicle, bank, place)[1]
        trip = out + resident.service_time + context.drive(vehicle, place, bank)[1]
        if trip == math.inf or vehicle.bank not in (None, context.banks[bank].id):
            return ""
        opens, closes = context.hours(bank, vehicle)
        arrival, who = max(opens, context.now(day)) + out, f": {vehicle.id} of bank {context.banks[bank].id}"
        windows, pause = resident.time_windows or [ANY_TIME], vehicle.driver_break
        if arrival > (last := max(end for _, end in windows)):
            return f"{who} arrives at {clock(arrival)} at the earliest, and the window closes at {clock(last)}"
        if bank not in context.outlets(bank, vehicle):
            return ""
        if vehicle.max_duration is not None and trip > vehicle.max_duration:
            return f"{who} needs {figure(trip)} minutes, over its max_duration of {figure(vehicle.max_duration)}"
        back = min(max(arrival, start) for start, end in windows if arrival <= end) + trip - out
        if back > closes:
            return f"{who} is back at {clock(back)} at the earliest, and must be by {clock(closes)}"
        if pause and pause.max_work is not None and trip > pause.max_work:
            return f"{who} needs {figure(trip)} minutes, and no break keeps its work within max_work"
        return f"{who} cannot also fit in its driver's break" if pause else ""

    def _fleet(self, resident: Resident, day: int) -> _Fleet:
        key = day, tuple(resident.allowed_vehicles or ())
        if key not in self._fleets:
            vehicles, types = self._context.vehicles, self._alone.in_service[day]
            allowed = [(vehicles[i], banks) for i, banks in types.items() if not key[1] or vehicles[i].id in key[1]]
            self._fleets[key] = _Fleet(self._context, allowed)
        return self._fleets[key]

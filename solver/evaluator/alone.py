"""How far each resident gets towards being served, if nobody else had to be."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np

from solver.evaluator.context import ANY_TIME, Context
from solver.evaluator.loads import Load
from solver.evaluator.records import SLACK
from solver.evaluator.round_trip import Flags, Leg, Pause, in_time
from solver.evaluator.ways import Floats, Ints, Ways, blocks
from solver.model import Pattern, Profile, Vehicle, Window

_NO_UNLOAD = Leg(0.0, *ANY_TIME, 0.0)


class Pickup(IntEnum):
    """What stops a pickup. Each is met only by those who get past the ones before."""

    NO_VEHICLE = 0
    TOO_HEAVY = 1
    SITES_TOO_SMALL = 2
    NO_WAY = 3
    TOO_FAR = 4
    NO_TIME = 5
    NOTHING = 6


class DropOff(IntEnum):
    """What stops a drop-off."""

    NO_WAY = 0
    OUT_OF_RANGE = 1
    BANKS_TOO_SMALL = 2
    NOTHING = 3


@dataclass(frozen=True)
class _Kind:
    """What tells vehicles apart, as far as a lone pickup goes."""

    example: Vehicle = field(compare=False)
    name: str | None
    """Only if some resident asks for it."""
    room: Load
    outlet: int | None
    """The site that it unloads at, if not just its own bank."""
    profile: Profile
    speed_factor: float
    max_distance: float
    max_duration: float
    shift: Window
    pause: Pause | None


_Fleet = tuple[tuple[_Kind, frozenset[int]], ...]
"""Kinds with the banks that have them, the largest vehicles first."""


class Alone:
    """Tries trips from a bank to one resident, on to a site that takes the load, and back.

    If `lenient`, it judges by what even a trip by way of other stops could not beat: no break, no current time, no
    drive to a dump, and with a matrix the quickest legs from and to anywhere. Whoever fails then is in no plan at all.
    """

    def __init__(self, context: Context, ways: Ways, lenient: bool = False) -> None:
        self._context, self._ways, self._lenient = context, ways, lenient
        residents, scales = context.residents, context.scales
        self._waste = np.array([scales.waste(resident) for resident in residents]).reshape(-1, len(scales.empty))
        self._stay = np.array([resident.service_time for resident in residents])
        windows = [resident.time_windows or [ANY_TIME] for resident in residents]
        self._window_count = np.array([len(own) for own in windows])
        self._first_window = self._window_count.cumsum() - self._window_count
        self._opens, self._closes = (
            np.array([time for own in windows for span in own for time in span]).reshape(-1, 2).T
        )
        self._room = np.array([scales.room(site) for site in context.sites])
        self._hours = np.array([site.hours or ANY_TIME for site in context.sites])
        self._restricted = np.array([bool(resident.allowed_vehicles) for resident in residents])
        self._asked_by = defaultdict(list)
        for i in np.flatnonzero(self._restricted).tolist():
            for name in residents[i].allowed_vehicles or ():
                self._asked_by[name].append(i)

    def drop_offs(self, residents: Ints) -> Ints:
        """Each resident's `DropOff`."""
        reach = self._context.instance.self_delivery.max_distance
        reach = np.finfo(float).max if reach is None else reach + 1e-9
        banks = np.arange(len(self._context.banks))
        nearest = self._ways.nearest(residents, banks)
        distance = self._ways.distance(residents, nearest)
        fits = self._fits(residents, self._room[nearest])
        doubtful = np.flatnonzero((distance <= reach) & ~fits & self._fits(residents, self._room[banks].max(axis=0)))
        for block in blocks(doubtful, len(banks)):
            rows = residents[block, None]
            fits[block] = ((self._ways.distance(rows, banks) <= reach) & self._fits(rows, self._room[banks])).any(
                axis=1
            )
        stops = [np.isinf(distance), distance > reach, ~fits]
        return np.select(stops, list(DropOff)[:-1], DropOff.NOTHING)

    def daily(self, residents: Ints) -> Ints:
        """For those asked about, by day and then resident: the `Pickup` of the vehicle that gets furthest."""
        tried = {fleet: self._furthest(fleet, residents) for fleet in dict.fromkeys(self._fleets)}
        return np.array([tried[fleet] for fleet in self._fleets])

    def pickups(self, residents: Ints) -> tuple[Ints, Ints]:
        """For those asked about, by resident: the `Pickup` on the worst day of their best pattern, and that day."""
        reached, worst = np.zeros((2, len(self._waste)), dtype=np.int64)
        daily = self.daily(residents)
        if len(daily) == 1:
            return daily[0], worst
        groups: dict[tuple[Pattern, ...], list[int]] = defaultdict(list)
        for i in residents.tolist():
            groups[self._context.open_patterns(i)].append(i)
        for patterns, members in groups.items():
            group = np.array(members)
            for pattern in reversed(patterns):
                on_days = daily[np.ix_(np.array(pattern), group)]
                better = on_days.min(axis=0) >= reached[group]
                reached[group[better]] = on_days.min(axis=0)[better]
                worst[group[better]] = np.array(pattern)[on_days.argmin(axis=0)[better]]
        return reached, worst

    @cached_property
    def in_service(self) -> list[dict[int, frozenset[int]]]:
        """For each day: the banks at which each type has a vehicle that can take stops, for the types that have one."""
        context = self._context
        everywhere = frozenset(range(len(context.banks)))
        based = [
            {
                i: everywhere if vehicle.bank is None else frozenset([context.bank_index[vehicle.bank]])
                for i, vehicle in enumerate(context.vehicles)
                if vehicle.count and vehicle.max_stops != 0 and context.works(vehicle, day)
            }
            for day in range(len(context.days))
        ]
        withdrawn = Counter((tour.day, tour.vehicle, tour.bank) for tour in context.commitments.tours if tour.closed)
        for (day, i, bank), count in withdrawn.items():
            if count >= context.vehicles[i].count and i in based[day]:
                based[day][i] -= {bank}
        return [{i: banks for i, banks in types.items() if banks} for types in based]

    @cached_property
    def _fleets(self) -> list[_Fleet]:
        """One for each day."""
        fleets = []
        for day, types in enumerate(self.in_service):
            kinds: dict[_Kind, frozenset[int]] = defaultdict(frozenset)
            for i, banks in types.items() if self._context.now(day) < math.inf else ():
                vehicle = self._context.vehicles[i]
                for outlet in [self._context.site_index[key] for key in vehicle.unload_at or ()] or (None,):
                    kinds[self._kind(vehicle, outlet, day)] |= banks
            fleets.append(tuple(sorted(kinds.items(), key=lambda entry: -entry[0].room[0])))
        return fleets

    def _kind(self, vehicle: Vehicle, outlet: int | None, day: int) -> _Kind:
        pause, now = (None, 0.0) if self._lenient else (vehicle.driver_break, self._context.now(day))
        (capacity, *others), (begins, ends) = self._context.scales.room(vehicle), vehicle.shift or ANY_TIME
        return _Kind(
            example=vehicle,
            name=vehicle.id if vehicle.id in self._asked_by else None,
            room=(min(capacity, _limit(vehicle.max_amount)), *others),
            outlet=outlet,
            profile=vehicle.profile,
            speed_factor=vehicle.speed_factor,
            max_distance=_limit(vehicle.max_distance) if self._ways.symmetric or not self._lenient else math.inf,
            max_duration=_limit(vehicle.max_duration),
            shift=(max(begins, now), ends),
            pause=Pause(*pause.window, pause.duration, _limit(pause.max_work)) if pause else None,
        )

    def _fits(self, residents: Ints, room: Floats) -> Flags:
        return np.asarray((self._waste[residents] <= room + SLACK).all(axis=-1))

    def _furthest(self, fleet: _Fleet, residents: Ints) -> Ints:
        reached = np.full(len(self._waste), int(Pickup.NO_VEHICLE))
        for kind, banks in fleet:
            unsettled = (reached[residents] < Pickup.TOO_HEAVY) | (self._waste[residents, 0] <= kind.room[0] + SLACK)
            residents = residents[unsettled & (reached[residents] < Pickup.NOTHING)]
            if not len(residents):
                break
            asking = np.isin(residents, self._asked_by[kind.name]) if kind.name else False
            welcome = residents[~self._restricted[residents] | asking]
            reached[welcome] = np.maximum(reached[welcome], self._try(kind, np.array(sorted(banks)), welcome))
        return reached

    def _try(self, kind: _Kind, banks: Ints, residents: Ints) -> Ints:
        room = self._room[banks if kind.outlet is None else np.full_like(banks, kind.outlet)]
        stops = [~self._fits(residents, np.array(kind.room)), ~self._fits(residents, room.max(axis=0))]
        reached = np.select(stops, [Pickup.TOO_HEAVY, Pickup.SITES_TOO_SMALL], Pickup.NOTHING)
        doubtful = np.flatnonzero(reached == Pickup.NOTHING)
        if self._ways.symmetric and len(doubtful):
            reached[doubtful], settled = self._try_nearest(kind, banks, residents[doubtful])
            doubtful = doubtful[~settled]
        for block in blocks(doubtful, len(banks)):
            rows = residents[block, None]
            trips = self._trips(kind, rows, banks, self._hours[banks])
            reached[block] = np.where(self._fits(rows, room), trips, Pickup.SITES_TOO_SMALL).max(axis=1)
        return reached

    def _try_nearest(self, kind: _Kind, banks: Ints, residents: Ints) -> tuple[Ints, Flags]:
        """The nearest bank's `Pickup` if it had the longest hours of any, and for whom that is the last word."""
        nearest = self._ways.nearest(residents, banks)
        longest = np.array([self._hours[banks, 0].min(), self._hours[banks, 1].max()])
        at_best = self._trips(kind, residents, nearest, longest)
        served = self._trips(kind, residents, nearest, self._hours[nearest]) == Pickup.NOTHING
        if kind.outlet is not None:
            return at_best, served
        return at_best, (served & self._fits(residents, self._room[nearest])) | (at_best < Pickup.NOTHING)

    def _trips(self, kind: _Kind, residents: Ints, banks: Ints, hours: Floats) -> Ints:
        """The `Pickup` of each pair that `residents` and `banks` broadcast to, as far as ways and times go."""
        out, unload, home = self._legs(kind, residents, banks)
        linked = np.isfinite(out + unload.drive + home)
        out, onward, home = (np.where(linked, minutes, 0) for minutes in (out, unload.drive, home))
        earliest, latest = np.maximum(hours[..., 0], kind.shift[0]), np.minimum(hours[..., 1], kind.shift[1])
        possible = np.zeros(linked.shape, dtype=np.bool_)
        for k in range(self._window_count[residents].max(initial=0)):
            window = self._first_window[residents] + np.minimum(k, self._window_count[residents] - 1)
            pickup = Leg(out, self._opens[window], self._closes[window], self._stay[residents])
            legs = pickup, unload._replace(drive=onward), Leg(home, 0.0, latest, 0.0)
            possible = possible | in_time(earliest, legs, kind.max_duration, kind.pause)
        near = kind.max_distance == math.inf or self._distance(kind, residents, banks) <= kind.max_distance + SLACK
        return np.select([~linked, ~(linked & near), ~possible], list(Pickup)[Pickup.NO_WAY : -1], Pickup.NOTHING)

    def _legs(self, kind: _Kind, residents: Ints, banks: Ints) -> tuple[Floats, Leg, Floats]:
        """Minutes out, the unload, and minutes home. A vehicle that brings its load home has an empty unload."""
        if self._lenient and not self._ways.symmetric:
            out, back = (leg[:, None] for leg in self._ways.quickest_legs(residents[:, 0]))
        else:
            out, back = self._ways.minutes(residents, banks, kind.profile)
        out, back = out / kind.speed_factor, back / kind.speed_factor
        if kind.outlet is None or self._lenient:
            return out, _NO_UNLOAD, back
        away, site = banks != kind.outlet, self._context.sites[kind.outlet]
        onward = self._ways.minutes(residents, np.array(kind.outlet), kind.profile)[1] / kind.speed_factor
        pairs = zip(Leg(onward, *(site.hours or ANY_TIME), site.unload_time), _NO_UNLOAD, strict=True)
        unload = Leg(*(np.where(away, there, at_home) for there, at_home in pairs))
        return out, unload, np.where(away, self._ways_home(kind, kind.outlet)[banks, 1], back)

    def _distance(self, kind: _Kind, residents: Ints, banks: Ints) -> Floats:
        out, back = self._ways.lengths(residents, banks, kind.profile)
        if kind.outlet is None or self._lenient:
            return out + back
        onward = self._ways.lengths(residents, np.array(kind.outlet), kind.profile)[1]
        return np.asarray(out + onward + self._ways_home(kind, kind.outlet)[banks, 0])

    def _ways_home(self, kind: _Kind, site: int) -> Floats:
        """For each bank, the distance and the minutes from the site."""
        context, place = self._context, self._context.site_place(site)
        return np.array([context.drive(kind.example, place, bank) for bank in range(len(context.banks))])


def _limit(value: float | None) -> float:
    return math.inf if value is None else value

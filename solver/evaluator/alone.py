"""How far each resident gets towards being served, if nobody else had to be."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.evaluator.day import ANY_TIME, Day
from solver.evaluator.records import SLACK
from solver.evaluator.ways import Floats, Ints, Ways, blocks
from solver.model import Window

_Flags = NDArray[np.bool_]


class Pickup(IntEnum):
    """What stops a pickup. Each is met only by those who get past the ones before."""

    NO_VEHICLE = 0
    TOO_HEAVY = 1
    BANKS_TOO_SMALL = 2
    NO_WAY = 3
    NO_TIME = 4
    NOTHING = 5


class DropOff(IntEnum):
    """What stops a drop-off."""

    NO_WAY = 0
    OUT_OF_RANGE = 1
    BANKS_TOO_SMALL = 2
    NOTHING = 3


@dataclass(frozen=True)
class _Kind:
    """What tells vehicles apart, as far as a lone pickup goes."""

    name: str | None
    """Only if some resident asks for it."""
    capacity: float
    speed_factor: float
    max_duration: float
    shift: Window
    pause: tuple[float, float, float] | None


class Alone:
    """Tries trips from a bank to one resident and back.

    If `lenient`, it judges by what even a trip by way of other stops could not beat: no break, no current time, and
    with a matrix the quickest legs from and to anywhere. Whoever fails then is in no plan at all.
    """

    def __init__(self, day: Day, ways: Ways, lenient: bool = False) -> None:
        self._day, self._ways, self._lenient = day, ways, lenient
        self._amount = np.array([resident.amount for resident in day.residents])
        self._stay = np.array([resident.service_time for resident in day.residents])
        windows = [resident.time_windows or [ANY_TIME] for resident in day.residents]
        self._window_count = np.array([len(own) for own in windows])
        self._first_window = self._window_count.cumsum() - self._window_count
        self._opens, self._closes = (
            np.array([time for own in windows for span in own for time in span]).reshape(-1, 2).T
        )
        self._room = np.array([math.inf if bank.capacity is None else bank.capacity + SLACK for bank in day.banks])
        self._hours = np.array([bank.hours or ANY_TIME for bank in day.banks])
        self._restricted = np.array([bool(resident.allowed_vehicles) for resident in day.residents])
        self._asked_by = defaultdict(list)
        for i in np.flatnonzero(self._restricted).tolist():
            for name in day.residents[i].allowed_vehicles or ():
                self._asked_by[name].append(i)

    def drop_offs(self, residents: Ints) -> Ints:
        """Each resident's `DropOff`."""
        reach = self._day.instance.self_delivery.max_distance
        reach = np.finfo(float).max if reach is None else reach + 1e-9
        banks = np.arange(len(self._room))
        nearest = self._ways.nearest(residents, banks)
        distance = self._ways.distance(residents, nearest)
        fits = self._amount[residents] <= self._room[nearest]
        doubtful = np.flatnonzero((distance <= reach) & ~fits & (self._amount[residents] <= self._room.max()))
        for block in blocks(doubtful, len(banks)):
            rows = residents[block, None]
            fits[block] = ((self._ways.distance(rows, banks) <= reach) & (self._amount[rows] <= self._room)).any(axis=1)
        stops = [np.isinf(distance), distance > reach, ~fits]
        return np.select(stops, list(DropOff)[:-1], DropOff.NOTHING)

    def pickups(self, residents: Ints) -> Ints:
        """A `Pickup` for every resident, which for those asked about is that of the vehicle that gets furthest."""
        reached = np.full(len(self._amount), int(Pickup.NO_VEHICLE))
        for kind, banks in self._kinds.items():
            unsettled = (reached[residents] < Pickup.TOO_HEAVY) | (self._amount[residents] <= kind.capacity + SLACK)
            residents = residents[unsettled & (reached[residents] < Pickup.NOTHING)]
            if not len(residents):
                break
            asking = np.isin(residents, self._asked_by[kind.name]) if kind.name else False
            welcome = residents[~self._restricted[residents] | asking]
            reached[welcome] = np.maximum(reached[welcome], self._try(kind, banks, welcome))
        return reached

    @cached_property
    def in_service(self) -> dict[int, frozenset[int]]:
        """The banks at which each type has a vehicle that can take stops, for the types that have one."""
        day = self._day
        everywhere = frozenset(range(len(day.banks)))
        based = {
            i: everywhere if vehicle.bank is None else frozenset([day.bank_index[vehicle.bank]])
            for i, vehicle in enumerate(day.vehicles)
            if vehicle.count
        }
        withdrawn = Counter((tour.vehicle, tour.bank) for tour in day.commitments.tours if tour.closed)
        for (i, bank), count in withdrawn.items():
            if count >= day.vehicles[i].count:
                based[i] -= {bank}
        return {i: banks for i, banks in based.items() if banks}

    @cached_property
    def _kinds(self) -> dict[_Kind, Ints]:
        """With the banks that have them, the largest vehicles first."""
        kinds: dict[_Kind, set[int]] = defaultdict(set)
        for i, banks in self.in_service.items():
            vehicle = self._day.vehicles[i]
            pause = None if self._lenient else vehicle.driver_break
            kind = _Kind(
                name=vehicle.id if vehicle.id in self._asked_by else None,
                capacity=vehicle.capacity,
                speed_factor=vehicle.speed_factor,
                max_duration=math.inf if vehicle.max_duration is None else vehicle.max_duration,
                shift=vehicle.shift or ANY_TIME,
                pause=(*pause.window, pause.duration) if pause else None,
            )
            kinds[kind] |= banks
        return {kind: np.array(sorted(kinds[kind])) for kind in sorted(kinds, key=lambda kind: -kind.capacity)}

    def _try(self, kind: _Kind, banks: Ints, residents: Ints) -> Ints:
        amount = self._amount[residents]
        stops = [amount > kind.capacity + SLACK, amount > self._room[banks].max()]
        reached = np.select(stops, [Pickup.TOO_HEAVY, Pickup.BANKS_TOO_SMALL], Pickup.NO_TIME)
        doubtful = np.flatnonzero(reached == Pickup.NO_TIME)
        if self._ways.symmetric:
            served, hopeless = self._try_nearest(kind, banks, residents[doubtful])
            reached[doubtful[served]] = Pickup.NOTHING
            doubtful = doubtful[~served & ~hopeless]
        for block in blocks(doubtful, len(banks)):
            reached[block] = self._try_all(kind, banks, residents[block])
        return reached

    def _try_nearest(self, kind: _Kind, banks: Ints, residents: Ints) -> tuple[_Flags, _Flags]:
        """Who can be served from the nearest bank, and who could not even if it had the longest hours of any."""
        nearest = self._ways.nearest(residents, banks)
        legs = self._ways.minutes(residents, nearest)
        served = self._in_time(kind, residents, legs, self._hours[nearest]) & (
            self._amount[residents] <= self._room[nearest]
        )
        longest = np.array([self._hours[banks, 0].min(), self._hours[banks, 1].max()])
        return served, ~self._in_time(kind, residents, legs, longest)

    def _try_all(self, kind: _Kind, banks: Ints, residents: Ints) -> Ints:
        rows = residents[:, None]
        if self._lenient and not self._ways.symmetric:
            out, back = (leg[:, None] for leg in self._ways.quickest_legs(residents))
        else:
            out, back = self._ways.minutes(rows, banks)
        linked = (self._amount[rows] <= self._room[banks]) & np.isfinite(out + back)
        legs = np.where(linked, out, 0), np.where(linked, back, 0)
        in_time = linked & self._in_time(kind, rows, legs, self._hours[banks])
        return np.select([in_time.any(axis=1), linked.any(axis=1)], [Pickup.NOTHING, Pickup.NO_TIME], Pickup.NO_WAY)

    def _in_time(self, kind: _Kind, residents: Ints, legs: tuple[Floats, Floats], hours: Floats) -> _Flags:
        now = 0.0 if self._lenient else self._day.commitments.now
        earliest, latest = np.maximum(hours[..., 0], max(kind.shift[0], now)), np.minimum(hours[..., 1], kind.shift[1])
        out, back, stay = legs[0] / kind.speed_factor, legs[1] / kind.speed_factor, self._stay[residents]
        possible = np.zeros(out.shape, dtype=np.bool_)
        for k in range(self._window_count[residents].max(initial=0)):
            window = self._first_window[residents] + np.minimum(k, self._window_count[residents] - 1)
            first = np.maximum(self._opens[window], earliest + out)
            last = np.minimum(self._closes[window], latest - back - stay) + SLACK
            fits = first <= last
            if kind.pause:
                opens, closes, duration = kind.pause
                exempt = (last - out >= opens) | (first + stay + back <= closes + SLACK)
                start = np.clip(opens - stay, first, np.maximum(first, last))
                rest = np.maximum(start + stay, opens)
                due_back = np.minimum(latest, start - out + kind.max_duration)
                fits &= exempt | ((rest <= closes + SLACK) & (rest + duration + back <= due_back + SLACK))
            possible |= fits
        return np.asarray(possible & (out + stay + back <= kind.max_duration + SLACK))

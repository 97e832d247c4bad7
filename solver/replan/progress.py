"""How far a vehicle has got along its earlier route, going by that route's own times."""

import math
from collections.abc import Iterable, Set
from dataclasses import replace

from solver.errors import Fault, InputError
from solver.evaluator.context import Context
from solver.evaluator.records import BREAK, Call, Past, exceeds
from solver.evaluator.schedule import service_start
from solver.evaluator.timing import tidy
from solver.model.fields import clock
from solver.model.user_plan import StatedRoute, StatedStop
from solver.problem.plan import UNLOAD, EarlierTour, Underway, site_of
from solver.replan.references import stop_code


class Progress:
    """Follows one route up to the context's `now`. Raises `InputError` if it cannot tell what has happened."""

    def __init__(self, context: Context, route: StatedRoute, path: str) -> None:
        self._context, self._route, self._path = context, route, path
        self._bank, self._vehicle = context.bank_index[route.bank], context.vehicle_index[route.vehicle]
        self._day, self._spec = context.day_index[route.day], context.vehicles[self._vehicle]
        self._outlets, self._now = context.outlets(self._bank, self._spec), context.now(self._day)
        self._start = self._time(route.start, "start") if route.made or (self._now and route.made is None) else 0.0
        self._place, self._free, self._driven = self._bank, self._start, 0.0
        self._calls: list[Call] = []
        self._passed = 0
        """How many of the route's stops are behind it."""
        while self._passed < len(route.stops) and self._next_is_made():
            self._make_next()

    def commit_to_next(self, full: Set[int]) -> bool:
        """Counts the stop that the vehicle is driving to or waiting at as made, unless it is at a `full` site."""
        stop = self._code(self._ahead[0]) if self._now and self._ahead and self._route.made is None else None
        if stop is None or stop == BREAK or site_of(stop, self._bank) in full:
            return False
        target = self._context.terms(stop, self._bank, self._spec, self._place)[0]
        if not self._has_left_for(target, self._ahead[0].arrival):
            return False
        self._make_next()
        return True

    def make(self, calls: Iterable[Call]) -> None:
        """Counts these as made."""
        for call in calls:
            target, _, stay = self._context.terms(call.stop, self._bank, self._spec, self._place)
            self._driven += self._leg(target)[0]
            self._place, self._free = target, call.start + stay
            self._calls.append(call)

    @property
    def next_unload(self) -> int:
        """The one that was planned for what is on board."""
        ahead = (self._code(stop) for stop in self._ahead if stop.type == "unload")
        return next(ahead, None) or UNLOAD

    def tour(self, closed: bool) -> tuple[EarlierTour, Past]:
        underway = self._underway() if self._calls else None
        closed = closed or (underway is not None and underway.trips_left <= 0)
        ahead = [] if closed else [self._code(stop) for stop in self._ahead]
        wanted = [stop for stop in ahead if stop is not None and self._may_make(stop)]
        rest = tidy(wanted, self._context.is_resident(self._place))
        made = tuple(call.stop for call in self._calls if call.stop != BREAK)
        tour = EarlierTour(self._bank, self._vehicle, made, rest, underway, closed, self._day)
        if underway is None or self._ahead or not self._has_left_for(self._bank, self._route.end):
            return tour, Past(tuple(self._calls))
        return self._heading_home(tour, underway)

    @property
    def _ahead(self) -> list[StatedStop]:
        return self._route.stops[self._passed :]

    def _code(self, stop: StatedStop) -> int | None:
        return stop_code(self._context, stop, self._bank)

    def _may_make(self, stop: int) -> bool:
        if stop < 0:
            return site_of(stop, self._bank) in self._outlets
        resident, day = self._context.residents[stop], self._context.days[self._day]
        return (
            resident.service != "self_delivery"
            and self._spec.id in (resident.allowed_vehicles or [self._spec.id])
            and (not resident.day_patterns or any(day in pattern for pattern in resident.day_patterns))
        )

    def _time(self, time: float | None, field: str) -> float:
        if time is None:
            message = "is needed to tell what has happened by replan.now; POST /v1/evaluate gives a plan its times"
            raise InputError([Fault(f"{self._path}.{field}", "missing", message)])
        return time

    def _next_is_made(self) -> bool:
        if self._route.made is not None:
            return self._passed < self._route.made
        start, field = self._route.stops[self._passed].start, f"stops[{self._passed}].start"
        return bool(self._now) and exceeds(self._now, self._time(start, field))

    def _make_next(self) -> None:
        stated = self._route.stops[self._passed]
        if (stop := self._code(stated)) is None:
            raise InputError([self._gone(stated)])
        if (start := stated.start) is None and self._route.made is not None:
            target, windows, _ = self._context.terms(stop, self._bank, self._spec, self._place)
            arrival = self._free + self._leg(target)[1]
            start = service_start(arrival, windows) or arrival
        self.make([Call(stop, self._time(start, f"stops[{self._passed}].start"), stated.arrival)])
        self._passed += 1

    def _gone(self, stop: StatedStop) -> Fault:
        path, when = f"{self._path}.stops[{self._passed}]", clock(self._free if stop.start is None else stop.start)
        if stop.resident is None:
            message = f'a load was taken to "{stop.site}" at {when}, so the instance must still have that site'
            return Fault(f"{path}.site", "already_made", message)
        if len(self._context.days) > 1:
            message = (
                f'"{stop.resident}" was visited on {self._route.day} at {when} and cannot be cancelled; '
                "to call off their other visits, give them one pattern of the days that they have had"
            )
        else:
            message = (
                f'"{stop.resident}" was visited at {when} and cannot be cancelled; '
                "if nothing was collected, keep them with an amount of 0"
            )
        return Fault(f"{path}.resident", "already_made", message)

    def _leg(self, target: int) -> tuple[float, float]:
        distance, minutes = self._context.drive(self._spec, self._place, target)
        return (distance, minutes) if distance < math.inf else (0.0, 0.0)

    def _has_left_for(self, target: int, arrival: float | None) -> bool:
        return exceeds(self._now, max(self._free, (arrival or 0.0) - self._leg(target)[1]))

    def _ready(self, free: float) -> float:
        return max(free, self._now) if self._now < math.inf else free

    def _underway(self) -> Underway:
        on_board = collected = 0.0
        trips_left, break_end, pause = self._spec.max_trips, None, self._spec.driver_break
        for stop, start, _ in self._calls:
            if stop >= 0:
                amount = self._context.residents[stop].amount
                on_board, collected = on_board + amount, collected + amount
            elif stop == BREAK:
                break_end = start + (pause.duration if pause else 0.0)
            else:
                on_board, trips_left = 0.0, trips_left - 1
        start, ready, rested = self._start, self._ready(self._free), break_end is not None
        return Underway(start, self._place, ready, on_board, collected, trips_left, rested, self._driven, break_end)

    def _heading_home(self, tour: EarlierTour, underway: Underway) -> tuple[EarlierTour, Past]:
        """Its return becomes an unload if it is loaded and can go out again. Otherwise its day is over."""
        distance, minutes = self._leg(self._bank)
        end = max(self._route.end or 0.0, self._free + minutes)
        past = Past(tuple(self._calls), end)
        home = again = replace(underway, place=self._bank, ready=self._ready(end), driven=self._driven + distance)
        made, unload = tour.made, None
        if loaded := self._context.is_resident(self._place):
            ready = self._ready(end + self._context.banks[self._bank].unload_time)
            again = replace(home, ready=ready, on_board=0.0, trips_left=home.trips_left - 1)
            made, unload = (*made, UNLOAD), Call(UNLOAD, end)
        if tour.closed or not (loaded or self._place == self._bank) or not self._can_go_out(again):
            return replace(tour, underway=home, closed=True), past
        return replace(tour, made=made, underway=again), replace(past, unload=unload)

    def _can_go_out(self, underway: Underway) -> bool:
        spec, pause = self._spec, self._spec.driver_break
        latest = self._context.hours(self._bank, spec)[1]
        if spec.max_duration is not None:
            latest = min(latest, underway.start + spec.max_duration)
        if pause and not underway.had_break and underway.start < pause.window[0]:
            latest = min(latest, pause.window[1])
        if pause and pause.max_work is not None:
            latest = min(latest, (underway.break_end or underway.start) + pause.max_work)
        return underway.trips_left > 0 and underway.ready <= latest

"""How far a vehicle has got along its earlier route, going by that route's own times."""

import math
from dataclasses import replace

from solver.errors import Fault, InputError
from solver.evaluator.day import Day
from solver.evaluator.records import BREAK, Call, Past, exceeds
from solver.evaluator.timing import tidy
from solver.model.fields import clock
from solver.model.user_plan import StatedRoute, StatedStop
from solver.problem.plan import UNLOAD, EarlierTour, Underway


class Progress:
    """Follows one route up to `now`. Raises `InputError` if it cannot tell what has happened."""

    def __init__(self, day: Day, route: StatedRoute, path: str, now: float) -> None:
        self._day, self._route, self._path, self._now = day, route, path, now
        self._bank, self._vehicle = day.bank_index[route.bank], day.vehicle_index[route.vehicle]
        self._spec = day.vehicles[self._vehicle]
        self._start = self._time(route.start, "start") if now else 0.0
        self._place, self._free = self._bank, self._start
        self._calls: list[Call] = []
        while now and len(self._calls) < len(route.stops) and exceeds(now, self._next_start()):
            self._make_next()

    def commit_to_next(self) -> bool:
        """Counts the stop that the vehicle is driving to or waiting at as made, if there is one."""
        stop = self._code(self._ahead[0]) if self._now and self._ahead else None
        if stop is None or stop == BREAK:
            return False
        target = self._bank if stop == UNLOAD else len(self._day.banks) + stop
        if not self._has_left_for(target, self._ahead[0].arrival):
            return False
        self._make_next()
        return True

    def tour(self, out_of_service: bool) -> tuple[EarlierTour, Past]:
        ahead = [] if out_of_service else [self._code(stop) for stop in self._ahead]
        rest = tidy([stop for stop in ahead if stop is not None and self._may_make(stop)], self._place != self._bank)
        made = tuple(call.stop for call in self._calls if call.stop != BREAK)
        tour = EarlierTour(self._bank, self._vehicle, made, rest, closed=out_of_service)
        if not self._calls:
            return tour, Past()
        tour = replace(tour, underway=self._underway(made, self._place, self._free))
        if self._ahead or not self._has_left_for(self._bank, self._route.end):
            return tour, Past(tuple(self._calls))
        return self._heading_home(tour)

    @property
    def _ahead(self) -> list[StatedStop]:
        return self._route.stops[len(self._calls) :]

    def _code(self, stop: StatedStop) -> int | None:
        """None for a resident who has cancelled."""
        if stop.resident is not None:
            return self._day.resident_index.get(stop.resident)
        return UNLOAD if stop.type == "unload" else BREAK

    def _may_make(self, stop: int) -> bool:
        if stop < 0:
            return stop == UNLOAD
        resident = self._day.residents[stop]
        return resident.service != "self_delivery" and self._spec.id in (resident.allowed_vehicles or [self._spec.id])

    def _time(self, time: float | None, field: str) -> float:
        if time is None:
            message = "is needed to tell what has happened by replan.now; POST /v1/evaluate gives a plan its times"
            raise InputError([Fault(f"{self._path}.{field}", "missing", message)])
        return time

    def _next_start(self) -> float:
        return self._time(self._route.stops[len(self._calls)].start, f"stops[{len(self._calls)}].start")

    def _make_next(self) -> None:
        stated, start = self._route.stops[len(self._calls)], self._next_start()
        if (stop := self._code(stated)) is None:
            message = (
                f'"{stated.resident}" was visited at {clock(start)} and cannot be cancelled; '
                "if nothing was collected, keep them with an amount of 0"
            )
            raise InputError([Fault(f"{self._path}.stops[{len(self._calls)}].resident", "already_made", message)])
        self._place, _, stay = self._day.terms(stop, self._bank, self._spec, self._place)
        self._free = start + stay
        self._calls.append(Call(stop, start, stated.arrival))

    def _minutes_to(self, target: int) -> float:
        minutes = self._day.travel.drive(self._place, target)[1] / self._spec.speed_factor
        return minutes if minutes < math.inf else 0.0

    def _has_left_for(self, target: int, arrival: float | None) -> bool:
        return exceeds(self._now, max(self._free, (arrival or 0.0) - self._minutes_to(target)))

    def _underway(self, made: tuple[int, ...], place: int, free: float) -> Underway:
        on_board = collected = 0.0
        for stop in made:
            amount = 0.0 if stop == UNLOAD else self._day.residents[stop].amount
            on_board, collected = 0.0 if stop == UNLOAD else on_board + amount, collected + amount
        trips_left = self._spec.max_trips - made.count(UNLOAD)
        had_break = any(call.stop == BREAK for call in self._calls)
        return Underway(self._start, place, max(free, self._now), on_board, collected, trips_left, had_break)

    def _heading_home(self, tour: EarlierTour) -> tuple[EarlierTour, Past]:
        """Its return becomes an unload if it can go out again. Otherwise its day is over."""
        end = max(self._route.end or 0.0, self._free + self._minutes_to(self._bank))
        past = Past(tuple(self._calls), end)
        if self._place == self._bank:
            made, free, unload = tour.made, end, None
        else:
            made, free, unload = (*tour.made, UNLOAD), end + self._day.banks[self._bank].unload_time, Call(UNLOAD, end)
        again = self._underway(made, self._bank, free)
        if tour.closed or not self._can_go_out(again):
            return replace(tour, underway=self._underway(tour.made, self._bank, end), closed=True), past
        return replace(tour, made=made, underway=again), replace(past, unload=unload)

    def _can_go_out(self, underway: Underway) -> bool:
        spec, pause = self._spec, self._spec.driver_break
        latest = self._day.hours(self._bank, spec)[1]
        if spec.max_duration is not None:
            latest = min(latest, underway.start + spec.max_duration)
        if pause and not underway.had_break and underway.start < pause.window[0]:
            latest = min(latest, pause.window[1])
        return underway.trips_left > 0 and underway.ready <= latest

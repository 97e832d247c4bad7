"""Drives one timetable, trusting none of its times, and notes each rule that it breaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solver.evaluator.day import ANY_TIME, Day
from solver.evaluator.records import BREAK, SLACK, Call, Rule, Timetable, Violation, exceeds
from solver.model import Resident, Window
from solver.model.fields import clock, figure
from solver.problem.plan import UNLOAD
from solver.solution import Route, Stop, StopType


@dataclass(frozen=True)
class Driven:
    timetable: Timetable
    route: Route
    pickups: list[int]
    travel_cost: float
    violations: list[Violation]
    """Their paths start within the route."""


def replay(day: Day, timetable: Timetable) -> Driven:
    return _Replay(day, timetable).run()


class _Replay:
    def __init__(self, day: Day, timetable: Timetable) -> None:
        self.day, self.timetable = day, timetable
        self.bank, self.vehicle = day.banks[timetable.bank], day.vehicles[timetable.vehicle]
        self.place, self.clock = timetable.bank, timetable.start
        self.distance = self.on_board = self.collected = 0.0
        self.stops: list[Stop] = []
        self.violations: list[Violation] = []

    def run(self) -> Driven:
        timetable, vehicle, now = self.timetable, self.vehicle, self.day.commitments.now
        past = self.day.past(timetable.continues)
        settled = len(past.before(more=len(timetable.calls) > len(past.calls)))
        for i, call in enumerate(timetable.calls):
            self._call(call, 0.0 if i < settled else now)
        returned = past.end is not None and len(timetable.calls) <= len(past.calls)
        self._drive(timetable.bank, timetable.end, 0.0 if returned else now)
        if not past.calls and exceeds(now, timetable.start):
            self._note("in_the_past", f"starts at {clock(timetable.start)}, but it is {clock(now)}", ".start")
        self._check_times()
        self._check_vehicle()
        cost = vehicle.distance_cost * self.distance + vehicle.duration_cost * (timetable.end - timetable.start)
        pickups = [call.stop for call in timetable.calls if call.stop >= 0]
        return Driven(timetable, self._route(), pickups, cost, self.violations)

    def _route(self) -> Route:
        timetable, rate, revision = self.timetable, self.vehicle.co2_per_distance, self.day.revision
        return Route(
            bank=self.bank.id,
            vehicle=self.vehicle.id,
            start=timetable.start,
            end=timetable.end,
            distance=self.distance,
            load=self.collected,
            stops=self.stops,
            co2=None if rate is None else rate * self.distance,
            earlier_route=revision.routes[timetable.continues]
            if revision and timetable.continues is not None
            else None,
            metadata=self.vehicle.metadata,
        )

    def _note(self, rule: Rule, message: str, path: str | None = None) -> None:
        """Without a path, it is about the stop that is being made, or else about the return."""
        if path is None:
            path = f".stops[{len(self.stops)}]" if len(self.stops) < len(self.timetable.calls) else ".end"
        self.violations.append(Violation(rule, path, f"{self.vehicle.id} of bank {self.bank.id} {message}"))

    def _drive(self, target: int, due: float, not_before: float) -> float:
        """Returns the earliest arrival."""
        distance, minutes = self.day.travel.drive(self.place, target)
        if distance == math.inf:
            self._note("no_way", f"has no way from {self.day.place_name(self.place)} to {self.day.place_name(target)}")
            distance = minutes = 0.0
        minutes /= self.vehicle.speed_factor
        arrival = max(self.clock, not_before) + minutes
        if arrival > due and exceeds(arrival, due):
            rule: Rule = "travel_time" if exceeds(self.clock + minutes, due) else "in_the_past"
            name = self.day.place_name(target)
            self._note(rule, f"is due at {name} at {clock(due)}, but cannot be ready there before {clock(arrival)}")
        self.place = target
        self.distance += distance
        return arrival

    def _call(self, call: Call, not_before: float) -> None:
        stop, start, stated_arrival = call
        target, windows, stay = self.day.terms(stop, self.timetable.bank, self.vehicle, self.place)
        arrival = self._drive(target, start, not_before)
        if stated_arrival is not None and arrival + SLACK < stated_arrival <= start:
            arrival = stated_arrival
        if not windows[0][0] <= start <= windows[0][1]:
            self._check_windows(call, windows)
        self.clock = start + stay
        kind: StopType = "break"
        key = metadata = None
        if stop >= 0:
            resident = self.day.residents[stop]
            kind, key, metadata = "pickup", resident.id, resident.metadata
            self._pick_up(resident)
        elif stop == UNLOAD:
            kind, self.on_board = "unload", 0.0
        self.stops.append(
            Stop(
                type=kind,
                resident=key,
                arrival=min(arrival, start) if arrival <= start + SLACK else arrival,
                start=start,
                end=self.clock,
                load=self.on_board,
                metadata=metadata,
            )
        )

    def _check_windows(self, call: Call, windows: Sequence[Window]) -> None:
        if all(exceeds(opens, call.start) or exceeds(call.start, closes) for opens, closes in windows):
            when = f"at {clock(call.start)}, outside " + " and ".join(map(_span, windows))
            if call.stop == BREAK:
                self._note("driver_break", f"starts its break {when}")
            else:
                self._note("time_window", f"picks up {self.day.residents[call.stop].id} {when}")

    def _pick_up(self, resident: Resident) -> None:
        vehicle, before = self.vehicle, self.on_board
        self.on_board += resident.amount
        self.collected += resident.amount
        if exceeds(self.on_board, vehicle.capacity) and not exceeds(before, vehicle.capacity):
            load = f"{figure(self.on_board)} after {resident.id}"
            self._note("vehicle_capacity", f"carries {load}, over its capacity of {figure(vehicle.capacity)}")
        if resident.service == "self_delivery":
            self._note("service", f"picks up {resident.id}, who only self-delivers")
        if resident.allowed_vehicles and vehicle.id not in resident.allowed_vehicles:
            self._note("allowed_vehicles", f"is not allowed at {resident.id}")

    def _check_times(self) -> None:
        start, end, longest = self.timetable.start, self.timetable.end, self.vehicle.max_duration
        spans: list[tuple[Rule, str, Window]] = [
            ("bank_hours", "the bank's hours", self.bank.hours or ANY_TIME),
            ("shift", "its shift", self.vehicle.shift or ANY_TIME),
        ]
        for rule, name, span in spans:
            if exceeds(span[0], start) or exceeds(end, span[1]):
                self._note(rule, f"is out from {_span((start, end))}, beyond {name} of {_span(span)}", "")
        if longest is not None and exceeds(end, start + longest):
            self._note("max_duration", f"is out for {figure(end - start)} minutes, over its {figure(longest)}", "")

    def _check_vehicle(self) -> None:
        timetable, vehicle, pause = self.timetable, self.vehicle, self.vehicle.driver_break
        stops = [call.stop for call in timetable.calls]
        if (trips := stops.count(UNLOAD) + 1) > vehicle.max_trips:
            self._note("max_trips", f"makes {trips} trips, over its {vehicle.max_trips}", "")
        if vehicle.bank not in (None, self.bank.id):
            self._note("vehicle_bank", f"does not exist: that type belongs to bank {vehicle.bank}", ".bank")
        if pause is None:
            if BREAK in stops:
                self._note("driver_break", "takes a break, but has no driver_break", f".stops[{stops.index(BREAK)}]")
        elif (
            BREAK not in stops and exceeds(pause.window[0], timetable.start) and exceeds(timetable.end, pause.window[1])
        ):
            self._note("driver_break", f"is out all through {_span(pause.window)} without its break", "")


def _span(window: Window) -> str:
    return f"{clock(window[0])} to " + (clock(window[1]) if window[1] < math.inf else "any time")

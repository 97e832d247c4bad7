"""Drives one timetable, trusting none of its times, and notes each rule that it breaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, gt

from solver.evaluator.context import ANY_TIME, Context
from solver.evaluator.loads import Load
from solver.evaluator.records import BREAK, SLACK, Call, Rule, Timetable, Violation, exceeds
from solver.model import DriverBreak, Resident, Window
from solver.model.fields import clock, figure
from solver.problem.plan import site_of
from solver.solution import Route, Stop, StopType


@dataclass(frozen=True)
class Driven:
    timetable: Timetable
    route: Route
    pickups: list[int]
    unloaded: list[tuple[int, Load]]
    """Each site that it unloads at, with the load; the last is its own bank, with what it brings home."""
    travel_cost: float
    violations: list[Violation]
    """Their paths start within the route."""


def replay(context: Context, timetable: Timetable) -> Driven:
    return _Replay(context, timetable).run()


class _Replay:
    def __init__(self, context: Context, timetable: Timetable) -> None:
        self.context, self.timetable, self.scales = context, timetable, context.scales
        self.bank, self.vehicle = context.banks[timetable.bank], context.vehicles[timetable.vehicle]
        self.outlets, self.room = context.outlets(timetable.bank, self.vehicle), self.scales.room(self.vehicle)
        self.place, self.clock, self.distance = timetable.bank, timetable.start, 0.0
        self.on_board, self.loaded, self.overloaded = self.scales.empty, False, False
        self.unloaded: list[tuple[int, Load]] = []
        self.stops: list[Stop] = []
        self.violations: list[Violation] = []

    def run(self) -> Driven:
        timetable, past = self.timetable, self.context.past(self.timetable.continues)
        now = self.context.now(timetable.day)
        if now == math.inf:
            now = 0.0
            if not past.calls:
                self._note("in_the_past", "is sent out on a day that is over", ".day")
        settled = len(past.before(more=len(timetable.calls) > len(past.calls)))
        for i, call in enumerate(timetable.calls):
            self._call(call, 0.0 if i < settled else now)
        returned = past.end is not None and len(timetable.calls) <= len(past.calls)
        self._drive(timetable.bank, timetable.end, 0.0 if returned else now)
        if self.loaded and timetable.bank not in self.outlets:
            self._note("unload_at", "comes home loaded, but may not unload there")
        self.unloaded.append((timetable.bank, self.on_board))
        if not past.calls and exceeds(now, timetable.start):
            self._note("in_the_past", f"starts at {clock(timetable.start)}, but it is {clock(now)}", ".start")
        route, pickups = self._route(), [call.stop for call in timetable.calls if call.stop >= 0]
        self._check_times()
        self._check_limits(len(pickups), route.load)
        self._check_vehicle()
        return Driven(timetable, route, pickups, self.unloaded, self._travel_cost(), self.violations)

    def _route(self) -> Route:
        timetable, rate, revision = self.timetable, self.vehicle.co2_per_distance, self.context.revision
        collected = self.scales.total(load for _, load in self.unloaded)
        return Route(
            bank=self.bank.id,
            vehicle=self.vehicle.id,
            day=self.context.days[timetable.day],
            start=timetable.start,
            end=timetable.end,
            distance=self.distance,
            load=collected[0],
            loads=self.scales.named(collected),
            stops=self.stops,
            co2=None if rate is None else rate * self.distance,
            earlier_route=revision.routes[timetable.continues]
            if revision and timetable.continues is not None
            else None,
            metadata=self.vehicle.metadata,
        )

    def _travel_cost(self) -> float:
        vehicle, duration = self.vehicle, self.timetable.end - self.timetable.start
        overtime = vehicle.overtime.cost * max(0.0, duration - vehicle.overtime.after) if vehicle.overtime else 0.0
        return vehicle.distance_cost * self.distance + vehicle.duration_cost * duration + overtime

    def _note(self, rule: Rule, message: str, path: str | None = None) -> None:
        """Without a path, it is about the stop that is being made, or else about the return."""
        if path is None:
            path = f".stops[{len(self.stops)}]" if len(self.stops) < len(self.timetable.calls) else ".end"
        message = self.context.dated(self.timetable.day, f"{self.vehicle.id} of bank {self.bank.id} {message}")
        self.violations.append(Violation(rule, path, message))

    def _drive(self, target: int, due: float, not_before: float) -> float:
        """Returns the earliest arrival."""
        context = self.context
        distance, minutes = context.drive(self.vehicle, self.place, target)
        if distance == math.inf:
            self._note("no_way", f"has no way from {context.place_name(self.place)} to {context.place_name(target)}")
            distance = minutes = 0.0
        arrival = max(self.clock, not_before) + minutes
        if arrival > due and exceeds(arrival, due):
            rule: Rule = "travel_time" if exceeds(self.clock + minutes, due) else "in_the_past"
            name = context.place_name(target)
            self._note(rule, f"is due at {name} at {clock(due)}, but cannot be ready there before {clock(arrival)}")
        self.place = target
        self.distance += distance
        return arrival

    def _call(self, call: Call, not_before: float) -> None:
        (stop, start, stated_arrival), home = call, self.timetable.bank
        target, windows, stay = self.context.terms(stop, home, self.vehicle, self.place)
        arrival = self._drive(target, start, not_before)
        if stated_arrival is not None and arrival + SLACK < stated_arrival <= start:
            arrival = stated_arrival
        if not windows[0][0] <= start <= windows[0][1]:
            self._check_windows(call, windows)
        self.clock = start + stay
        kind: StopType = "break"
        key = site_key = metadata = None
        if stop >= 0:
            resident = self.context.residents[stop]
            kind, key, metadata = "pickup", resident.id, resident.metadata
            self._pick_up(resident)
        elif (site := site_of(stop, home)) is not None:
            kind, site_key = "unload", None if site == home else self.context.sites[site].id
            self._unload(site)
        self.stops.append(
            Stop(
                type=kind,
                resident=key,
                site=site_key,
                arrival=min(arrival, start) if arrival <= start + SLACK else arrival,
                start=start,
                end=self.clock,
                load=self.on_board[0],
                loads=self.scales.named(self.on_board),
                metadata=metadata,
            )
        )

    def _check_windows(self, call: Call, windows: Sequence[Window]) -> None:
        if all(exceeds(opens, call.start) or exceeds(call.start, closes) for opens, closes in windows):
            when = f"at {clock(call.start)}, outside " + " and ".join(map(_span, windows))
            if call.stop == BREAK:
                self._note("driver_break", f"starts its break {when}")
            elif call.stop >= 0:
                self._note("time_window", f"picks up {self.context.place_name(self.place)} {when}")
            else:
                self._note("site_hours", f"unloads at {self.context.place_name(self.place)} {when}")

    def _pick_up(self, resident: Resident) -> None:
        self.on_board, self.loaded = tuple(map(add, self.on_board, self.scales.waste(resident))), True
        if any(map(gt, self.on_board, self.room)) and not self.overloaded:
            for _, held, limit in self.scales.excesses(self.on_board, self.room):
                self._note("vehicle_capacity", f"carries {held} after {resident.id}, over its capacity of {limit}")
                self.overloaded = True
        if resident.service == "self_delivery":
            self._note("service", f"picks up {resident.id}, who only self-delivers")
        if resident.allowed_vehicles and self.vehicle.id not in resident.allowed_vehicles:
            self._note("allowed_vehicles", f"is not allowed at {resident.id}")

    def _unload(self, site: int) -> None:
        if site not in self.outlets:
            self._note("unload_at", f"may not unload at {self.context.site_name(site)}")
        self.unloaded.append((site, self.on_board))
        self.on_board, self.loaded, self.overloaded = self.scales.empty, False, False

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

    def _check_limits(self, pickups: int, collected: float) -> None:
        vehicle, trips = self.vehicle, len(self.unloaded) - 1 + self.loaded
        limits: list[tuple[Rule, float, float | None, str]] = [
            ("max_trips", trips, vehicle.max_trips, "makes {} trips, over its {}"),
            ("max_stops", pickups, vehicle.max_stops, "makes {} pickups, over its max_stops of {}"),
            ("max_distance", self.distance, vehicle.max_distance, "drives {}, over its max_distance of {}"),
            ("max_amount", collected, vehicle.max_amount, "collects {}, over its max_amount of {}"),
        ]
        for rule, used, limit, message in limits:
            if limit is not None and exceeds(used, limit):
                self._note(rule, message.format(figure(used), figure(limit)), "")

    def _check_vehicle(self) -> None:
        vehicle = self.vehicle
        if vehicle.bank not in (None, self.bank.id):
            self._note("vehicle_bank", f"does not exist: that type belongs to bank {vehicle.bank}", ".bank")
        if not self.context.works(vehicle, self.timetable.day):
            self._note("vehicle_days", "is sent out, but does not work that day", ".day")
        breaks = [i for i, call in enumerate(self.timetable.calls) if call.stop == BREAK]
        if vehicle.driver_break:
            self._check_break(vehicle.driver_break, [self.stops[i] for i in breaks])
        elif breaks:
            self._note("driver_break", "takes a break, but has no driver_break", f".stops[{breaks[0]}]")

    def _check_break(self, pause: DriverBreak, breaks: list[Stop]) -> None:
        start, end = self.timetable.start, self.timetable.end
        if not breaks and exceeds(pause.window[0], start) and exceeds(end, pause.window[1]):
            self._note("driver_break", f"is out all through {_span(pause.window)} without its break", "")
        spells = zip([start, *(rest.end for rest in breaks)], [*(rest.start for rest in breaks), end], strict=True)
        for spell in spells:
            if pause.max_work is not None and exceeds(spell[1], spell[0] + pause.max_work):
                most = figure(pause.max_work)
                self._note("max_work", f"works from {_span(spell)} without a break, over its max_work of {most}", "")


def _span(window: Window) -> str:
    return f"{clock(window[0])} to " + (clock(window[1]) if window[1] < math.inf else "any time")

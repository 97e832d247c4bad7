"""Numbering the vehicles for the kernels, day by day. Those that the search cannot tell apart form one fleet."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels import records
from solver.anneal.kernels.records import FAR, Vehicle
from solver.anneal.kernels.structs import Flags, Floats, Integers, Table, table
from solver.anneal.setup.commitments import Done
from solver.anneal.setup.network import profiles_of
from solver.problem import Fleet, Problem
from solver.problem.plan import Underway

_NAMES_ONLY = {"id", "bank", "count", "co2_per_distance", "metadata"}


@dataclass(frozen=True)
class Slot:
    """One vehicle on one day."""

    fleet: Fleet
    day: int
    continues: int | None = None
    underway: Underway | None = None


@dataclass(frozen=True)
class Garage:
    """The vehicles that can take stops. Each one that is underway is a fleet of its own."""

    slots: list[Slot]
    vehicles: Table[Vehicle]
    """Without the numbers of their heads and tails."""
    fleets: Table[records.Fleet]
    fleets_at: Integers
    """Each day's fleets are in the order of their banks, and bank `b`'s begin at `fleets_at[b]`."""
    outlets: Integers
    starts: Integers
    """Places."""
    earliest: Floats
    latest: Floats
    underway: dict[int, Underway]
    on_board: dict[int, Floats]
    """Both by vehicle."""

    @classmethod
    def of(cls, problem: Problem, admits: Flags, done: Done) -> "Garage":
        groups = _group(problem, admits)
        keys = sorted({key for key, _ in groups})
        runs = [groups.get((key, day), []) for day in range(problem.day_count) for key in keys]
        fleets = table(records.Fleet, len(runs))
        sizes = [sum(count for _, count in run) for run in runs]
        fleets.stop = np.cumsum(sizes)
        fleets.first = fleets.stop - sizes

        distinct, counts = [slot for run in runs for slot, _ in run], [count for run in runs for _, count in run]
        outlets: dict[tuple[int, ...], int] = {}
        rows, vehicles = _rows(problem, distinct, done, outlets), table(Vehicle, sum(counts))
        for column in rows[0] if rows else ():
            setattr(vehicles, column, np.repeat([row[column] for row in rows], counts))
        vehicles.fleet = np.repeat(np.arange(len(runs)), sizes)
        slots = [slot for slot, count in zip(distinct, counts, strict=True) for _ in range(count)]
        now = [problem.commitments.now * (slot.day == problem.commitments.day) for slot in distinct]
        out = {int(route): slots[route] for route in np.flatnonzero(vehicles.underway)}
        return cls(
            slots=slots,
            vehicles=vehicles,
            fleets=fleets,
            fleets_at=np.searchsorted([key[0] for key in keys], np.arange(problem.bank_count + 1)),
            outlets=np.array([site for sites in outlets for site in sites], np.int64),
            starts=np.repeat([it.underway.place if it.underway else it.fleet.bank for it in distinct], counts).astype(
                int
            ),
            earliest=np.repeat(np.maximum([slot.fleet.earliest for slot in distinct], now), counts),
            latest=np.repeat([slot.fleet.latest for slot in distinct], counts),
            underway={route: slot.underway for route, slot in out.items() if slot.underway},
            on_board={route: done.on_board[it.continues] for route, it in out.items() if it.continues in done.on_board},
        )


_Key = tuple[int, int, int]
"""A bank, the first kind of vehicle that is alike, and the earlier tour of a vehicle that is underway, or -1."""


def _group(problem: Problem, admits: Flags) -> dict[tuple[_Key, int], list[tuple[Slot, int]]]:
    """By fleet and day: slots, each with how many there are of it."""
    instance, commitments = problem.instance, problem.commitments
    fleets, firsts = {(fleet.bank, fleet.vehicle): fleet for fleet in problem.fleets}, dict[object, int]()
    alike = [
        firsts.setdefault(
            (it.model_dump_json(exclude=_NAMES_ONLY), _rate(problem, kind), admits[:, kind].tobytes()), kind
        )
        for kind, it in enumerate(instance.vehicles)
    ]
    groups: dict[tuple[_Key, int], list[tuple[Slot, int]]] = defaultdict(list)
    taken: Counter[tuple[int, int, int]] = Counter()
    for position, tour in sorted(enumerate(commitments.tours), key=lambda item: item[1].underway is None):
        fleet, seat = fleets.get((tour.bank, tour.vehicle)), (tour.bank, tour.vehicle, tour.day)
        taken[seat] += 1
        if fleet and not tour.closed and (tour.underway or taken[seat] <= fleet.spec.count):
            key = fleet.bank, alike[fleet.vehicle], position if tour.underway else -1
            groups[key, tour.day].append((Slot(fleet, tour.day, position, tour.underway), 1))
    pickups = int(problem.may_pick_up.sum())
    for day in range(commitments.day, problem.day_count):
        for fleet in problem.fleets:
            works = not (instance.days and fleet.spec.days) or instance.days[day] in fleet.spec.days
            if works and (spare := min(fleet.spec.count - taken[fleet.bank, fleet.vehicle, day], pickups)) > 0:
                groups[(fleet.bank, alike[fleet.vehicle], -1), day].append((Slot(fleet, day), spare))
    return groups


def _rate(problem: Problem, kind: int) -> float:
    """The cost of a unit of distance, with its CO2."""
    spec = problem.instance.vehicles[kind]
    return spec.distance_cost + problem.instance.prices.co2 * (spec.co2_per_distance or 0.0)


def _rows(
    problem: Problem, slots: list[Slot], done: Done, outlets: dict[tuple[int, ...], int]
) -> list[dict[str, float]]:
    """Fills in `outlets`: each list of sites, with where it begins among them all."""
    instance, rows, listed = problem.instance, [], 0
    sites, profiles = {site.id: i for i, site in enumerate(instance.sites)}, profiles_of(problem)
    several_windows = any(len(windows) > 1 for windows in problem.windows)
    for slot in slots:
        spec, bank = slot.fleet.spec, slot.fleet.bank
        own = tuple(dict.fromkeys(sites[key] for key in spec.unload_at)) if spec.unload_at else (bank,)
        if own not in outlets:
            outlets[own], listed = listed, listed + len(own)
        row = _row(problem, slot)
        extras = (
            own != (bank,),
            row["max_trips"] > 1 or row["takes_break"] or row["overtime_cost"] or slot.underway,
            min(row["max_stops"], row["max_amount"], row["max_distance"]) < FAR,
            problem.measures or instance.prices.longest_route or (several_windows and spec.duration_cost),
        )
        row |= {
            "first_outlet": outlets[own],
            "last_outlet": outlets[own] + len(own) - 1,
            "unloads_at_home": bank in own,
        }
        row |= {"plain": not any(extras), "loaded": slot.continues in done.on_board}
        rows.append(row | {"profile": profiles[slot.fleet.vehicle]})
    return rows


def _row(problem: Problem, slot: Slot) -> dict[str, float]:
    """A vehicle that is underway gets what is left of each limit."""
    spec, underway = slot.fleet.spec, slot.underway
    pause = None if underway and underway.had_break else spec.driver_break
    made = problem.commitments.tours[slot.continues].made if slot.continues is not None else ()
    spell = spec.driver_break.max_work if spec.driver_break else None
    return {
        "distance_cost": _rate(problem, slot.fleet.vehicle),
        "duration_cost": spec.duration_cost,
        "fixed_cost": 0.0 if underway else spec.fixed_cost,
        "capacity": spec.capacity,
        "max_duration": min(slot.fleet.max_duration, FAR),
        "slowness": 1 / spec.speed_factor,
        "bank": slot.fleet.bank,
        "day": slot.day,
        "kind": slot.fleet.vehicle,
        "max_trips": max(1, min(underway.trips_left if underway else spec.max_trips, problem.resident_count + 1)),
        "underway": underway is not None,
        "max_stops": _left(spec.max_stops, sum(stop >= 0 for stop in made)),
        "max_amount": _left(spec.max_amount, underway.collected if underway else 0.0),
        "max_distance": _left(spec.max_distance, underway.driven if underway else 0.0),
        "overtime_after": spec.overtime.after if spec.overtime else 0.0,
        "overtime_cost": spec.overtime.cost if spec.overtime else 0.0,
        "max_work": _left(spell, 0.0),
        "due_back": _left(spell, -underway.break_end) if underway and underway.break_end is not None else FAR,
        "takes_break": pause is not None,
        "break_early": pause.window[0] if pause else 0.0,
        "break_late": pause.window[1] if pause else 0.0,
        "break_stay": pause.duration if pause else 0.0,
    }


def _left(limit: float | None, used: float) -> float:
    return FAR if limit is None else limit - used

"""Numbering the vehicles for the kernels. Those that the search cannot tell apart form one fleet."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.records import FAR, FLEET, VEHICLE, Array, Records, table
from solver.problem import Fleet, Problem
from solver.problem.plan import Underway

_NAMES_ONLY = {"id", "bank", "count", "co2_per_distance", "metadata"}


@dataclass(frozen=True)
class Slot:
    """One vehicle."""

    fleet: Fleet
    continues: int | None = None
    underway: Underway | None = None


def group_slots(problem: Problem, admits: Array) -> list[list[Slot]]:
    """The vehicles that can take stops, by fleet. Each one that is underway is a fleet of its own."""
    fleets = {(fleet.bank, fleet.vehicle): fleet for fleet in problem.fleets}
    likeness = [
        (vehicle.model_dump_json(exclude=_NAMES_ONLY), admits[:, kind].tobytes())
        for kind, vehicle in enumerate(problem.instance.vehicles)
    ]
    groups: dict[object, list[Slot]] = defaultdict(list)
    taken: Counter[tuple[int, int]] = Counter()
    for position, tour in sorted(enumerate(problem.commitments.tours), key=lambda item: item[1].underway is None):
        fleet = fleets.get((tour.bank, tour.vehicle))
        taken[tour.bank, tour.vehicle] += 1
        if fleet and not tour.closed and (tour.underway or taken[tour.bank, tour.vehicle] <= fleet.spec.count):
            key = position if tour.underway else (fleet.bank, likeness[fleet.vehicle])
            groups[key].append(Slot(fleet, position, tour.underway))
    pickups = int(problem.may_pick_up.sum())
    for fleet in problem.fleets:
        if (spare := min(fleet.spec.count - taken[fleet.bank, fleet.vehicle], pickups)) > 0:
            groups[fleet.bank, likeness[fleet.vehicle]] += [Slot(fleet)] * spare
    return list(groups.values())


def fleet_records(groups: list[list[Slot]]) -> Records:
    fleets = table(FLEET, len(groups))
    sizes = [len(group) for group in groups]
    fleets.stop = np.cumsum(sizes)
    fleets.first = fleets.stop - sizes
    return fleets


def vehicle_records(problem: Problem, groups: list[list[Slot]]) -> Records:
    vehicles = table(VEHICLE, sum(map(len, groups)))
    rows = [_row(problem, slot) | {"fleet": fleet} for fleet, group in enumerate(groups) for slot in group]
    for column in rows[0] if rows else ():
        vehicles[column] = [row[column] for row in rows]
    vehicles.head = problem.resident_count + 2 * np.arange(len(vehicles))
    vehicles.tail = vehicles.head + 1
    vehicles.plain = (vehicles.max_trips == 1) & ~vehicles.takes_break
    return vehicles


def _row(problem: Problem, slot: Slot) -> dict[str, float]:
    spec, underway = slot.fleet.spec, slot.underway
    pause = None if underway and underway.had_break else spec.driver_break
    return {
        "distance_cost": spec.distance_cost,
        "duration_cost": spec.duration_cost,
        "fixed_cost": 0.0 if underway else spec.fixed_cost,
        "capacity": spec.capacity,
        "max_duration": min(slot.fleet.max_duration, FAR),
        "slowness": 1 / spec.speed_factor,
        "bank": slot.fleet.bank,
        "kind": slot.fleet.vehicle,
        "max_trips": max(1, min(underway.trips_left if underway else spec.max_trips, problem.resident_count + 1)),
        "underway": underway is not None,
        "unload_time": problem.instance.banks[slot.fleet.bank].unload_time,
        "takes_break": pause is not None,
        "break_early": pause.window[0] if pause else 0.0,
        "break_late": pause.window[1] if pause else 0.0,
        "break_stay": pause.duration if pause else 0.0,
    }

"""An instance's road tables, put together from each profile's legs."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.model import Instance, Profile
from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import BEHIND, RoadTables, kilometres
from solver.roads.cache import Block
from solver.roads.calls import Calls
from solver.roads.fetching import fill
from solver.roads.headings import as_driven, one_way_round
from solver.roads.layout import Layout
from solver.roads.router import REACH_METRES, Flags, Roadsides, Router

LANE_METRES = 50
"""A vehicle does not serve a resident whom another of the fleet gets this much closer to."""


def vehicle_tables(
    instance: Instance,
    routers: Mapping[Profile, Router],
    roadsides: Mapping[Profile, Roadsides],
    should_stop: Callable[[], bool],
    report: Callable[[float], None],
) -> RoadTables:
    """Without drop-offs. A truck's `roadsides` are left with the headings that it keeps to."""
    is_site = ~resident_mask(instance)
    reached = _reached(instance, roadsides)
    layouts = {profile: Layout(roadsides[profile], reached[profile], is_site) for profile in roadsides}
    legs = np.full(sum(layout.size for layout in layouts.values()), np.inf)
    headings, base = [], 0
    for profile, layout in layouts.items():
        own = legs[base : base + layout.size]
        fill(routers[profile], layout.blocks(own), should_stop, partial(_part, report, base, layout.size, len(legs)))
        headings.append(layout.headings(own, base))
        base += layout.size
        if profile == "truck" and len(residents := np.flatnonzero(reached[profile] & ~is_site)):
            chosen = _truck_headings(instance, headings[-1], legs, residents, int(reached[profile].argmax()))
            headings[-1][residents] = headings[-1][residents, chosen, None]
            roadsides[profile].head(residents, chosen)
    first = np.argmax(list(reached.values()), axis=0)
    points = np.array([stops.points for stops in roadsides.values()])[first, np.arange(len(first))]
    by_hubs = any(layout.by_hubs for layout in layouts.values())
    drop_offs = np.broadcast_to(np.inf, (len(instance.residents), len(instance.banks)))
    return RoadTables(tuple(roadsides), np.array(headings), legs, drop_offs, points, by_hubs)


def drop_off_table(instance: Instance, router: Router, stops: Roadsides, should_stop: Callable[[], bool]) -> Floats:
    """Kilometres by resident and bank."""
    banks, reached = len(instance.banks), stops.metres <= REACH_METRES
    homes = banks + np.flatnonzero([resident.service != "pickup" for resident in instance.residents])
    homes, open_banks = homes[reached[homes]], np.flatnonzero(reached[:banks])
    origins, rows = np.unique(stops.segments[homes], return_inverse=True)
    targets, columns = np.unique(stops.segments[open_banks], return_inverse=True)
    block = Block(origins, targets, np.empty((len(origins), len(targets))))
    fill(router, [block], should_stop, lambda _: None)
    table = np.full((len(instance.residents), banks), np.inf)
    for bank, its_columns in zip(open_banks, columns.reshape(-1, 2), strict=True):
        along = stops.offsets[bank] - stops.offsets[homes, :, None]
        ahead = (stops.segments[bank] == stops.segments[homes, :, None]) & (along > BEHIND)
        legs = along + np.where(ahead, 0, block.legs[rows.reshape(-1, 2, 1), its_columns])
        table[homes - banks, bank] = kilometres(legs.min(axis=(1, 2)))
    return table


def resident_mask(instance: Instance) -> Flags:
    return np.repeat([False, True, False], [len(instance.banks), len(instance.residents), len(instance.dumps)])


def _truck_headings(instance: Instance, headings: NDArray[np.void], legs: Floats, residents: Ints, start: int) -> Ints:
    chosen = np.zeros(len(headings), np.int64)
    chosen[residents] = one_way_round(headings, legs, residents, start)
    if instance.replan:
        calls = Calls(instance)
        for route in instance.replan.solution.routes:
            if calls.profiles.get(route.vehicle) == "truck" and len(tour := calls.of(route)):
                chosen[tour] = as_driven(headings, legs, tour)
    return chosen[residents]


def _reached(instance: Instance, roadsides: Mapping[Profile, Roadsides]) -> dict[Profile, Flags]:
    closest, homes = np.full(len(instance.places), np.inf), resident_mask(instance)
    for profile, stops in roadsides.items():
        fleet = {vehicle.id for vehicle in instance.vehicles if vehicle.profile == profile and vehicle.count}
        may = [not fleet.isdisjoint(resident.allowed_vehicles or fleet) for resident in instance.residents]
        closest[homes] = np.minimum(closest[homes], np.where(may, stops.metres[homes], np.inf))
    limit = np.minimum(closest + LANE_METRES, REACH_METRES)
    return {profile: stops.metres <= limit for profile, stops in roadsides.items()}


def _part(report: Callable[[float], None], before: int, size: int, whole: int, share: float) -> None:
    report((before + share * size) / whole)

"""Cutting a plan into parts that can be annealed apart, one after another or side by side, and put together again.

The pieces are *units*: each route is one, and so is each resident who is on none. Routes come first. A resident may
change days only in a part that has all their visits.
"""

from dataclasses import dataclass, replace

import numpy as np

from solver.anneal.kernels.records import FAR, NONE, OFF, SETTLED
from solver.anneal.kernels.structs import Flags, Floats, Integers
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays

_FAR_AWAY = 1e9


@dataclass(frozen=True)
class Part:
    """Some stops and vehicles. Parts of one cut share no vehicle, and no room at any site."""

    solution: SolutionArrays
    routes: Flags
    """Which vehicles are the part's."""
    reserved: Floats
    """What the part must leave free at each intake."""
    held_open: Flags
    """The sites that are paid for whatever the part does."""
    closed_site: int = NONE
    spare_routes: int | None = None
    """How many routes the part may gain, if not any number."""
    is_whole: bool = False


def whole(layout: Layout, solution: SolutionArrays) -> Part:
    return Part(solution, np.ones(len(layout.slots), np.bool_), layout.reserved, layout.held_open, is_whole=True)


def cut(layout: Layout, solution: SolutionArrays, count: int, size: int, random: np.random.Generator) -> list[Part]:
    """`count` parts of about `size` stops, each made of the units nearest to a random resident."""
    unit, sizes = _units(layout, solution)
    owner, is_open = np.full(len(sizes), NONE), solution.is_open
    for part in range(count):
        left = (owner == NONE) & (sizes > 0)
        if left.any():
            centre = place_of(layout, random.choice(np.flatnonzero(left[unit] & is_open)))
            owner[_nearest(np.flatnonzero(left), _mean_distance(layout, solution, centre), sizes, size)] = part
    idle = np.flatnonzero(sizes[: len(layout.slots)] == 0)
    owner[idle] = (np.arange(len(idle)) + random.integers(count)) % count
    return [_part(layout, whole(layout, solution), owner == part, 1 / count) for part in range(count)]


def near(layout: Layout, solution: SolutionArrays, place: int, size: float, among: Flags | None = None) -> Flags:
    """Which stops are in the units nearest to a place, about `size` in all. `among` limits the choice."""
    unit, sizes = _units(layout, solution)
    units = np.flatnonzero(sizes) if among is None else np.unique(unit[among & solution.is_open])
    chosen = np.zeros(len(sizes), np.bool_)
    chosen[_nearest(units, _mean_distance(layout, solution, place), sizes, size)] = True
    return np.asarray(chosen[unit] & solution.is_open)


def with_their_units(layout: Layout, solution: SolutionArrays, stops: Flags) -> Flags:
    unit, sizes = _units(layout, solution)
    return np.asarray((np.bincount(unit, stops & solution.is_open, len(sizes)) > 0)[unit] & solution.is_open)


def on_all_days(layout: Layout, stops: Flags) -> Flags:
    """Every stop of the residents of these stops."""
    return np.tile(stops.reshape(layout.city.facts.days, -1).any(axis=0), layout.city.facts.days)


def including(layout: Layout, within: Part | SolutionArrays, stops: Flags) -> Part:
    """The units that have any of these stops, and every idle vehicle."""
    within = within if isinstance(within, Part) else whole(layout, within)
    unit, sizes = _units(layout, within.solution)
    chosen = np.bincount(unit, stops & within.solution.is_open, len(sizes)) > 0
    chosen[: len(layout.slots)] |= (sizes[: len(layout.slots)] == 0) & within.routes
    return _part(layout, within, chosen, 1.0)


def join(solution: SolutionArrays, parts: list[Part], results: list[SolutionArrays]) -> SolutionArrays:
    """The solution with each part replaced by its result."""
    for part, result in zip(parts, results, strict=True):
        route_of = np.where(result.route_of == SETTLED, solution.route_of, result.route_of)
        solution = replace(solution.with_routes(result, part.routes), route_of=route_of)
    return solution


def place_of(layout: Layout, stop: int) -> int:
    return int(layout.residents.places[layout.city.stops.resident[stop]])


def _units(layout: Layout, solution: SolutionArrays) -> tuple[Integers, Integers]:
    """Each stop's unit, and the number of open stops in each unit."""
    vehicles = len(layout.slots)
    unit = np.where(solution.route_of >= 0, solution.route_of, vehicles + layout.city.stops.resident)
    return unit, np.bincount(unit, solution.is_open, vehicles + len(layout.free))


def _mean_distance(layout: Layout, solution: SolutionArrays, place: int) -> Floats:
    """Of each unit."""
    unit, sizes = _units(layout, solution)
    away = np.minimum(layout.problem.geography.distance(place, layout.residents.places), _FAR_AWAY)
    sums = np.bincount(unit, away[layout.city.stops.resident] * solution.is_open, len(sizes))
    return np.asarray(sums / np.maximum(sizes, 1))


def _nearest(units: Integers, away: Floats, sizes: Integers, size: float) -> Integers:
    units = units[np.argsort(away[units], kind="stable")]
    return np.extract(np.cumsum(sizes[units]) - sizes[units] < size, units)


def _part(layout: Layout, within: Part, chosen: Flags, share_of_room: float) -> Part:
    city, solution, routes = layout.city, within.solution, chosen[: len(layout.slots)]
    own = chosen[_units(layout, solution)[0]] & solution.is_open
    is_off = solution.route_of == OFF
    own |= is_off & ~on_all_days(layout, ~own & ~is_off)
    reserved, held_open = within.reserved, within.held_open
    if city.facts.sites_matter:
        sites = solution.sites(city)
        others = (sites != NONE) & ~own
        reserved = within.reserved + _received(layout, sites, others)
        capacities = np.tile(city.site_capacities, (city.facts.days, 1))
        room = capacities - reserved - _received(layout, sites, (sites != NONE) & own)
        reserved = reserved + np.where(capacities < FAR, room, 0) * (1 - share_of_room)
        banks = city.vehicles.bank[(solution.sizes > 0) & ~routes]
        held_open = held_open | (np.bincount(np.append(sites[others], banks), minlength=len(held_open)) > 0)
    return Part(solution.taking(city, own, SETTLED), routes, reserved, held_open)


def _received(layout: Layout, sites: Integers, stops: Flags) -> Floats:
    city = layout.city
    intakes, amounts = city.stops.day[stops] * len(city.sites) + sites[stops], city.amounts[city.stops.resident[stops]]
    return np.column_stack([np.bincount(intakes, column, len(layout.reserved)) for column in amounts.T])

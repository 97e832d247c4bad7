"""Cutting a plan into parts that can be annealed apart, one after another or side by side, and put together again.

The pieces are *units*: each route is one, and so is each resident who is on none. Routes come first.
"""

from dataclasses import dataclass

import numpy as np

from solver.anneal.kernels.records import NONE, SETTLED, Array
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays

_FAR_AWAY = 1e9


@dataclass(frozen=True)
class Part:
    """Some residents and vehicles. Parts of one cut share no vehicle, and no room at any bank."""

    solution: SolutionArrays
    routes: Array
    """Which vehicles are the part's."""
    reserved: Array
    """What the part must leave free at each bank."""
    held_open: Array
    """The banks that are paid for whatever the part does."""
    closed_bank: int = NONE
    spare_routes: int | None = None
    """How many routes the part may gain, if not any number."""
    is_whole: bool = False


def whole(layout: Layout, solution: SolutionArrays) -> Part:
    return Part(solution, np.ones(len(layout.slots), np.bool_), layout.reserved, layout.held_open, is_whole=True)


def cut(layout: Layout, solution: SolutionArrays, count: int, size: int, random: np.random.Generator) -> list[Part]:
    """`count` parts of about `size` residents, each made of the units nearest to a random resident."""
    unit, sizes = _units(layout, solution)
    owner = np.full(len(sizes), NONE)
    for part in range(count):
        left = np.flatnonzero((owner == NONE) & (sizes > 0))
        if len(left):
            centre = random.choice(np.flatnonzero(np.isin(unit, left)))
            away = _mean_distance(layout, unit, sizes, layout.problem.bank_count + centre)
            owner[_nearest(left, away, sizes, size)] = part
    idle = np.flatnonzero(sizes[: len(layout.slots)] == 0)
    owner[idle] = (np.arange(len(idle)) + random.integers(count)) % count
    return [_part(layout, solution, unit, owner == part, 1 / count) for part in range(count)]


def around_bank(layout: Layout, solution: SolutionArrays, bank: int, size: int) -> Part:
    """The units that use a bank, about `size` more residents near it, and every idle vehicle."""
    unit, sizes = _units(layout, solution)
    users = solution.banks(layout) == bank
    others = np.setdiff1d(np.flatnonzero(sizes), unit[users])
    return including(
        layout,
        solution,
        users | np.isin(unit, _nearest(others, _mean_distance(layout, unit, sizes, bank), sizes, size)),
    )


def near(layout: Layout, solution: SolutionArrays, resident: int, size: int) -> Array:
    """Which residents are in the units nearest to this one, about `size` in all."""
    unit, sizes = _units(layout, solution)
    away = _mean_distance(layout, unit, sizes, layout.problem.bank_count + resident)
    away[unit[resident]] = 0
    return np.isin(unit, _nearest(np.flatnonzero(sizes), away, sizes, size))


def including(layout: Layout, solution: SolutionArrays, residents: Array) -> Part:
    """The units that have any of these residents, and every idle vehicle."""
    unit, sizes = _units(layout, solution)
    return _part(layout, solution, unit, (sizes == 0) | (np.bincount(unit, residents, len(sizes)) > 0), 1.0)


def join(solution: SolutionArrays, parts: list[Part], results: list[SolutionArrays]) -> SolutionArrays:
    """The solution with each part replaced by its result."""
    route_of, sizes, firsts = solution.route_of, np.diff(solution.bounds), solution.bounds[:-1]
    offset = len(solution.stops)
    for part, result in zip(parts, results, strict=True):
        route_of = np.where(result.route_of == SETTLED, route_of, result.route_of)
        sizes = np.where(part.routes, np.diff(result.bounds), sizes)
        firsts = np.where(part.routes, offset + result.bounds[:-1], firsts)
        offset += len(result.stops)
    bounds = np.concatenate([[0], np.cumsum(sizes)])
    stops = np.concatenate([solution.stops, *(result.stops for result in results)])
    return SolutionArrays(stops[np.repeat(firsts - bounds[:-1], sizes) + np.arange(bounds[-1])], bounds, route_of)


def _units(layout: Layout, solution: SolutionArrays) -> tuple[Array, Array]:
    """Each resident's unit, and the number of residents that each unit has to serve."""
    vehicles, residents = len(layout.slots), len(solution.route_of)
    unit = np.where(solution.route_of >= 0, solution.route_of, vehicles + np.arange(residents))
    return unit, np.bincount(unit, solution.route_of != SETTLED, vehicles + residents)


def _mean_distance(layout: Layout, unit: Array, sizes: Array, place: int) -> Array:
    away = layout.problem.geography.distance(place, layout.problem.bank_count + np.arange(len(unit)))
    return np.bincount(unit, np.minimum(away, _FAR_AWAY), len(sizes)) / np.maximum(sizes, 1)


def _nearest(units: Array, away: Array, sizes: Array, size: int) -> Array:
    units = units[np.argsort(away[units], kind="stable")]
    return units[np.cumsum(sizes[units]) - sizes[units] < size]


def _part(layout: Layout, solution: SolutionArrays, unit: Array, chosen: Array, share_of_room: float) -> Part:
    problem, banks, residents, routes = (
        layout.problem,
        solution.banks(layout),
        chosen[unit],
        chosen[: len(layout.slots)],
    )
    served, others = banks != NONE, (banks != NONE) & ~residents
    load = layout.reserved + np.bincount(banks[served], problem.amount[served], problem.bank_count)
    reserved = layout.reserved + np.bincount(banks[others], problem.amount[others], problem.bank_count)
    room = np.where(np.isfinite(problem.bank_capacity), problem.bank_capacity - load, 0)
    held_open = layout.held_open | (np.bincount(banks[others], minlength=problem.bank_count) > 0)
    return Part(
        solution.without(~residents, ~routes, SETTLED), routes, reserved + room * (1 - share_of_room), held_open
    )

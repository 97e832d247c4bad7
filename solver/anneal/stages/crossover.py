"""Crossover: in one district, the routes of a plan give way to those of another (after Nagata and Kobayashi, 2010)."""

from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.kernels.records import SETTLED, UNASSIGNED, Array
from solver.anneal.parts import Part
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.problem.plan import UNLOAD


def transplant(
    layout: Layout, host: SolutionArrays, donor: SolutionArrays, size: int, random: np.random.Generator
) -> Part | None:
    """A part of `host` with the donor's routes in it, and unassigned those whom that leaves over. None if they agree.

    The neighbourhood is the host's `size` residents or so around one whom the two plans serve differently.
    """
    differing = np.flatnonzero(_successors(layout, host) != _successors(layout, donor))
    if len(differing) == 0:
        return None
    inside = parts.near(layout, host, int(random.choice(differing)), size)
    on_route = donor.route_of >= 0
    shares = np.bincount(donor.route_of[on_route], inside[on_route] - random.uniform(0.35, 0.65), len(layout.slots))
    given = np.flatnonzero(shares > 0)
    incoming = np.isin(donor.route_of, given)
    part = parts.including(layout, host, inside | incoming)

    routes = {}
    for route in np.setdiff1d(part.solution.used, host.route_of[inside]):
        stops = host.route(route)
        routes[route] = stops[(stops == UNLOAD) | ~incoming[layout.city.visits.node[stops.clip(0)]]]
    vacant = part.routes.copy()
    vacant[list(routes)] = False
    for route, seat in _seats(layout, random.permutation(given), vacant):
        routes[seat] = donor.route(route)
    child = SolutionArrays.of(layout, routes, {})
    off_route = np.where(part.solution.route_of >= 0, UNASSIGNED, part.solution.route_of)
    route_of = np.where((child.route_of >= 0) & (part.solution.route_of != SETTLED), child.route_of, off_route)
    return replace(part, solution=replace(child, route_of=route_of.astype(np.int32)))


def _successors(layout: Layout, solution: SolutionArrays) -> Array:
    """For each resident the next stop, or else a number for the bank or for being unassigned."""
    following = -2 - solution.banks(layout)
    residents = layout.city.visits.node[solution.stops[solution.stops != UNLOAD]]
    same_route = solution.route_of[residents[:-1]] == solution.route_of[residents[1:]]
    following[residents[:-1][same_route]] = residents[1:][same_route]
    return following


def _seats(layout: Layout, routes: Array, vacant: Array) -> list[tuple[int, int]]:
    """A vacant vehicle for each route: of its own fleet if there is one, else of its kind at the nearest bank."""
    vehicles, seats = layout.city.vehicles, []
    kinds, banks, fleets = vehicles.kind, vehicles.bank.astype(np.int64), vehicles.fleet
    waiting = []
    for route in routes:
        if len(choices := np.flatnonzero(vacant & (fleets == fleets[route]))):
            seats.append((route, choices[0]))
            vacant[choices[0]] = False
        else:
            waiting.append(route)
    for route in waiting:
        if len(choices := np.flatnonzero(vacant & (kinds == kinds[route]))):
            seat = choices[np.argmin(layout.problem.geography.distance(int(banks[route]), banks[choices]))]
            seats.append((route, seat))
            vacant[seat] = False
    return seats

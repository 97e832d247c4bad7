"""Crossover: in one district, the routes of a plan give way to those of another (after Nagata and Kobayashi, 2010)."""

from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.kernels.records import DROP_OFF, OFF, SETTLED
from solver.anneal.kernels.structs import Flags, Integers
from solver.anneal.parts import Part
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays


def transplant(
    layout: Layout, host: SolutionArrays, donor: SolutionArrays, size: int, random: np.random.Generator
) -> Part | None:
    """A part of `host` with the donor's routes in it, and without those whom that leaves over. None if they agree.

    The neighbourhood is the host's `size` stops or so around one that the two plans serve differently.
    """
    city = layout.city
    differing = np.flatnonzero((_successors(layout, host) != _successors(layout, donor)) & host.is_open)
    if len(differing) == 0:
        return None
    centre = int(random.choice(differing))
    inside = parts.near(layout, host, parts.place_of(layout, centre), size)
    inside |= parts.with_their_units(layout, host, np.arange(len(inside)) == centre)
    on_route, votes = donor.route_of >= 0, parts.on_all_days(layout, inside) - random.uniform(0.35, 0.65)
    given = np.flatnonzero(np.bincount(donor.route_of[on_route], votes[on_route], len(layout.slots)) > 0)
    incoming = np.isin(donor.route_of, given)
    part = parts.including(layout, host, parts.on_all_days(layout, inside | incoming))

    # Of an incoming resident's visits in the host, only those on the donor's other days can stay.
    displaced = incoming | (parts.on_all_days(layout, incoming) & ~on_route)
    rest = part.solution.taking(city, ~displaced & ~(inside & (host.route_of >= 0)), OFF)
    routes = {int(route): rest.route(route) for route in rest.used}
    for route, seat in _seats(layout, random.permutation(given), part.routes & (rest.sizes == 0)):
        routes[seat] = donor.route(route)
    child = SolutionArrays.of(layout, routes, {})
    off_route = np.where((rest.route_of <= DROP_OFF) | (rest.route_of == SETTLED), rest.route_of, OFF)
    return replace(
        part, solution=SolutionArrays.from_calls(city, child.calls, child.bounds, off_route).consistent(city)
    )


def _successors(layout: Layout, solution: SolutionArrays) -> Integers:
    """For each stop the next one, or else a number for its site or for having none."""
    following, stops = -2 - solution.sites(layout.city), solution.stops(layout.city)
    same_route = solution.route_of[stops[:-1]] == solution.route_of[stops[1:]]
    following[stops[:-1][same_route]] = stops[1:][same_route]
    return following


def _seats(layout: Layout, routes: Integers, vacant: Flags) -> list[tuple[int, int]]:
    """A vacant vehicle for each route: of its own fleet, or else of its kind and day at the nearest bank."""
    vehicles, seats = layout.city.vehicles, []
    kinds, banks, fleets, days = vehicles.kind, vehicles.bank.astype(np.int64), vehicles.fleet, vehicles.day
    waiting = []
    for route in routes:
        if len(choices := np.flatnonzero(vacant & (fleets == fleets[route]))):
            seats.append((route, choices[0]))
            vacant[choices[0]] = False
        else:
            waiting.append(route)
    for route in waiting:
        if len(choices := np.flatnonzero(vacant & (kinds == kinds[route]) & (days == days[route]))):
            seat = choices[np.argmin(layout.problem.geography.distance(int(banks[route]), banks[choices]))]
            seats.append((route, seat))
            vacant[seat] = False
    return seats

"""Ordering the stops within each trip by chained Lin-Kernighan.

A trip is split into *sections*: runs of stops whose windows all hold for as long as the run takes. Any quicker order of
a section keeps every window, so each is a travelling salesman's path with fixed ends.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.anneal.annealer import Annealer
from solver.anneal.kernels import sparse_set, tours
from solver.anneal.kernels.records import FAR, NONE, SLACK, Choice
from solver.anneal.kernels.references import by_reference
from solver.anneal.kernels.structs import Integers, record, table
from solver.anneal.parts import whole
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_FEWEST, _MOST = 12, 6000
"""Stops in a section. Finding the neighbours takes a time that grows with the square."""
_LEGS_A_SLICE = 1_000_000
_MOST_FLIPS = 2000
_MOVES_A_KICK = 4
"""A kick counts as so many iterations, which take about as long."""
_HEAT = 0.1
"""At the start, in mean legs."""


@dataclass(frozen=True)
class _Section:
    route: int
    first: int
    """Its first position among the solution's calls."""
    visits: Integers
    """With the fixed ends."""


def reorder(threads: ThreadPool, solution: SolutionArrays, until: float, kicks_a_stop: float = FAR) -> SolutionArrays:
    """Each route in its new order if that is valid and cheaper. With fewer sections than threads, all try each."""
    leader, count = threads.leader, len(threads.annealers)
    leader.load(whole(threads.layout, solution))
    before, sections = leader.states.current.routes.copy(), list(_sections(leader))
    if not sections:
        return leader.best()
    sections.sort(key=lambda section: -len(section.visits))

    def task(annealer: Annealer) -> Integers:
        calls, own = (
            solution.calls.copy(),
            sections[annealer.thread.number :: count] if len(sections) >= count else sections,
        )
        left = sum(len(section.visits) for section in own)
        for section in own:
            now, size = threads.progress(annealer), len(section.visits)
            if now < 1:
                order = _ordered(
                    threads, annealer, section, min(now + (until - now) * size / left, 1.0), kicks_a_stop * size
                )
                calls[section.first : section.first + size - 2] = section.visits[order[1:-1]]
            left -= size
        return calls

    results = threads.each(task)
    if len(sections) >= count:
        results = [solution.calls + sum(calls - solution.calls for calls in results)]
    for calls in results:
        result = replace(solution, calls=calls.astype(np.int32))
        leader.load(whole(threads.layout, result))
        after = leader.states.current.routes
        better = (after.cost < before.cost) & (after.lateness <= before.lateness)
        before[better], solution = after[better], solution.with_routes(result, better)
    return leader.checked(solution)


def _sections(annealer: Annealer) -> Iterator[_Section]:
    city, solution, state = annealer.city, annealer.part.solution, annealer.states.current
    stop_of_call = np.full(len(solution.calls), NONE)
    stop_of_call[solution.calls >= 0] = solution.stops(city)
    for route in np.flatnonzero(solution.sizes >= _FEWEST).tolist():
        vehicle, calls, offset = city.vehicles[route], solution.route(route), int(solution.bounds[route])
        stops, ends = stop_of_call[offset : offset + len(calls)], state.nodes.visit[[vehicle.head, vehicle.tail]]
        visits = np.concatenate(
            [ends[:1], np.where(calls < 0, city.sites.visit[~calls.clip(None, -1)], calls), ends[1:]]
        )
        fixed = (calls < 0) | city.stops.pinned[stops]
        for first, stop in _spans(annealer, route, stops, fixed):
            if stop - first >= _FEWEST:
                yield _Section(route, offset + first, visits[first : stop + 2])


def _spans(annealer: Annealer, route: int, stops: Integers, fixed: Integers) -> Iterator[tuple[int, int]]:
    """Ranges of a route's calls. The call after each is no part of the next, as it is a fixed end of both."""
    city, state = annealer.city, annealer.states.current
    vehicle, visits = city.vehicles[route], city.visits[state.nodes.visit[stops]]
    early, late, begins, ends = visits.early, visits.late, visits.early, visits.late
    if city.facts.timed:
        upto, whole_route = state.segments.upto[stops], state.segments[vehicle.tail].upto
        start = max(
            min(whole_route.latest, whole_route.finish - whole_route.span), state.segments[vehicle.head].upto.finish
        )
        ends = np.maximum(start + upto["span"], upto["finish"]) - visits.stay
        begins, ends = ends, ends + vehicle.break_stay * (ends > vehicle.break_early)
    first, opens, closes = 0, 0.0, FAR
    for i, (is_fixed, opening, closing, end) in enumerate(
        zip(fixed.tolist(), early.tolist(), late.tolist(), ends.tolist(), strict=True)
    ):
        opens, closes = max(opens, opening), min(closes, closing)
        if (
            is_fixed
            or i - first >= _MOST
            or (city.facts.timed and (end > closes + SLACK or opens > begins[first] + SLACK))
        ):
            yield first, i
            first, opens, closes = i + 1, 0.0, FAR
    yield first, len(stops)


def _ordered(threads: ThreadPool, annealer: Annealer, section: _Section, until: float, most_kicks: float) -> Integers:
    path, size = _new_path(annealer, section), len(section.visits)
    for_kernels, nodes = by_reference(path), max(_LEGS_A_SLICE // size, 1)
    for first in range(0, size, nodes):
        if threads.progress(annealer) >= 1:
            return path.best
        tours.find_neighbours(for_kernels, first, min(first + nodes, size))
    leg = float(path.near.price[0, :, 1].mean())
    path.terms.tolerance = 1e-9 * float(path.near.price.max())
    tours.improve_path(for_kernels, 0, 0.0)
    began, kicks, started = threads.progress(annealer), 0, time.monotonic()
    while (now := threads.progress(annealer)) < until and kicks < most_kicks:
        speed = _MOVES_A_KICK * (kicks + 20) / (time.monotonic() - started + 0.001)
        moves = min(threads.iterations_until(until, annealer, speed), int(_MOVES_A_KICK * (most_kicks - kicks)) + 1)
        left = 1 - max((now - began) / (until - began), kicks / most_kicks)
        tours.improve_path(for_kernels, -(-moves // _MOVES_A_KICK), _HEAT * leg * left)
        kicks, annealer.thread.iterations = kicks - (-moves // _MOVES_A_KICK), annealer.iterations + moves
    return path.best


def _new_path(annealer: Annealer, section: _Section) -> tours.Path:
    city, terms, size = annealer.city, record(tours.PathTerms), len(section.visits)
    vehicle = city.vehicles[section.route]
    terms.size, terms.profile, terms.symmetric = size, vehicle.profile, city.network.metric.symmetric
    terms.distance_cost = vehicle.distance_cost
    terms.minute_cost = vehicle.duration_cost * vehicle.slowness * annealer.layout.problem.geography.tabulated
    near = table(Choice, 2, size, tours.NEIGHBOURS)
    near.id = NONE
    return tours.Path(
        terms=terms,
        control=annealer.control,
        network=city.network,
        points=city.points[section.visits],
        order=np.arange(size, dtype=np.int32),
        best=np.arange(size, dtype=np.int32),
        position=np.arange(size, dtype=np.int32),
        near=near,
        active=sparse_set.empty(size),
        flips=np.zeros((_MOST_FLIPS, 2), np.int32),
        added=np.zeros(4 * tours.DEPTH, np.int32),
        scratch=np.zeros((2, size + 1)),
    )

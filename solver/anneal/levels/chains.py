"""Choosing chains: by joining neighbours, or by cutting up the routes of a plan."""

import numpy as np

from solver.anneal.annealer import Annealer
from solver.anneal.kernels.records import AFTER, FAR, NONE, SETTLED
from solver.anneal.kernels.structs import Flags, Integers
from solver.anneal.levels.contraction import Chains, Contraction
from solver.anneal.parts import on_all_days, whole
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays

_CANDIDATES = 5
_LONGEST = 2
"""A chain has at most this many times the mean number of stops."""
_LEG_NOISE = 0.5


def of_neighbours(layout: Layout, solution: SolutionArrays, size: float) -> Contraction:
    """Paths of about `size` residents who are alike in all but their amounts. The shortest links are joined first."""
    city, count = layout.city, len(layout.free)
    kinds, links = _kinds(layout), city.links[np.arange(count)]
    others, lengths = links.resident[:, :, AFTER], links.distance[:, :, AFTER]
    alike = (kinds[others] == kinds[:, None]) & city.stops.may_pick_up[:count, None]
    alike &= alike.cumsum(axis=1) <= _CANDIDATES
    order = np.argsort(lengths[alike], kind="stable")
    pairs = np.column_stack([np.nonzero(alike)[0], others[alike]])[order]
    joins = int(city.stops.may_pick_up[:count].sum() * (1 - 1 / size))
    members, sizes = _paths(np.flatnonzero(layout.free), pairs, count, joins, _LONGEST * size)
    firsts = members[np.cumsum(sizes) - sizes]
    routes = solution.route_of.reshape(city.facts.days, -1).max(axis=0)[firsts]
    nearest = city.fleets.first[city.depots.id[:, 0].reshape(city.facts.days, -1).max(axis=0)[firsts]]
    routes = np.where(routes >= 0, routes, nearest).clip(0, len(city.vehicles) - 1)
    chains = Chains(members, sizes, routes, np.full(len(sizes), NONE), np.zeros(len(sizes), np.bool_))
    return Contraction(layout, whole(layout, solution), chains)


def _kinds(layout: Layout) -> Integers:
    """A number for each resident, the same for those who may share a chain."""
    count = len(layout.free)
    stops, visits = layout.city.stops[:count], layout.city.visits[:count]
    may_drop_off = (layout.city.drop_offs.id[:, :1] != NONE).any(axis=1)
    apart = np.where((visits.other != NONE) | ~stops.may_pick_up, np.arange(count), NONE)
    traits = [stops.access, stops.first_pattern, stops.skip_cost < FAR, may_drop_off, visits.early, visits.late, apart]
    return np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1].ravel()


def _paths(nodes: Integers, pairs: Integers, count: int, joins: int, longest: float) -> tuple[Integers, Integers]:
    """Greedy matching: takes each pair that joins the ends of two paths. Returns their nodes and sizes."""
    other_end, sizes, next_to = list(range(count)), [1] * count, [list[int]() for _ in range(count)]
    for a, b in pairs.tolist():
        if (
            joins
            and len(next_to[a]) < 2
            and len(next_to[b]) < 2
            and other_end[a] != b
            and sizes[a] + sizes[b] <= longest
        ):
            first, last = other_end[a], other_end[b]
            other_end[first], other_end[last] = last, first
            sizes[first] = sizes[last] = sizes[a] + sizes[b]
            next_to[a].append(b)
            next_to[b].append(a)
            joins -= 1
    members, lengths = [], []
    for at in nodes.tolist():
        if len(next_to[at]) < 2 and at <= other_end[at]:
            lengths.append(sizes[at])
            previous = NONE
            for _ in range(lengths[-1]):
                members.append(at)
                previous, at = at, next((node for node in next_to[at] if node != previous), NONE)
    return np.array(members, np.int64), np.array(lengths, np.int64)


def of_routes(annealer: Annealer, size: float) -> tuple[Contraction, SolutionArrays]:
    """The loaded part's routes, cut at their longer legs into chains of about `size` stops."""
    solution, random = annealer.part.solution, annealer.random
    stops = solution.stops(annealer.city)
    legs = annealer.states.current.nodes.leg[stops] * random.uniform(1 - _LEG_NOISE, 1 + _LEG_NOISE, len(stops))
    ends = (legs > np.quantile(np.append(legs, 0), 1 - 0.8 / size)) | _forced_ends(annealer, stops)
    begins = np.append(0, np.flatnonzero(ends)[:-1] + 1)
    sizes = np.diff(np.append(begins, len(stops)))
    pieces = np.repeat(np.ceil(sizes / (_LONGEST * size)), sizes) / np.repeat(sizes, sizes)
    along = np.arange(len(stops)) - np.repeat(begins, sizes)
    ends |= np.floor((along + 1) * pieces) > np.floor(along * pieces)
    return _cut(annealer, ends, np.zeros(len(annealer.city.stops), np.bool_), pins=False)


def around(annealer: Annealer, window: Flags) -> tuple[Contraction, SolutionArrays]:
    """The loaded part with the window's stops alone, and the rest of each route in a few chains that stay put."""
    stops = annealer.part.solution.stops(annealer.city)
    ends = window[stops] | np.append(window[stops[1:]], True) | _forced_ends(annealer, stops)
    return _cut(annealer, ends, window, pins=True)


def _forced_ends(annealer: Annealer, stops: Integers) -> Flags:
    """The stops that are followed by an unload, a break or the way home."""
    state = annealer.states.current
    rests = state.routes.break_after[state.nodes.route[stops]] == stops
    return np.asarray(
        (state.nodes.site[stops] != NONE) | (state.nodes.next[stops] >= annealer.city.facts.stops) | rests
    )


def _cut(annealer: Annealer, ends: Flags, window: Flags, *, pins: bool) -> tuple[Contraction, SolutionArrays]:
    """A chain is tied to its day, unless it has the only visit of residents who have the same days to choose from."""
    layout, city, part = annealer.layout, annealer.city, annealer.part
    solution, stops = part.solution, part.solution.stops(annealer.city)
    firsts = np.append(0, np.flatnonzero(ends)[:-1] + 1)[: len(stops)]
    sizes, members = np.diff(np.append(firsts, len(stops))), solution.calls[solution.calls >= 0]
    loose = (window | (solution.route_of < 0)) & ~on_all_days(
        layout, (solution.route_of == SETTLED) | ((solution.route_of >= 0) & ~window)
    )
    is_chain = ~loose[stops[firsts]]
    patterns = city.stops.first_pattern[stops]
    untied = np.logical_and.reduceat(
        (np.bitwise_count(city.patterns[patterns]) == 1) & (patterns == np.repeat(patterns[firsts], sizes)), firsts
    )
    residents = np.unique(city.stops.resident[loose & solution.is_open])
    count = int(is_chain.sum())
    chains = Chains(
        members=np.concatenate([members[np.repeat(is_chain, sizes)], residents]),
        sizes=np.concatenate([sizes[is_chain], np.ones_like(residents)]),
        routes=np.concatenate([solution.route_of[stops[firsts]][is_chain], np.zeros_like(residents)]),
        days=np.concatenate(
            [np.where(untied, NONE, city.stops.day[stops[firsts]])[is_chain], np.full(len(residents), NONE)]
        ),
        pinned=np.concatenate([pins & ~window[stops[firsts]][is_chain], np.zeros(len(residents), np.bool_)]),
    )
    chain_of_call = np.full(len(solution.calls), NONE)
    numbers = np.where(
        is_chain, np.cumsum(is_chain) - 1, count + np.searchsorted(residents, city.stops.resident[stops[firsts]])
    )
    chain_of_call[np.flatnonzero(solution.calls >= 0)[firsts]] = numbers
    contraction = Contraction(layout, part, chains)
    return contraction, contraction.contracted(solution, chain_of_call)

"""Of equally cheap orders, taking the one that makes the stops at an address together and does not double back.

That is the order with the least sum of the square roots of its legs: many short legs, and few long ones.
"""

import math

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.journal import copy_changes, forget
from solver.anneal.kernels.legs import distance
from solver.anneal.kernels.loop import keep
from solver.anneal.kernels.records import AFTER, BEFORE, NONE, City, Run, State, States, WorkSets
from solver.anneal.kernels.routes import close_whole_route, link, open_route
from solver.anneal.kernels.tails import mirrored_legs, reverse
from solver.anneal.kernels.totals import book_pickup, is_valid
from solver.problem.jit import compiled, inlined, kernel

_LINKS = 10
_TIE = 1e-9
"""Relative to the legs that change."""
_ROUNDING = 1e-13
_MOST_PASSES = 40


@inlined
def _is_tidier(old: tuple[float, float, float], new: tuple[float, float, float]) -> bool:
    if sum(new) > sum(old) * (1 + _TIE):
        return False
    roots = math.sqrt(old[0]) + math.sqrt(old[1]) + math.sqrt(old[2])
    return math.sqrt(new[0]) + math.sqrt(new[1]) + math.sqrt(new[2]) < roots * (1 - _TIE)


@compiled
def _relocate(city: City, state: State, run: Run, first: int, last: int, position: int) -> None:
    nodes, source, target = state.nodes, state.nodes[first].route, state.nodes[position].route
    open_route(city, state, run, source)
    if target != source:
        open_route(city, state, run, target)
    after = nodes[last].next
    link(city, state, run, nodes[first].previous, after, max(nodes[nodes[first].previous].site, nodes[last].site))
    at = first
    while at != after:
        sparse_set.add(run.changes.nodes, at)
        book_pickup(city, state, at, -1)
        nodes[at].route = target
        book_pickup(city, state, at, 1)
        at = nodes[at].next
    link(city, state, run, last, nodes[position].next, NONE)
    link(city, state, run, position, first, NONE)
    close_whole_route(city, state, run, source)
    if target != source:
        close_whole_route(city, state, run, target)


@compiled
def _keep_if_no_dearer(city: City, states: States, run: Run, sets: WorkSets) -> bool:
    trial, current = states.trial.totals[0], states.current.totals[0]
    no_dearer = is_valid(trial) and trial.cost <= current.cost * (1 + _ROUNDING)
    if no_dearer:
        keep(city, states, run, sets)
    else:
        copy_changes(city, states.current, states.trial, run.changes)
    forget(run.changes)
    return no_dearer


@compiled
def _try_moving(city: City, states: States, run: Run, sets: WorkSets, first: int, last: int, position: int) -> bool:
    """Moves the stops at one address. They change routes only to join others at that address."""
    nodes = states.trial.nodes
    before, node = nodes[nodes[first].previous], nodes[position]
    profile, visit = city.vehicles[node.route].profile, nodes[first].visit
    there, back = distance(city, profile, node.visit, visit), distance(city, profile, visit, nodes[node.next].visit)
    if node.next == first or node.site != NONE or (node.route != before.route and min(there, back) > 0):
        return False
    closed = distance(city, profile, before.visit, nodes[nodes[last].next].visit)
    if not _is_tidier((before.leg, nodes[last].leg, node.leg), (closed, there, back)):
        return False
    at = first
    while at != nodes[last].next:
        stop = city.stops[at]
        if at == position or stop.locked or not city.admits[stop.access, city.vehicles[node.route].kind]:
            return False
        at = nodes[at].next
    _relocate(city, states.trial, run, first, last, position)
    return _keep_if_no_dearer(city, states, run, sets)


@compiled
def _try_reversing(city: City, states: States, run: Run, sets: WorkSets, one: int, other: int) -> bool:
    a, b = states.trial.nodes[one], states.trial.nodes[other]
    if a.route != b.route or a.next == other or b.next == one or max(a.site, b.site) != NONE or city.facts.has_pins:
        return False
    if not _is_tidier((a.leg, b.leg, 0.0), (*mirrored_legs(city, states.trial, one, other), 0.0)):
        return False
    reverse(city, states.trial, run, one, other)
    return _keep_if_no_dearer(city, states, run, sets)


@compiled
def _tidy_address(city: City, states: States, run: Run, sets: WorkSets, first: int) -> bool:
    nodes, last, size = states.trial.nodes, first, 0
    resident = city.stops[first].resident
    while nodes[last].leg == 0 and nodes[last].site == NONE and nodes[last].next < city.facts.stops:
        last, size = nodes[last].next, size + 1
    for i in range(min(size + _LINKS, city.links.shape[1])):
        before = city.links[resident, i, BEFORE].resident + first - resident
        after = city.links[resident, i, AFTER].resident + first - resident
        if nodes[before].route >= 0 and (
            _try_moving(city, states, run, sets, first, last, before)
            or (before != last and _try_reversing(city, states, run, sets, last, before))
        ):
            return True
        if nodes[after].route >= 0 and (
            _try_moving(city, states, run, sets, first, last, nodes[after].previous)
            or _try_reversing(city, states, run, sets, nodes[first].previous, nodes[after].previous)
        ):
            return True
    return False


@kernel
def break_ties(city: City, states: States, run: Run, sets: WorkSets) -> None:
    """On the current plan, which is valid. After the first pass, it looks only where something has changed."""
    nodes, control = states.trial.nodes, run.control
    for stop in range(city.facts.stops):
        run.pending[stop] = True
    for _ in range(_MOST_PASSES):
        for stop in range(city.facts.stops):
            if not run.pending[stop] or nodes[stop].route < 0:
                continue
            previous, run.pending[stop], control.holes = nodes[stop].previous, False, 0
            is_first = previous >= city.facts.stops or nodes[previous].leg > 0
            if is_first and _tidy_address(city, states, run, sets, stop):
                resident = city.stops[stop].resident
                for i in range(min(2 * _LINKS, city.nearby.shape[1])):
                    run.pending[city.nearby[resident, i] + stop - resident] = True

"""The first half of a move: removing strings of stops near one resident (Christiaens and Vanden Berghe, 2020)."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.positions import note_hole
from solver.anneal.kernels.records import NONE, REMOVED, SETTLED, City, Record, Run, State
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.routes import link, refresh
from solver.anneal.kernels.segments import larger, smaller
from solver.anneal.kernels.totals import book_off_route, book_pickup
from solver.problem.jit import compiled, inlined

MAX_REMOVED = 128
_MEAN_REMOVED = 9.5
_LONGEST_STRING = 9.0
_SPLIT = 0.5
"""How often a string spares some stops in its middle."""
_MOST_SPARED = 6
_MOST_OFF_ROUTE = 8
_CHANGE_WINDOW = 0.3
_KEEP_UNLOAD = 0.8
"""How often an unload in or next to a removed string stays where the string was."""


@inlined
def _remove(state: State, run: Run, resident: int) -> None:
    state.nodes[resident].route = REMOVED
    sparse_set.add(run.changes.residents, resident)
    run.removed[run.control.removed].resident = resident
    run.control.removed += 1


@inlined
def remove_off_route(city: City, state: State, run: Run, resident: int) -> None:
    book_off_route(city, state, run, resident, -1)
    _remove(state, run, resident)


@inlined
def _string_start(state: State, control: Record, vehicle: Record, resident: int, length: int) -> int:
    """The first of `length` consecutive stops that include the resident."""
    last = resident
    for _ in range(below(control, length)):
        if state.nodes[last].next != vehicle.tail:
            last = state.nodes[last].next
    first = last
    for _ in range(length - 1):
        if state.nodes[first].previous != vehicle.head:
            first = state.nodes[first].previous
    return first


@inlined
def _try_next_window(city: City, control: Record, node: Record, resident: int) -> None:
    """A locked stop is never inserted anew, so this is its only way to another of its windows."""
    if city.visits[resident].other != NONE and happens(control, _CHANGE_WINDOW):
        other = city.visits[node.visit].other
        node.visit = resident if other == NONE else other


@inlined
def _remove_string(city: City, state: State, run: Run, resident: int, length: int, spared: int) -> None:
    """Removes `length` stops around the resident, sparing `spared` more in their middle."""
    nodes, route = state.nodes, state.nodes[resident].route
    vehicle, total = city.vehicles[route], length + spared
    at = _string_start(state, run.control, vehicle, resident, total)
    first = anchor = nodes[at].previous
    spare_from, unloads = 1 + below(run.control, length - 1), nodes[anchor].unloads
    for i in range(total + 1):
        locked = city.facts.has_locks and city.sites[at].locked
        if i < total and not (spare_from <= i < spare_from + spared or locked):
            unloads |= nodes[at].unloads
            book_pickup(city, state, at, -1)
            _remove(state, run, at)
        else:
            if nodes[anchor].next != at:
                link(city, nodes, vehicle, anchor, at, unloads and happens(run.control, _KEEP_UNLOAD))
                note_hole(run, anchor)
            if i < total and locked:
                _try_next_window(city, run.control, nodes[at], at)
            anchor, unloads = at, nodes[at].unloads
        at = nodes[at].next
    refresh(city, state, run, route, first, anchor)


@inlined
def _string_shape(control: Record, size: int, longest: float) -> tuple[int, int]:
    length = min(1 + int(uniform(control) * smaller(float(size), longest)), size)
    if 1 < length < size and happens(control, _SPLIT):
        return length, 1 + below(control, min(size - length, _MOST_SPARED))
    return length, 0


@compiled
def ruin(city: City, state: State, run: Run, seed: int, whole_route: bool) -> None:
    """Removes a string from each of a few routes near the seed, and some nearby residents who are on no route."""
    control, totals = run.control, state.totals
    longest = smaller(_LONGEST_STRING, larger(totals.picked_up / max(totals.routes, 1), 1.0))
    strings = int(1 + uniform(control) * (4 * _MEAN_REMOVED / (1 + longest) - 1))
    others = 1 + below(control, _MOST_OFF_ROUTE)
    control.stamp += 1
    for i in range(city.nearby.shape[1]):
        resident = city.nearby[seed, i]
        route = state.nodes[resident].route
        if route >= 0 and run.ruined[route] != control.stamp:
            run.ruined[route] = control.stamp
            size = state.routes[route].size
            length, spared = (size, 0) if whole_route and i == 0 else _string_shape(control, size, longest)
            if control.removed + length + others > MAX_REMOVED:
                return
            _remove_string(city, state, run, resident, length, spared)
            strings -= 1
        elif route < 0 and route != REMOVED and route != SETTLED and others > 0:
            remove_off_route(city, state, run, resident)
            others -= 1
        if strings <= 0 or (others == 0 and totals.picked_up == 0):
            return

"""The first half of a move: removing strings of stops near one resident (Christiaens and Vanden Berghe, 2020)."""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.offers import DROP, EITHER, PICK_UP
from solver.anneal.kernels.outlets import ANY_SITE
from solver.anneal.kernels.positions import note_hole, prefetch_neighbourhood
from solver.anneal.kernels.records import DROP_OFF, NONE, OFF, REMOVED, SETTLED, City, Control, Run, State, Vehicle
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.routes import close_route, link, open_route
from solver.anneal.kernels.segments import larger, smaller
from solver.anneal.kernels.totals import book_off_route, book_pickup
from solver.problem.jit import compiled, inlined

MAX_REMOVED = 128
_SPLIT = 0.5
"""How often a string spares some stops in its middle."""
_MOST_SPARED = 8
_MOST_OFF_ROUTE = 8
_CHANGE_WINDOW = 0.3
_KEEP_UNLOAD = 0.8
"""How often an unload in or next to a removed string stays where the string was, and how often it keeps its site."""
_CHANGE_DAYS = 0.6
"""The share of moves that take all of a resident's visits with the one in a string."""


@inlined
def _remove(city: City, state: State, run: Run, stop: int) -> None:
    route, removal = state.nodes[stop].route, run.removed[run.control.removed]
    removal.stop, removal.service = stop, EITHER
    if city.facts.days > 1:
        removal.service = PICK_UP if route >= 0 else DROP if route <= DROP_OFF else EITHER
    state.nodes[stop].route = REMOVED
    sparse_set.add(run.changes.nodes, stop)
    run.control.removed += 1
    prefetch_neighbourhood(city, stop)


@compiled
def remove_off_route(city: City, state: State, run: Run, stop: int) -> None:
    book_off_route(city, state, run, stop, -1)
    _remove(city, state, run, stop)


@inlined
def _string_start(state: State, control: Control, vehicle: Vehicle, stop: int, length: int) -> int:
    """The first of `length` consecutive stops that include this one."""
    last = stop
    for _ in range(below(control, length)):
        if state.nodes[last].next != vehicle.tail:
            last = state.nodes[last].next
    first = last
    for _ in range(length - 1):
        if state.nodes[first].previous != vehicle.head:
            first = state.nodes[first].previous
    return first


@inlined
def _try_next_window(city: City, state: State, control: Control, stop: int) -> None:
    """A locked stop is never inserted anew, so this is its only way to another of its windows."""
    node, resident = state.nodes[stop], city.stops[stop].resident
    if city.stops[stop].locked and city.visits[resident].other != NONE and happens(control, _CHANGE_WINDOW):
        other = city.visits[node.visit].other
        node.visit = resident if other == NONE else other


@inlined
def _site_left(control: Control, site: int) -> int:
    """What becomes of an unload whose neighbours are removed."""
    if site == NONE or not happens(control, _KEEP_UNLOAD):
        return NONE
    return site if happens(control, _KEEP_UNLOAD) else ANY_SITE


@compiled
def remove_string(city: City, state: State, run: Run, stop: int, length: int, spared: int) -> None:
    """Removes `length` stops around this one, sparing `spared` more in their middle."""
    nodes, route = state.nodes, state.nodes[stop].route
    vehicle, total = city.vehicles[route], length + spared
    open_route(city, state, run, route)
    at = _string_start(state, run.control, vehicle, stop, total)
    first = anchor = nodes[at].previous
    spare_from, site = 1 + below(run.control, length - 1), nodes[anchor].site
    for i in range(total + 1):
        pinned = i < total and city.facts.has_pins and city.stops[at].pinned
        if i < total and not (spare_from <= i < spare_from + spared or pinned):
            site = nodes[at].site if site == NONE else site
            book_pickup(city, state, at, -1)
            _remove(city, state, run, at)
        else:
            if nodes[anchor].next != at:
                link(city, state, run, anchor, at, _site_left(run.control, site))
                note_hole(run, anchor)
            if pinned:
                _try_next_window(city, state, run.control, at)
            anchor, site = at, nodes[at].site
        at = nodes[at].next
    close_route(city, state, run, route, first, anchor)


@inlined
def _string_shape(control: Control, size: int, longest: float) -> tuple[int, int]:
    length = min(1 + int(uniform(control) * smaller(float(size), longest)), size)
    if 1 < length < size and happens(control, _SPLIT):
        return length, 1 + below(control, min(size - length, _MOST_SPARED))
    return length, 0


@inlined
def next_served(city: City, state: State, resident: int, day: int) -> int:
    """The resident's first stop from this day on that is not `OFF`."""
    stop = day * city.facts.residents + resident
    while state.nodes[stop].route == OFF:
        stop = (stop + city.facts.residents) % city.facts.stops
    return stop


@inlined
def _is_bound(city: City, state: State, resident: int) -> bool:
    for stop in range(resident, city.facts.stops, city.facts.residents):
        if state.nodes[stop].route == SETTLED or (city.facts.has_pins and city.stops[stop].pinned):
            return True
    return False


@compiled
def remove_other_days(city: City, state: State, run: Run, of_all: bool) -> None:
    """Frees the days of the removed who have one visit or none, or `of_all`. Each of them is then listed once."""
    control, count, kept = run.control, run.control.removed, 0
    for i in range(count):
        removal, stop = run.removed[i], city.stops[run.removed[i].stop]
        days = city.patterns[stop.first_pattern]
        if (of_all or removal.service == EITHER or days & (days - 1) == 0) and not _is_bound(
            city, state, stop.resident
        ):
            removal.service = EITHER
            for other in range(stop.resident, city.facts.stops, city.facts.residents):
                control.removed = count
                if state.nodes[other].route >= 0:
                    remove_string(city, state, run, other, 1, 0)
                elif state.nodes[other].route != REMOVED:
                    remove_off_route(city, state, run, other)
            if _is_listed(city, run, stop.resident, kept):
                continue
        run.removed[kept] = removal
        kept += 1
    control.removed = kept


@inlined
def _is_listed(city: City, run: Run, resident: int, count: int) -> bool:
    for i in range(count):  # noqa: SIM110
        if city.stops[run.removed[i].stop].resident == resident:
            return True
    return False


@compiled
def ruin(city: City, state: State, run: Run, seed: int, whole_route: bool) -> bool:
    """Removes a string from each of a few routes near the seed, and some nearby stops that are on no route.

    Returns whether their residents should be free to change days.
    """
    control, totals, day = run.control, state.totals[0], city.stops[seed].day
    longest = smaller(control.longest_string, larger(totals.picked_up / max(totals.routes, 1), 1.0))
    strings = int(1 + uniform(control) * (4 * control.mean_removed / (1 + longest) - 1))
    others, week = 1 + below(control, _MOST_OFF_ROUTE), city.facts.days > 1
    changes_days = week and (whole_route or happens(control, _CHANGE_DAYS))
    any_day = changes_days and happens(control, 0.5)
    control.stamp += 1
    for i in range(city.nearby.shape[1]):
        resident = city.nearby[city.stops[seed].resident, i]
        stop = day * city.facts.residents + resident
        if changes_days and i > 0:
            stop = next_served(city, state, resident, below(control, city.facts.days) if any_day else day)
        route = state.nodes[stop].route
        if route >= 0 and run.ruined[route] != control.stamp:
            run.ruined[route] = control.stamp
            size = state.routes[route].size
            length, spared = (size, 0) if whole_route and i == 0 else _string_shape(control, size, longest)
            if control.removed + length + others > MAX_REMOVED:
                break
            remove_string(city, state, run, stop, length, spared)
            strings -= 1
        elif route < 0 and route != REMOVED and route != SETTLED and route != OFF and others > 0:
            remove_off_route(city, state, run, stop)
            others -= 1
        if strings <= 0 or (others == 0 and totals.picked_up == 0):
            break
    return changes_days

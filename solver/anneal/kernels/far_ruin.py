"""Removing a few more stops from the routes that a move has ruined, away from its seed.

Between full routes, what one takes from another in one place it must give back in a second.
"""

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import NONE, City, Run, State
from solver.anneal.kernels.rng import below, happens
from solver.anneal.kernels.ruin import MAX_REMOVED, remove_string
from solver.problem.jit import compiled, inlined

_LONGEST_STRING = 4
_MOST_ROUTES = 4
_LINKS = 6
_MOST_REMOVED = _LONGEST_STRING * (2 + _MOST_ROUTES)


@compiled
def _remove_around(city: City, state: State, run: Run, stop: int, longest: int) -> None:
    length = min(1 + below(run.control, longest), state.routes[state.nodes[stop].route].size)
    remove_string(city, state, run, stop, length, 0)


@inlined
def _where_routes_meet(city: City, state: State, run: Run, route: int) -> tuple[int, int]:
    """A random stop of the route and its neighbour on another ruined one, or `NONE`."""
    control, nodes, links = run.control, state.nodes, min(_LINKS, city.links.shape[1])
    at, seen, pair = nodes[city.vehicles[route].head].next, 0, (NONE, NONE)
    while at < city.facts.stops and links:
        resident = city.stops[at].resident
        other = city.links[resident, below(control, links), below(control, 2)].resident + at - resident
        theirs = nodes[other].route
        if theirs >= 0 and theirs != route and run.ruined[theirs] == control.stamp:
            seen += 1
            if below(control, seen) == 0:
                pair = int(at), other
        at = nodes[at].next
    return pair


@compiled
def ruin_elsewhere(city: City, state: State, run: Run) -> None:
    """Now and then where the first ruined route meets another again, or at the ends, where all of a bank's meet."""
    control, routes = run.control, run.changes.routes
    if sparse_set.size(routes) < 2 or control.removed + _MOST_REMOVED > MAX_REMOVED:
        return
    if happens(control, control.elsewhere_share):
        for stop in _where_routes_meet(city, state, run, sparse_set.member(routes, 0)):
            if stop != NONE:
                _remove_around(city, state, run, stop, _LONGEST_STRING)
    if happens(control, control.elsewhere_share):
        for i in range(min(sparse_set.size(routes), _MOST_ROUTES)):
            vehicle = city.vehicles[sparse_set.member(routes, i)]
            stop = state.nodes[vehicle.head].next if happens(control, 0.5) else state.nodes[vehicle.tail].previous
            if stop < city.facts.stops:
                _remove_around(city, state, run, stop, _LONGEST_STRING - 1)

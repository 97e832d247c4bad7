"""Collecting the valid routes that the search passes through, for recombination."""

import numpy as np

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import NONE, Array, Changes, City, Pool, State
from solver.anneal.kernels.totals import value
from solver.problem.jit import compiled, inlined
from solver.problem.plan import UNLOAD


@inlined
def _scramble(number: int) -> np.uint64:
    bits = np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return bits ^ (bits >> np.uint64(32))


@inlined
def _key(city: City, state: State, route: int) -> np.uint64:
    """The same for the same fleet and residents, in any order."""
    vehicle = city.vehicles[route]
    key, at = _scramble(city.facts.residents + vehicle.fleet), state.nodes[vehicle.head].next
    while at != vehicle.tail:
        key += _scramble(at)
        at = state.nodes[at].next
    return key


@inlined
def write_stops(city: City, state: State, route: int, stops: Array, count: int) -> int:
    """Writes a route's visits and unloads from position `count` on, and returns the position after them."""
    node = state.nodes[city.vehicles[route].head]
    while node.next != city.vehicles[route].tail:
        if node.unloads:
            stops[count] = UNLOAD
            count += 1
        node = state.nodes[node.next]
        stops[count] = node.visit
        count += 1
    return count


@inlined
def _collect(city: City, state: State, pool: Pool, route: int, company: float) -> None:
    figures, size = state.routes[route], pool.size
    full = size.routes == len(pool.routes) or size.stops + 2 * figures.size > len(pool.stops)
    if full or figures.size == 0 or figures.overload + figures.lateness > 0:
        return
    key, mask = _key(city, state, route), len(pool.index) - 1
    cell = np.int64(key >> np.uint64(1)) & mask
    while pool.index[cell] != NONE and pool.routes[pool.index[cell]].key != key:
        cell = (cell + 1) & mask
    if pool.index[cell] == NONE:
        pool.index[cell] = size.routes
        new = pool.routes[size.routes]
        new.key, new.fleet, new.load = key, city.vehicles[route].fleet, figures.load
        new.cost = new.company = np.inf
        size.routes += 1
    entry = pool.routes[pool.index[cell]]
    entry.company = min(entry.company, company)
    if figures.cost < entry.cost:
        entry.cost, entry.first = figures.cost, size.stops
        entry.stop = size.stops = write_stops(city, state, route, pool.stops, size.stops)


@compiled
def collect_changed(city: City, state: State, changes: Changes, pool: Pool) -> None:
    for i in range(sparse_set.size(changes.routes)):
        _collect(city, state, pool, sparse_set.member(changes.routes, i), value(state.totals))

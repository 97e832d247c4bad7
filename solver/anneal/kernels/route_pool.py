"""Collecting the valid routes that the search passes through, for recombination."""

import numpy as np

from solver.anneal.kernels import sparse_set
from solver.anneal.kernels.records import NONE, Changes, City, Pool, State
from solver.anneal.kernels.structs import Integers
from solver.anneal.kernels.totals import value
from solver.problem.jit import compiled, inlined


@inlined
def _scramble(number: int) -> np.uint64:
    bits = np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
    return bits ^ (bits >> np.uint64(32))


@inlined
def _key(city: City, state: State, route: int) -> np.uint64:
    """The same for the same fleet and stops, in any order."""
    vehicle = city.vehicles[route]
    key, at = _scramble(city.facts.stops + vehicle.fleet), state.nodes[vehicle.head].next
    while at != vehicle.tail:
        key += _scramble(at)
        at = state.nodes[at].next
    return key


@inlined
def write_calls(city: City, state: State, route: int, calls: Integers, count: int) -> int:
    """Writes a route's visits and unloads from position `count` on, and returns the position after them.

    An unload at site `s` is written as `~s`.
    """
    node = state.nodes[city.vehicles[route].head]
    while True:
        if node.site != NONE:
            calls[count] = ~node.site
            count += 1
        if node.next == city.vehicles[route].tail:
            return count
        node = state.nodes[node.next]
        calls[count] = node.visit
        count += 1


@inlined
def _collect(city: City, state: State, pool: Pool, route: int, company: float) -> None:
    figures, size = state.routes[route], pool.size
    full = size.routes == len(pool.routes) or size.calls + 2 * figures.size + 1 > len(pool.calls)
    if full or figures.size == 0 or figures.overload + figures.lateness > 0:
        return
    key, mask = _key(city, state, route), len(pool.cells) - 1
    cell = np.int64(key >> np.uint64(1)) & mask
    while pool.cells[cell] != NONE and pool.routes[pool.cells[cell]].key != key:
        cell = (cell + 1) & mask
    if pool.cells[cell] == NONE:
        pool.cells[cell] = size.routes
        new = pool.routes[size.routes]
        new.key, new.fleet = key, city.vehicles[route].fleet
        new.cost = new.company = np.inf
        size.routes += 1
    entry = pool.routes[pool.cells[cell]]
    entry.company = min(entry.company, company)
    if figures.cost < entry.cost:
        entry.cost, entry.first = figures.cost, size.calls
        entry.stop = size.calls = write_calls(city, state, route, pool.calls, size.calls)


@compiled
def collect_changed(city: City, state: State, changes: Changes, pool: Pool) -> None:
    for i in range(sparse_set.size(changes.routes)):
        _collect(city, state, pool, sparse_set.member(changes.routes, i), value(state.totals[0]))

"""Chained Lin-Kernighan on one path with fixed ends: chains of 3-opt steps, and double-bridge kicks between them.

The path is an array, and a move is a few reversals of parts of it. Where legs cost more one way than the other, only
the step that reverses nothing is used (or-opt of any length). Nodes are named as in Helsgaun (2000): a step takes out
the legs t1-t2, t3-t4 and t5-t6, and puts in t2-t3, t4-t5 and t6-t1.
"""

import math
from typing import NamedTuple

from solver.anneal.kernels import network, sparse_set
from solver.anneal.kernels.network import Network, Point
from solver.anneal.kernels.records import NONE, Choice, Control
from solver.anneal.kernels.rng import below, happens, uniform
from solver.anneal.kernels.structs import Floats, Integers, Struct, Table
from solver.problem.jit import compiled, inlined, kernel

NEIGHBOURS = 8
_NEAREST = 4
DEPTH = 4
"""The most steps in a chain."""
_WALK, _KICK_SPAN = 12, 40
"""A kick's cuts are so many steps apart among neighbours, or at most so many positions along the path."""


class PathTerms(Struct):
    size: int
    profile: int
    distance_cost: float
    minute_cost: float
    tolerance: float
    """A smaller gain is rounding."""
    flips: int
    """How much of `Path.flips` is in use."""
    excess: float
    """Of the path's cost over the least so far."""
    symmetric: bool


class Path(NamedTuple):
    """Nodes are numbered along the path as it was given."""

    terms: PathTerms
    control: Control
    network: Network
    points: Table[Point]
    order: Integers
    best: Integers
    position: Integers
    near: Table[Choice]
    """By direction and node: candidates for the node before it, cheapest first."""
    active: Integers
    """A sparse set of the nodes that may have an improving move."""
    flips: Integers
    """The reversals since the last kick, each as a first and a last position."""
    added: Integers
    """The legs that the current chain has put in, which it may not take out."""
    scratch: Floats
    """Two rows: costs and nodes."""


@inlined
def _cost(path: Path, a: int, b: int, backwards: int) -> float:
    origin, target = path.points[b if backwards else a], path.points[a if backwards else b]
    length = network.distance(path.network, path.terms.profile, origin, target)
    if path.terms.minute_cost == 0:
        return length
    time = network.minutes(path.network, path.terms.profile, origin, target, length)
    return path.terms.distance_cost * length + path.terms.minute_cost * time


@inlined
def _next(path: Path, node: int, backwards: int) -> int:
    """`NONE` at an end."""
    at = path.position[node] + 1 - 2 * backwards
    return int(path.order[at]) if 0 <= at < path.terms.size else NONE


@inlined
def _between(path: Path, a: int, b: int, c: int, backwards: int) -> bool:
    """Whether `b` is on the way from `a` to `c`, ends included, if the path were closed to a ring."""
    first, at, last = path.position[c if backwards else a], path.position[b], path.position[a if backwards else c]
    return bool(first <= at <= last if first <= last else at >= first or at <= last)


@compiled
def _reverse(path: Path, first: int, last: int) -> None:
    while first < last:
        a, b = path.order[first], path.order[last]
        path.order[first], path.order[last], path.position[a], path.position[b] = b, a, last, first
        first, last = first + 1, last - 1


@compiled
def _flip_span(path: Path, first: int, last: int) -> None:
    _reverse(path, first, last)
    path.flips[path.terms.flips, 0], path.flips[path.terms.flips, 1] = first, last
    path.terms.flips += 1


@compiled
def _flip(path: Path, a: int, b: int, c: int, d: int) -> None:
    """Reverses what lies between the legs a-b and c-d."""
    one, other = min(path.position[a], path.position[b]), min(path.position[c], path.position[d])
    _flip_span(path, min(one, other) + 1, max(one, other))


@compiled
def _undo(path: Path, flips: int) -> None:
    while path.terms.flips > flips:
        path.terms.flips -= 1
        _reverse(path, path.flips[path.terms.flips, 0], path.flips[path.terms.flips, 1])


@compiled
def _make(path: Path, t1: int, t2: int, t3: int, t4: int, t5: int, t6: int, backwards: int) -> None:
    if t4 != _next(path, t3, backwards):
        _flip(path, t1, t2, t3, t4)
        _flip(path, t1, t4, t5, t6)
    elif t6 != _next(path, t5, backwards):
        _flip(path, t1, t2, t6, t5)
        _flip(path, t2, t5, t3, t4)
    else:
        _flip(path, t1, t2, t3, t4)
        _flip(path, t1, t3, t6, t5)
        _flip(path, t3, t5, t2, t4)


@inlined
def _was_added(path: Path, depth: int, a: int, b: int) -> bool:
    for i in range(0, 4 * depth, 2):
        if (path.added[i] == a and path.added[i + 1] == b) or (path.added[i] == b and path.added[i + 1] == a):
            return True
    return False


class _Step(NamedTuple):
    gain: float
    """Before the last leg closes the path, or after it if the step `closes`."""
    t3: int
    t4: int
    t5: int
    t6: int
    closes: bool


@inlined
def _step(gain: float, t3: int, t4: int, t5: int, t6: int, closes: bool) -> _Step:
    """A call widens narrow integers, so that all steps have one type."""
    return _Step(gain, t3, t4, t5, t6, closes)


@inlined
def _third_leg(
    path: Path, t1: int, t2: int, t3: int, t4: int, gain: float, backwards: int, depth: int, best: _Step
) -> _Step:
    ahead = t4 == _next(path, t3, backwards)
    for j in range(NEIGHBOURS):
        t5, left = path.near[backwards, t4, j].id, gain - path.near[backwards, t4, j].price
        if t5 == NONE or left <= path.terms.tolerance:
            break
        if t5 in (t3, t1) or abs(path.position[t5] - path.position[t4]) == 1:
            continue
        if ahead and not _between(path, t2, t5, t3, backwards):
            continue
        for turn in range(2 if ahead and path.terms.symmetric and t5 != t2 else 1):
            against = turn if ahead else int(not _between(path, t2, t5, t4, backwards))
            t6 = _next(path, t5, backwards ^ against)
            if t6 in (NONE, t1):
                continue
            opened = left + _cost(path, t5, t6, backwards)
            closed = opened - _cost(path, t1, t6, backwards)
            if closed > path.terms.tolerance:
                return _step(closed, t3, t4, t5, t6, True)
            if (
                opened > best.gain
                and opened > path.near[backwards, t6, 0].price
                and not _was_added(path, depth, t5, t6)
            ):
                best = _step(opened, t3, t4, t5, t6, False)
    return best


@compiled
def _best_step(path: Path, t1: int, t2: int, gain: float, depth: int) -> _Step:
    """The first step that shortens the path, or else the one that leaves the most to go on with. `t5` may be `NONE`."""
    best, backwards = _Step(0.0, NONE, NONE, NONE, NONE, False), int(path.position[t2] < path.position[t1])
    for i in range(NEIGHBOURS):
        t3, left = path.near[backwards, t2, i].id, gain - path.near[backwards, t2, i].price
        if t3 == NONE or left <= path.terms.tolerance:
            break
        if t3 == t1 or (path.terms.symmetric and abs(path.position[t3] - path.position[t2]) == 1):
            continue
        for ahead in range(0 if path.terms.symmetric else 1, 2):
            t4 = _next(path, t3, backwards ^ (1 - ahead))
            if t4 == NONE or _was_added(path, depth, t3, t4):
                continue
            opened = left + _cost(path, t3, t4, backwards)
            if not ahead and opened - _cost(path, t1, t4, backwards) > path.terms.tolerance:
                return _step(opened - _cost(path, t1, t4, backwards), t3, t4, NONE, NONE, True)
            best = _third_leg(path, t1, t2, t3, t4, opened, backwards, depth, best)
            if best.closes:
                return best
    return best


@compiled
def _chain(path: Path, t1: int, t2: int) -> float:
    """Takes out the leg t1-t2 and goes on with steps until the path is shorter. Returns the gain."""
    gain, flips, first = _cost(path, t1, t2, int(path.position[t2] < path.position[t1])), path.terms.flips, t2
    for depth in range(DEPTH):
        step = _best_step(path, t1, t2, gain, depth)
        if step.t3 == NONE or (depth == DEPTH - 1 and not step.closes):
            break
        if step.t5 == NONE:
            _flip(path, t1, t2, step.t3, step.t4)
        else:
            _make(path, t1, t2, step.t3, step.t4, step.t5, step.t6, int(path.position[t2] < path.position[t1]))
        for i, node in enumerate((t2, step.t3, step.t4, step.t5)):
            path.added[4 * depth + i] = node
        if step.closes:
            for node in (t1, first, step.t6):
                sparse_set.add(path.active, node if node != NONE else t1)
            for i in range(4 * depth + 4 - int(step.t5 == NONE)):
                sparse_set.add(path.active, path.added[i])
            return step.gain
        t2, gain = step.t6, step.gain
    _undo(path, flips)
    return 0.0


@compiled
def _descend(path: Path, undoable: bool) -> float:
    """Until no active node is left, or the journal of flips is full."""
    total = 0.0
    while sparse_set.size(path.active) and path.terms.flips + 2 * 3 * DEPTH <= len(path.flips):
        t1 = sparse_set.member(path.active, 0)
        sparse_set.mark(path.active, t1, False)
        for backwards in range(2):
            t2 = _next(path, t1, backwards)
            total += _chain(path, t1, t2) if t2 != NONE else 0.0
        path.terms.flips *= undoable
    sparse_set.clear(path.active)
    return total


@inlined
def _draw_cut(path: Path, around: int, walks: bool) -> int:
    """A position near a node: along the path, or by a random walk among neighbours."""
    if not walks:
        return int(path.position[around]) + below(path.control, 2 * _KICK_SPAN) - _KICK_SPAN
    for _ in range(_WALK):
        other = path.near[0, around, below(path.control, NEIGHBOURS)].id
        around = other if other != NONE else around
    return int(path.position[around])


@compiled
def _kick(path: Path) -> float:
    """A double bridge, which turns the parts A B C D E into A D C B E. Returns what it adds to the cost."""
    around, walks, order = below(path.control, path.terms.size), happens(path.control, 0.7), path.order
    a, b = int(path.position[around]), _draw_cut(path, around, walks)
    c, d = _draw_cut(path, around, walks), _draw_cut(path, around, walks)
    a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
    a, c, b, d = min(a, c), max(a, c), min(b, d), max(b, d)
    b, c = min(b, c), max(b, c)
    if not 0 <= a < b < c < d < path.terms.size - 1:
        return 0.0
    added = 0.0
    for cut, other in ((a, c), (d, b), (c, a), (b, d)):
        added += _cost(path, order[cut], order[other + 1], 0) - _cost(path, order[cut], order[cut + 1], 0)
        sparse_set.add(path.active, order[cut])
        sparse_set.add(path.active, order[cut + 1])
    for first, last in ((a, b), (b, c), (c, d), (a, d)):
        _flip_span(path, first + 1, last)
    return added


@inlined
def _note_if_best(path: Path) -> None:
    if path.terms.excess < -path.terms.tolerance:
        path.terms.excess = 0.0
        for i in range(path.terms.size):
            path.best[i] = path.order[i]


@kernel
def improve_path(path: Path, kicks: int, temperature: float) -> None:
    """Descends from the active nodes, then kicks. A kick that ends dearer is undone, as the temperature has it."""
    path.terms.flips = 0
    path.terms.excess -= _descend(path, False)
    _note_if_best(path)
    for _ in range(kicks):
        path.terms.flips = 0
        change = _kick(path) - _descend(path, True)
        if change > path.terms.tolerance - temperature * math.log(uniform(path.control)):
            _undo(path, 0)
        else:
            path.terms.excess += change
            _note_if_best(path)


@compiled
def _list_neighbour(path: Path, backwards: int, node: int, other: int, cost: float) -> None:
    at = NEIGHBOURS - 1
    while at > 0 and (path.near[backwards, node, at - 1].id == NONE or path.near[backwards, node, at - 1].price > cost):
        path.near[backwards, node, at] = path.near[backwards, node, at - 1]
        at -= 1
    path.near[backwards, node, at].id, path.near[backwards, node, at].price = other, cost


@compiled
def _find_neighbours(path: Path, node: int, backwards: int) -> None:
    """The nearest few, then the nearest in other directions (as in a Gabriel graph), which lead out of a cluster."""
    costs, count, listed = path.scratch, 0, 0
    for other in range(path.terms.size):
        costs[0, count], costs[1, count] = _cost(path, other, node, backwards), other
        count += int(other != node)
    while count and listed < NEIGHBOURS:
        nearest = 0
        for i in range(count):
            nearest = i if costs[0, i] < costs[0, nearest] else nearest
        chosen, cost, kept = int(costs[1, nearest]), costs[0, nearest], 0
        _list_neighbour(path, backwards, node, chosen, cost)
        listed += 1
        for i in range(count):
            hidden = i == nearest
            for j in range(listed if listed == _NEAREST else int(listed > _NEAREST)):
                by = path.near[backwards, node, listed - 1 - j]
                hidden = hidden or _cost(path, int(costs[1, i]), by.id, backwards) ** 2 + by.price**2 < costs[0, i] ** 2
            costs[0, kept], costs[1, kept] = costs[0, i], costs[1, i]
            kept += int(not hidden)
        count = kept


@kernel
def find_neighbours(path: Path, first: int, stop: int) -> None:
    for node in range(first, stop):
        _find_neighbours(path, node, 0)
        for i in range(NEIGHBOURS if path.terms.symmetric else 0):
            path.near[1, node, i] = path.near[0, node, i]
        if not path.terms.symmetric:
            _find_neighbours(path, node, 1)
        sparse_set.add(path.active, node)

"""Rejecting most moves without decoding them, by a bound that never rejects one that the decoder would accept.

A *split* is where the decoder ends a route with no zero or bank to tell it to. By the triangle inequality, a split
costs at least the leg that it replaces. So a move saves at most the splits and the legs to banks that it may do away
with, and its *leeway* is what that leaves for new splits.
"""

import math

import numpy as np

from solver.paper.decoder import ZERO, Sigma, is_picked_up, split_cost
from solver.paper.moves import REASSIGN, REVERSION, SWAP, Move
from solver.paper.network import Network, Records, Services
from solver.paper.trail import Trail, node_at
from solver.problem.jit import compiled, inlined

_AHEAD = np.dtype([("place", "i8"), ("splits", "f8"), ("overhead", "f8"), ("beyond", "f8")])
"""From a position on: the next place driven to if no split comes first, and the cost of the splits before the next zero
or bank. `overhead` is the cost of all splits, vehicles and legs to banks, and `beyond` its part after the next bank."""
_ROUNDING = 1e-9


def new_outlook(sigma: Sigma) -> Records:
    return np.zeros(len(sigma.order) + 2, _AHEAD)


@compiled
def look_ahead(network: Network, services: Services, sigma: Sigma, trail: Trail, outlook: Records) -> None:
    """After any change to the trail."""
    place, splits, overhead, beyond = ZERO, 0.0, 0.0, 0.0
    for position in range(len(sigma.order), 0, -1):
        node, before = node_at(sigma, position), trail.steps[position - 1]
        bank, last = before["bank"], before["last"]
        depot = network.depots[bank]
        if node < len(network.depots):
            place, splits, beyond = bank, 0.0, beyond if node == ZERO else overhead
            overhead += depot["distance_cost"] * network.distance[last, bank]
        elif is_picked_up(services, sigma, node):
            place = node
            if last == bank:
                overhead += depot["fixed_cost"] + depot["distance_cost"] * network.distance[bank, node]
            elif trail.steps[position]["ends"]:
                cost = split_cost(network, bank, last, node)
                splits, overhead = splits + cost, overhead + cost
        ahead = outlook[position]
        ahead["place"], ahead["splits"], ahead["overhead"], ahead["beyond"] = place, splits, overhead, beyond


@inlined
def leeway(
    network: Network, services: Services, sigma: Sigma, trail: Trail, outlook: Records, move: Move, rise: float
) -> tuple[float, bool]:
    """`Limits.leeway` and `Limits.with_ends`, if the cost is to grow by no more than `rise`."""
    if move.kind == REASSIGN or not network.is_metric:
        return math.inf, False
    low, high = min(move.a, move.b), max(move.a, move.b)
    rise += _ROUNDING * outlook[1]["overhead"]
    if move.kind != REVERSION and _is_stop(network, services, sigma, move.a):
        moved, gap = sigma.order[move.a], move.b + (move.a < move.b)
        saved = _detour(network, trail, outlook, move.a, move.a + 1, moved) + outlook[move.a]["splits"]
        if move.kind != SWAP and moved != trail.steps[gap - 1]["last"] and moved != outlook[gap]["place"]:
            return float(
                rise + saved + outlook[gap]["splits"] - _detour(network, trail, outlook, gap, gap, moved)
            ), False
        apart = outlook[low + 1]["place"] != sigma.order[high]
        if move.kind == SWAP and apart and _is_stop(network, services, sigma, move.b):
            other = sigma.order[move.b]
            saved += _detour(network, trail, outlook, move.b, move.b + 1, other) + outlook[move.b]["splits"]
            saved -= _detour(network, trail, outlook, move.a, move.a + 1, other)
            return float(rise + saved - _detour(network, trail, outlook, move.b, move.b + 1, moved)), False
    rise += outlook[low]["overhead"] - outlook[high + 1]["beyond"]
    for cut in (low, high + 1):
        rise += _leg(network, trail, cut, outlook[cut]["place"])
    if move.kind != REVERSION:
        for cut in (low + 1, high):
            rise += _leg(network, trail, cut, outlook[cut]["place"])
    elif trail.steps[low - 1]["stops"] and _is_stop(network, services, sigma, high):
        rise -= _leg(network, trail, low, sigma.order[high])
    return float(rise), True


@inlined
def _leg(network: Network, trail: Trail, position: int, place: int) -> float:
    """The cost of driving to a place from the last one before a position."""
    before = trail.steps[position - 1]
    return float(network.depots[before["bank"]]["distance_cost"] * network.distance[before["last"], place])


@inlined
def _is_stop(network: Network, services: Services, sigma: Sigma, position: int) -> bool:
    node = sigma.order[position]
    return bool(node >= len(network.depots) and is_picked_up(services, sigma, node))


@inlined
def _detour(network: Network, trail: Trail, outlook: Records, first: int, stop: int, place: int) -> float:
    """The cost of a stop at that place, as the only one at the positions from `first` up to `stop`."""
    before, after, distance = trail.steps[first - 1], outlook[stop]["place"], network.distance
    depot, last = network.depots[before["bank"]], before["last"]
    longer = distance[last, place] + distance[place, after] - distance[last, after]
    return float(depot["distance_cost"] * longer + depot["fixed_cost"] * (last == after))

"""Completion bounds: the least that the rest of a tour can cost. They are what keeps the labels few.

They come from a relaxation in which the load is priced instead of limited and the duration is free, so that few of
its own labels are undominated. Those are pruned in turn by the cheapest walks from the bank.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.exact.labelling.records import NODE, WALK, Completions, Graph, Records, Rules
from solver.exact.labelling.walks import cheapest_walks
from solver.exact.network import SLACK

_SLOTS = 192
_EASED = 3 * SLACK
_WORK = 200_000_000

Grow = Callable[[Graph, Completions, Rules], tuple[Records, bool]]


class Relaxed(NamedTuple):
    rest: Completions
    least: float
    """No whole tour costs less."""
    labels: Records
    """Of the search backwards from the bank."""


def relaxed(graph: Graph, load_price: float, below: float, grow: Grow) -> Relaxed | None:
    """Holds for the tours that cost less than `below`. None if it takes too much work."""
    backward, allowance = _backwards(graph, load_price), load_price * (graph.capacity + _EASED)
    labels, complete = grow(backward, walks_home(backward), Rules(below + allowance, _WORK))
    if not complete:
        return None
    dawn, pace = _grid(graph)
    latest_start = _EASED - labels["ready"]
    slots = np.clip((latest_start - dawn) * pace, 0, _SLOTS - 1).astype(np.int64)
    least = np.full(len(graph.nodes) * _SLOTS, np.inf)
    np.minimum.at(least, slots * len(graph.nodes) + labels["node"], labels["cost"].copy())
    table = np.ascontiguousarray(np.minimum.accumulate(least.reshape(_SLOTS, -1)[::-1])[::-1])
    whole = min(float(labels["value"].min()) - allowance, below)
    return Relaxed(Completions(table, load_price, dawn, pace), whole, labels)


def walks_home(graph: Graph) -> Completions:
    walks, (dawn, pace) = np.empty((_SLOTS, len(graph.nodes)), WALK), _grid(graph)
    if not cheapest_walks(graph, pace, walks):
        return Completions.none(len(graph.nodes))
    return Completions(walks["first"].copy(), 0.0, dawn, pace)


def _grid(graph: Graph) -> tuple[float, float]:
    """When the first slot begins, and the slots to a minute."""
    dawn, dusk = float(graph.nodes["opens"][-1]), float(graph.nodes["closes"][-1])
    return dawn, _SLOTS / max(dusk - dawn, 1e-3)


def _backwards(graph: Graph, load_price: float) -> Graph:
    """With time and legs reversed, and no load to carry or duration to keep."""
    forward, nodes = graph.nodes, np.zeros(len(graph.nodes), NODE)
    nodes["service_time"] = forward["service_time"]
    nodes["opens"] = -(forward["closes"] + forward["service_time"]) - _EASED
    nodes["closes"] = -(forward["opens"] + forward["service_time"])
    cost = np.ascontiguousarray((graph.cost + load_price * forward["amount"]).T)
    return Graph(nodes, cost, np.ascontiguousarray(graph.minutes.T), graph.successors, 0.0, math.inf)

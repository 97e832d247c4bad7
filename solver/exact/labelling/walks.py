"""A quick bound on the rest of a tour: the cheapest walk home that never turns straight back, on a grid of times."""

import math

from solver.exact.labelling.records import Graph, Records
from solver.problem.jit import inlined, kernel

_EARLY = 1e-6
"""Minutes by which times are eased, so that rounding rules no tour out."""
_PASSES = 6


@kernel
def cheapest_walks(graph: Graph, slots_a_minute: float, walks: Records) -> bool:
    """Fills `walks`, by slot and node, for service that starts in that slot. Load and duration are not limited.

    False if a loop that takes less than a slot pays, so that there is no cheapest.
    """
    nodes, dawn = graph.nodes, graph.nodes[-1]["opens"]
    for slot in range(len(walks) - 1, -1, -1):
        begins = dawn + slot / slots_a_minute - _EARLY
        ends = begins + 1 / slots_a_minute + 2 * _EARLY
        for node in range(len(nodes)):
            walk = walks[slot, node]
            walk["first"], walk["second"], walk["next"] = math.inf, math.inf, -1
            walk["brief"] = nodes[node]["opens"] <= ends and begins <= nodes[node]["closes"] + _EARLY
        for _ in range(_PASSES):
            changed = False
            for node in range(len(nodes)):
                if walks[slot, node]["brief"]:
                    start = max(begins, nodes[node]["opens"] - _EARLY)
                    changed |= _improve(graph, slots_a_minute, walks, slot, node, start)
            if not changed:
                break
        else:
            return False
    return True


@inlined
def _improve(graph: Graph, slots_a_minute: float, walks: Records, slot: int, node: int, start: float) -> bool:
    """Whether the node's walks have changed."""
    bank, dawn = len(graph.nodes) - 1, graph.nodes[-1]["opens"]
    ready, cost, minutes = start + graph.nodes[node]["service_time"], graph.cost[node], graph.minutes[node]
    first = cost[bank] if ready + minutes[bank] <= graph.nodes[bank]["closes"] + _EARLY else math.inf
    second, following, brief = math.inf, bank, False
    for other in range(bank):
        stop = graph.nodes[other]
        arrival = max(ready + minutes[other], stop["opens"] - _EARLY)
        if (arrival > stop["closes"]) | (cost[other] == math.inf):
            continue
        later = min(max(int((arrival - dawn) * slots_a_minute), slot), len(walks) - 1)
        onward = walks[later, other]
        brief |= later == slot
        value = cost[other] + (onward["second"] if onward["next"] == node else onward["first"])
        if value < first:
            first, second, following = value, first, other
        else:
            second = min(second, value)
    walk = walks[slot, node]
    changed: bool = first != walk["first"] or second != walk["second"]
    walk["first"], walk["second"], walk["next"], walk["brief"] = first, second, following, brief
    return changed

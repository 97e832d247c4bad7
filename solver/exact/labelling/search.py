"""Grows partial tours from the bank in order of time, dropping those that are dominated or cannot end cheaply."""

import math
from typing import Any

from solver.exact.labelling.dominance import dominated, settle
from solver.exact.labelling.heap import pop, push
from solver.exact.labelling.records import Completions, Graph, Neighbourhoods, Rules, Workspace
from solver.problem.jit import inlined, kernel

_Label = Any

_SLACK = 2e-7
"""Wider than a valid plan's, so that rounding here rules none out."""
_WORK_A_LEG = 4


@kernel
def grow(graph: Graph, near: Neighbourhoods, rest: Completions, rules: Rules, space: Workspace) -> tuple[int, bool]:
    """The number of labels made, and whether that is all of them. The first is the empty tour."""
    _begin(graph, rules, space)
    labels, made, waiting, work = space.labels, 1, 1, 0
    while waiting:
        waiting -= 1
        index = pop(space.heap, waiting)
        label = labels[index]
        beaten, effort = dominated(space, rules, label)
        work += effort
        if beaten:
            continue
        successors = graph.successors[label["node"]]
        if work > rules.most_work or made + len(successors) >= len(labels) or not settle(space, rules, index):
            return made, False
        work += _WORK_A_LEG * len(successors)
        if _extend(graph, label, len(graph.nodes) - 1, labels[made]):
            label["value"] = labels[made]["cost"]
        if rules.listing:
            _mark_stops(space, index)
        tries = rules.breadth if index else len(successors)
        for node in successors:
            longer = labels[made]
            barred = space.visited_by[node] == index or (
                not rules.listing and near.bit[label["node"], node] & label["memory"] != 0
            )
            if barred or not _extend(graph, label, node, longer) or _hopeless(graph, rest, longer, rules.below):
                continue
            longer["memory"] = label["memory"] ^ near.keys[node] if rules.listing else _remembered(near, label, node)
            beaten, effort = dominated(space, rules, longer)
            work += effort
            if not beaten:
                longer["parent"], longer["value"] = index, math.inf
                push(space.heap, waiting, longer["ready"], longer["cost"], made)
                made, waiting = made + 1, waiting + 1
            if not (tries := tries - 1):
                break
    return made, True


@inlined
def _begin(graph: Graph, rules: Rules, space: Workspace) -> None:
    for node in range(len(graph.nodes)):
        space.rival_count[node], space.visited_by[node] = 0, -1
    for slot in range(len(space.hashed) if rules.listing else 0):
        space.hashed[slot] = -1
    bank, first = graph.nodes[-1], space.labels[0]
    first["cost"], first["load"], first["duration"], first["memory"] = 0.0, 0.0, 0.0, 0
    first["ready"], first["value"], first["node"], first["parent"] = bank["opens"], math.inf, len(graph.nodes) - 1, 0
    # A tour that leaves at this time cannot last too long, so nothing is gained by leaving later.
    first["leave_by"] = max(bank["opens"], bank["closes"] - graph.max_duration)
    push(space.heap, 0, first["ready"], 0.0, 0)


@inlined
def _extend(graph: Graph, label: _Label, node: int, longer: _Label) -> bool:
    """Whether the label can go on to the node. If so, `longer` is the result, but for its memory."""
    cost, minutes, stop = graph.cost[label["node"], node], graph.minutes[label["node"], node], graph.nodes[node]
    start, load = max(label["ready"] + minutes, stop["opens"]), label["load"] + stop["amount"]
    duration = max(label["duration"] + minutes, stop["opens"] - label["leave_by"]) + stop["service_time"]
    late = (start > stop["closes"] + _SLACK) | (duration + stop["way_back"] > graph.max_duration + _SLACK)
    if late | (cost == math.inf) | (load > graph.capacity + _SLACK):
        return False
    longer["cost"], longer["load"], longer["duration"] = label["cost"] + cost, load, duration
    longer["leave_by"] = min(label["leave_by"], stop["closes"] - label["duration"] - minutes)
    longer["ready"], longer["node"] = start + stop["service_time"], node
    return True


@inlined
def _hopeless(graph: Graph, rest: Completions, label: _Label, below: float) -> bool:
    start = label["ready"] - graph.nodes[label["node"]]["service_time"]
    slot = min(max(int((start - rest.dawn) * rest.slots_a_minute), 0), len(rest.least) - 1)
    room = graph.capacity + _SLACK - label["load"]
    hopeless: bool = label["cost"] + rest.least[slot, label["node"]] - rest.load_price * room >= below
    return hopeless


@inlined
def _remembered(near: Neighbourhoods, label: _Label, node: int) -> int:
    memory = 1
    for position in range(near.members.shape[1]):
        memory |= near.bit[node, near.members[label["node"], position]] * (label["memory"] >> position & 1)
    return memory


@inlined
def _mark_stops(space: Workspace, index: int) -> None:
    step = index
    while step:
        space.visited_by[space.labels[step]["node"]] = index
        step = space.labels[step]["parent"]

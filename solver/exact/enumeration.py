"""Lists the cheapest valid tour through each set of residents, by growing partial tours one stop at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.exact.network import SLACK, Network, Networks
from solver.problem.geography import Floats, Ints

MAX_NODES = 62
"""A set of residents and the bank is the bits of one integer."""
_DOMINANCE_ROUNDS = 8
_CHUNK = 20_000


@dataclass(frozen=True)
class Tours:
    """Tours of one fleet with the same number of stops, a row each."""

    fleet: int
    nodes: NDArray[np.int8] | NDArray[np.int16]
    cost: Floats


class _Labels(NamedTuple):
    """Partial tours with the same number of stops. One that leaves at `t` is free at `max(t + busy, ready)`."""

    visited: Ints
    nodes: NDArray[np.int8]
    """The bank, then the stops in order."""
    cost: Floats
    load: Floats
    busy: Floats
    ready: Floats
    leave_by: Floats

    def pick(self, rows: Ints | NDArray[np.bool_] | slice) -> "_Labels":
        return _Labels._make(column[rows] for column in self)


def enumerate_tours(networks: Networks, most: int, stopped: Callable[[], bool]) -> list[Tours] | None:
    """None if that takes more than `most` partial tours in all, or when told to stop."""
    if len(networks.residents) > MAX_NODES:
        return None
    found = []
    for f, network in enumerate(networks.each):
        labels = _at_bank(network)
        while len(labels.cost):
            grown = []
            for chunk in _grow(network, labels):
                most -= len(chunk.cost)
                if most < 0 or stopped():
                    return None
                grown.append(chunk)
            labels = _undominated(network, _Labels._make(map(np.concatenate, zip(*grown, strict=True))))
            found.append(_closed(f, network, labels))
    return [tours for tours in found if len(tours.cost)]


def _at_bank(network: Network) -> _Labels:
    zero, hours = np.zeros(1), np.array([[network.fleet.earliest], [network.fleet.latest]])
    return _Labels(np.zeros(1, dtype=np.int64), np.array([[network.bank]], dtype=np.int8), zero, zero, zero, *hours)


def _grow(network: Network, labels: _Labels) -> Iterator[_Labels]:
    nodes = np.arange(network.bank)
    for start in range(0, len(labels.cost), _CHUNK):
        some = labels.pick(slice(start, start + _CHUNK))
        open_to = (some.visited[:, None] >> nodes & 1 == 0) & np.isfinite(network.cost[some.nodes[:, -1], :-1])
        rows, targets = np.nonzero(open_to & (some.load[:, None] + network.amount[:-1] <= network.capacity + SLACK))
        yield _extend(network, some.pick(rows), targets)


def _extend(network: Network, labels: _Labels, targets: Ints) -> _Labels:
    """Those that are valid of each label with its target added."""
    leg = labels.nodes[:, -1], targets
    minutes, stay, closes = network.minutes[leg], network.service_time[targets], network.closes[targets]
    start = np.maximum(labels.ready + minutes, network.opens[targets])
    longer = _Labels(
        visited=labels.visited | 1 << targets,
        nodes=np.column_stack([labels.nodes, targets.astype(np.int8)]),
        cost=labels.cost + network.cost[leg],
        load=labels.load + network.amount[targets],
        busy=labels.busy + minutes + stay,
        ready=start + stay,
        leave_by=np.minimum(labels.leave_by, closes - labels.busy - minutes),
    )
    duration = np.maximum(longer.busy, longer.ready - longer.leave_by) + network.way_back[targets]
    return longer.pick((start <= closes + SLACK) & (duration <= network.fleet.max_duration + SLACK))


def _undominated(network: Network, labels: _Labels) -> _Labels:
    """Of labels with the same residents and last stop, drops those that are no better in any way than a cheaper one."""
    labels = labels.pick(np.lexsort((labels.ready, labels.cost, labels.nodes[:, -1], labels.visited)))
    group = (_changes(labels.visited) | _changes(labels.nodes[:, -1])).cumsum()
    timed = np.isfinite(network.fleet.max_duration)
    keep, pending = np.zeros(len(group), dtype=np.bool_), np.arange(len(group))
    for _ in range(_DOMINANCE_ROUNDS):
        if not len(pending):
            break
        first = _changes(group[pending])
        keep[pending[first]] = True
        rival = pending[first][first.cumsum() - 1]
        better = labels.ready[pending] < labels.ready[rival]
        if timed:
            better |= (labels.busy[pending] < labels.busy[rival]) | (labels.leave_by[pending] > labels.leave_by[rival])
        pending = pending[better]
    keep[pending] = True
    return labels.pick(keep)


def _closed(fleet: int, network: Network, labels: _Labels) -> Tours:
    """The cheapest way home for each set of residents."""
    labels = labels.pick(np.isfinite(network.cost[labels.nodes[:, -1], network.bank]))
    labels = _extend(network, labels, np.full(len(labels.cost), network.bank))
    order = np.lexsort((labels.cost, labels.visited))
    cheapest = order[_changes(labels.visited[order])]
    return Tours(fleet, labels.nodes[cheapest, 1:-1], labels.cost[cheapest])


def _changes(values: Ints | NDArray[np.int8]) -> NDArray[np.bool_]:
    """Where a value differs from the one before it, the first included."""
    changed = np.ones(len(values), dtype=np.bool_)
    changed[1:] = values[1:] != values[:-1]
    return changed

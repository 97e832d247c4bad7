"""The pricing problem: one fleet's cheapest tours when each resident carries a prize."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from solver.exact.completions import relaxed, walks_home
from solver.exact.labelling.records import NODE, Completions, Graph, Neighbourhoods, Records, Rules, Workspace
from solver.exact.labelling.search import grow
from solver.exact.network import SLACK, Network, Networks
from solver.problem.geography import Floats, Ints

_REMEMBERED = 12
_LABELS = 1_500_000
_WORK = 1_500_000_000
"""A second or two for one search."""
_TOURS_A_SEARCH = 30
_TRIES = 10
_LABELS_A_NODE = 30
_BREADTH = 8
_GRAIN = 0.025
"""The share of a load that a hasty search overlooks."""

NARROW, GUIDED, EXACT = range(3)
"""Levels of search: the best few legs from each node; all legs, hastily; and one that misses nothing."""


@dataclass(frozen=True)
class Priced:
    tours: list[list[int]]
    least: float = -math.inf
    """No tour is worth less: its cost, less its prizes."""


@dataclass
class _Dial:
    """Seeks the price of a unit of load, as a share of the mean prize for one."""

    share: float = 0.9
    step: float = 0.8
    has_turned_back: bool = False

    def turn(self, up: bool) -> None:
        if up == (self.step > 1):
            self.step = min(max(self.step**1.3, 0.7), 1.3)
        else:
            size = max(math.sqrt(max(self.step, 1 / self.step)), 1.03)
            self.step, self.has_turned_back = size if up else 1 / size, True
        self.share = min(max(self.share * self.step, 0.01), 1.5)


class Pricer:
    """Several threads may use it at once."""

    def __init__(self, networks: Networks) -> None:
        self._graphs = [_graph(network) for network in networks.each]
        self._near = _neighbourhoods(networks)
        self._dials = [_Dial() for _ in networks.each]
        self._local = threading.local()

    def cheapest(self, fleet: int, rate: float, prizes: Floats, below: float, level: int) -> Priced:
        """Some ng-routes worth less than `below`. A unit of money counts `rate`."""
        graph = self._priced(fleet, rate, prizes)
        hasty = Rules(below, _WORK // 10, hasty=True, load_grain=_GRAIN * graph.capacity)
        if level == NARROW:
            graph = graph._replace(successors=np.argsort(graph.cost[:, :-1], axis=1))
            rules = hasty._replace(breadth=_BREADTH, load_grain=2 * hasty.load_grain)
            return Priced(_some_tours(self._grow(graph, Completions.none(len(prizes)), rules)[0], below))
        rest, least = self._completions(fleet, graph, prizes, below)
        if least >= below:
            return Priced([], below)
        labels, _ = self._grow(graph, rest, hasty)
        tours, below = _some_tours(labels, below), min(below, float(labels["value"].min()))
        if level == GUIDED:
            return Priced(tours)
        labels, complete = self._grow(graph, rest, Rules(below, _WORK))
        tours += _some_tours(labels, below)
        return Priced(tours, min(below, float(labels["value"].min())) if complete else least)

    def every(self, fleet: int, rate: float, prizes: Floats, below: float, most: int) -> list[list[int]] | None:
        """The cheapest tour through each set of residents that is worth less than `below`. None if too many."""
        graph = self._priced(fleet, rate, prizes)
        rest, least = self._completions(fleet, graph, prizes, below)
        if least >= below:
            return []
        labels, complete = self._grow(graph, rest, Rules(below, _WORK, listing=True))
        ends = _cheapest_of_each(labels, "memory", below)
        return _tours(labels, ends) if complete and len(ends) <= most else None

    def _priced(self, fleet: int, rate: float, prizes: Floats) -> Graph:
        graph = self._graphs[fleet]
        cost = rate * graph.cost if rate else np.where(np.isinf(graph.cost), np.inf, 0)
        return graph._replace(cost=cost - prizes)

    def _grow(self, graph: Graph, rest: Completions, rules: Rules) -> tuple[Records, bool]:
        """The labels last until this thread's next search."""
        if not hasattr(self._local, "space"):
            self._local.space = Workspace.of(len(graph.nodes), _LABELS)
        made, complete = grow(graph, self._near, rest, rules, self._local.space)
        return self._local.space.labels[:made], complete

    def _completions(self, fleet: int, graph: Graph, prizes: Floats, below: float) -> tuple[Completions, float]:
        """With a bound on whole tours. The load's price is tuned on the way."""
        amount = graph.nodes["amount"]
        prize_rate = float(np.maximum(prizes, 0).sum() / amount.sum()) if amount.any() else 0.0
        dial, found = self._dials[fleet], None
        for _ in range(_TRIES):
            latest = relaxed(graph, dial.share * prize_rate, below, self._grow)
            found = latest or found
            if latest and latest.least >= below:
                break
            dial.turn(up=latest is None or _too_cheap(graph, latest.labels))
            if found and dial.has_turned_back:
                break
        dial.has_turned_back = True
        return (found.rest, found.least) if found else (Completions.none(len(prizes)), -math.inf)


def compile_kernels() -> None:
    """Compiles them or loads them, on a bank without residents."""
    square, whole = np.full((1, 1), np.inf), np.zeros((1, 1), np.int64)
    graph = Graph(np.zeros(1, NODE), square, square, whole, 0.0, 0.0)
    grow(graph, Neighbourhoods(whole, whole, whole[0]), Completions.none(1), Rules(0.0, 0), Workspace.of(1, 1))
    walks_home(graph)


def _graph(network: Network) -> Graph:
    """With a day that ends as early as loses no tour. Where time limits nothing, the load is the clock."""
    nodes, minutes, max_duration = np.zeros(len(network.amount), NODE), network.minutes, network.fleet.max_duration
    for name in NODE.names or ():
        nodes[name] = getattr(network, name)
    capacity = float(min(network.capacity, network.amount.sum()))
    most_stops = int(np.searchsorted(np.sort(network.amount[:-1]).cumsum(), capacity + SLACK, side="right"))
    longest = np.sort(network.service_time + minutes.max(axis=1))[-most_stops - 1 :].sum()
    dusk = network.opens.max() + longest
    if math.isinf(max_duration) and network.closes.min() >= dusk:
        nodes["service_time"], nodes["opens"], nodes["way_back"], minutes = network.amount, 0, 0, 0 * minutes
        nodes["closes"] = capacity - network.amount
    else:
        last_window = np.minimum(network.closes, dusk)[:-1] + network.service_time[:-1] + minutes[:-1, -1]
        dusk = min(dusk, network.opens.max() + max_duration, last_window.max())
        nodes["closes"] = np.minimum(network.closes, max(dusk, network.opens[-1]))
    everybody = np.tile(np.arange(network.bank), (len(nodes), 1))
    return Graph(nodes, network.cost, minutes, everybody, capacity, float(max_duration))


def _neighbourhoods(networks: Networks) -> Neighbourhoods:
    """Each resident remembers the nearest of those who can come both before and after them."""
    problem, count = networks.problem, len(networks.residents)
    places = problem.bank_count + networks.residents
    usable = np.any([np.isfinite(network.cost[:-1, :-1]) for network in networks.each], axis=0)
    apart = np.where(usable & usable.T, problem.geography.distance(places[:, None], places), np.inf)
    np.fill_diagonal(apart, -1)
    members = np.argsort(apart, axis=1, kind="stable")[:, :_REMEMBERED]
    bit = np.zeros((count + 1, count + 1), np.int64)
    bit[np.arange(count)[:, None], members] = 1 << np.arange(members.shape[1])
    keys = np.random.default_rng(0).integers(-(2**63), 2**63, count + 1)
    return Neighbourhoods(np.pad(members, ((0, 1), (0, 0))), bit, keys)


def _too_cheap(graph: Graph, labels: Records) -> bool:
    """Whether the load's price leaves the relaxation a best tour that is overfull, or long and among many labels."""
    [best] = _tours(labels, labels["value"].argmin(0, keepdims=True))
    crowded = len(labels) > _LABELS_A_NODE * len(graph.nodes)
    return bool(graph.nodes["amount"][best].sum() > graph.capacity * (0.3 if crowded else 1))


def _some_tours(labels: Records, below: float) -> list[list[int]]:
    """Tours that end at different residents differ more than the very cheapest do."""
    ends = _cheapest_of_each(labels, "node", below)
    return _tours(labels, ends[np.argsort(labels["value"][ends], kind="stable")[:_TOURS_A_SEARCH]])


def _cheapest_of_each(labels: Records, field: str, below: float) -> Ints:
    ends = np.flatnonzero(labels["value"] < below)
    ends = ends[np.argsort(labels["value"][ends], kind="stable")]
    return ends[np.unique(labels[field][ends], return_index=True)[1]]


def _tours(labels: Records, ends: Ints) -> list[list[int]]:
    steps = [ends]
    while steps[-1].any():
        steps.append(labels["parent"][steps[-1]])
    path = np.column_stack(steps[::-1])
    starts = (path == 0).sum(axis=1).tolist()
    return [nodes[start:] for nodes, start in zip(labels["node"][path].tolist(), starts, strict=True)]

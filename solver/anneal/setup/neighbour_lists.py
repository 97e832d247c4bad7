"""Each resident's short lists: neighbours, depots and banks in range. They make a move's cost independent of size."""

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from solver.anneal.kernels.neighbours import rank_depots, rank_links
from solver.anneal.kernels.records import CHOICE, LINK, NONE, SLACK, Array, City, Records, table
from solver.anneal.setup.network import nearest
from solver.problem import Problem
from solver.problem.geography import Ints

_NEARBY = 64
_LINKS = 96
_DEPOTS = 12
_MIN_DROP_OFFS = 24
_CELLS = 1_000_000
"""In a large city, lists are shortened towards this many entries in all."""


def _width(problem: Problem, most: int) -> int:
    return int(np.clip(_CELLS // max(problem.resident_count, 1), most // 2, most))


def nearby_residents(problem: Problem) -> Array:
    """Each row starts with the resident themself, even among several at one address."""
    residents = np.arange(problem.resident_count)
    places = problem.bank_count + residents
    nearby = nearest(problem.geography, places, places, _width(problem, _NEARBY))
    first = nearby[:, :1].copy()
    nearby = np.where(nearby == residents[:, None], first, nearby)
    nearby[:, :1] = residents[:, None]
    return nearby.astype(np.uint32)


def drop_off_choices(problem: Problem) -> Records:
    residents, banks = np.flatnonzero(problem.may_drop_off), np.arange(problem.bank_count)
    count = len(banks) if problem.geography.distances is not None else _CELLS // max(len(residents), 1)
    near = nearest(problem.geography, problem.bank_count + residents, banks, max(count, _MIN_DROP_OFFS))
    prices = problem.compensation(residents[:, None], near)
    prices[problem.amount[residents, None] > problem.bank_capacity[near] + SLACK] = np.inf
    order = np.argsort(prices, kind="stable")[:, : np.isfinite(prices).sum(axis=1).max(initial=0)]
    prices, near = np.take_along_axis(prices, order, axis=1), np.take_along_axis(near, order, axis=1)
    choices = _no_choices(problem.resident_count, order.shape[1])
    choices.id[residents] = np.where(np.isfinite(prices), near, NONE)
    choices.price[residents] = np.where(np.isfinite(prices), prices, 0)
    return choices


def _no_choices(rows: int, columns: int) -> Records:
    choices = table(CHOICE, rows, columns)
    choices.id = NONE
    return choices


def with_depots(problem: Problem, city: City, nodes: Records) -> City:
    """Also finds the residents whom no vehicle can pick up."""
    city = city._replace(depots=_no_choices(problem.resident_count, max(1, min(len(city.fleets), _DEPOTS))))
    residents = np.flatnonzero(problem.may_pick_up)
    rank_depots(city, nodes, residents)
    stranded = residents[city.depots.id[residents, 0] == NONE]
    if len(stranded) and not city.facts.triangular:
        starts = np.unique(city.sites.point.place[problem.resident_count :]).astype(np.int64)
        network = city.network._replace(durations=_with_shortcuts(city.network.durations, starts))
        rank_depots(city._replace(network=network), nodes, stranded)
    city.sites.may_pick_up[: problem.resident_count] = city.depots.id[:, 0] != NONE
    return city


def _with_shortcuts(durations: Array, depots: Ints) -> Array:
    """Without the triangle inequality, the quickest way between a depot and a resident may be by other stops."""
    if len(depots) == 0:
        return durations
    graph, shortcuts = csgraph_from_dense(durations, null_value=np.inf), durations.copy()
    shortcuts[depots, :] = dijkstra(graph, indices=depots, min_only=True)
    shortcuts[:, depots] = dijkstra(graph.T, indices=depots, min_only=True)[:, None]
    return shortcuts


def with_links(problem: Problem, city: City) -> City:
    residents = np.flatnonzero(city.sites.may_pick_up)
    places, count = problem.bank_count + residents, _width(problem, _LINKS)
    candidates = residents[nearest(problem.geography, places, places, count)]
    width = min(count // 2, max(candidates.shape[1] - 1, 0))
    city = city._replace(links=table(LINK, problem.resident_count, width, 2))
    if width:
        rank_links(city, residents, candidates, _no_choices(2, width))
    return city

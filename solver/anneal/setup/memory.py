"""Allocating all the memory that one annealer's kernels will use."""

import numpy as np

from solver.anneal.kernels import records, sparse_set
from solver.anneal.kernels.loop import States
from solver.anneal.kernels.positions import MOST_ENDS
from solver.anneal.kernels.records import NONE, Changes, City, Pool, Run, State, WorkSets, record, table
from solver.anneal.kernels.ruin import MAX_REMOVED
from solver.anneal.setup.layout import Layout

_HOLES = 24
_POOLED_ROUTES = 1 << 16
_STOPS_PER_ROUTE = 16


def new_states(layout: Layout) -> States:
    routes, banks = len(layout.city.vehicles), len(layout.city.banks)
    return States._make(
        State(record(records.TOTALS), layout.nodes.copy(), table(records.ROUTE, routes), table(records.INTAKE, banks))
        for _ in States._fields
    )


def new_run(city: City) -> Run:
    positions = len(city.sites) + 2 * city.links.shape[1] + MOST_ENDS + _HOLES
    return Run(
        control=record(records.CONTROL),
        routes=table(records.ROUTE_RULE, len(city.vehicles)),
        banks=table(records.BANK_RULE, len(city.banks)),
        unassigned_price=np.zeros(city.facts.residents),
        changes=_new_changes(city),
        removed=table(records.REMOVAL, MAX_REMOVED + 1),
        holes=np.zeros(_HOLES, np.uint32),
        positions=np.zeros(positions, np.uint32),
        candidates=table(records.CANDIDATE, positions),
        ruined=np.zeros(len(city.vehicles), np.int64),
    )


def new_sets(city: City) -> WorkSets:
    residents = city.facts.residents
    return WorkSets(
        sparse_set.empty(residents),
        sparse_set.empty(residents),
        sparse_set.empty(len(city.vehicles)),
        _new_changes(city),
    )


def new_pool(city: City) -> Pool:
    stops = np.zeros(_POOLED_ROUTES * _STOPS_PER_ROUTE + 4 * city.facts.residents, np.int32)
    index = np.full(2 * _POOLED_ROUTES, NONE, np.int32)
    return Pool(record(records.POOL_SIZE), table(records.POOLED, _POOLED_ROUTES), stops, index)


def _new_changes(city: City) -> Changes:
    return Changes(sparse_set.empty(len(city.vehicles)), sparse_set.empty(city.facts.residents))

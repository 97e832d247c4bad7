"""Allocating all the memory that one annealer's kernels will use."""

import numpy as np

from solver.anneal.kernels import records, sparse_set
from solver.anneal.kernels.offers import EITHER
from solver.anneal.kernels.positions import MOST_ENDS
from solver.anneal.kernels.records import NONE, Changes, City, Control, Pool, Run, State, States, WorkSets
from solver.anneal.kernels.ruin import MAX_REMOVED
from solver.anneal.kernels.structs import copied, record, table

_HOLES = 24
_POOLED_ROUTES = 1 << 16
_CALLS_A_ROUTE = 16


def _nodes(city: City) -> int:
    return city.facts.stops + 2 * len(city.vehicles)


def _intakes(city: City) -> int:
    return city.facts.days * len(city.sites)


def new_state(city: City) -> State:
    return State(
        totals=table(records.Totals, 1),
        nodes=table(records.Node, _nodes(city)),
        segments=table(records.Segments, _nodes(city)),
        loads=np.zeros((_nodes(city), city.facts.measures)),
        routes=table(records.Route, len(city.vehicles)),
        received=np.zeros((_intakes(city), city.facts.measures)),
        overflows=np.zeros(_intakes(city)),
        users=np.zeros(len(city.sites), np.int64),
    )


def new_states(blank: State) -> States:
    return States._make(State._make(map(copied, blank)) for _ in States._fields)


def new_run(city: City, control: Control) -> Run:
    positions = _nodes(city) + 2 * city.links.shape[1] + city.depots.shape[1] + MOST_ENDS + _HOLES
    return Run(
        control=control,
        routes=table(records.Rule, len(city.vehicles)),
        intakes=table(records.Rule, _intakes(city)),
        unassigned_price=np.zeros(city.facts.residents),
        changes=_new_changes(city),
        removed=table(records.Removal, MAX_REMOVED + 2),
        holes=np.zeros(_HOLES, np.int32),
        positions=np.zeros(positions, np.int32),
        listed=np.zeros(_nodes(city), np.int64),
        candidates=table(records.Candidate, positions),
        offers=table(records.StoredOffer, EITHER, city.facts.days),
        ruined=np.zeros(len(city.vehicles), np.int64),
        idle=city.fleets.first.copy(),
        pending=np.zeros(city.facts.stops, np.bool_),
    )


def new_sets(city: City) -> WorkSets:
    sizes = city.facts.residents, _nodes(city), len(city.vehicles), len(city.vehicles)
    free, unassigned, broken, multiplied = map(sparse_set.empty, sizes)
    return WorkSets(free, unassigned, broken, multiplied, _new_changes(city))


def new_pool(city: City, collects: bool) -> Pool:
    routes = _POOLED_ROUTES if collects else 1
    calls, cells = (
        np.zeros(routes * _CALLS_A_ROUTE + 4 * city.facts.stops, np.int32),
        np.full(2 * routes, NONE, np.int32),
    )
    return Pool(record(records.PoolSize), table(records.PooledRoute, routes), calls, cells)


def _new_changes(city: City) -> Changes:
    return Changes._make(map(sparse_set.empty, (len(city.vehicles), _nodes(city), _intakes(city))))

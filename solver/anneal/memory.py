"""Allocating all the memory that one annealer's kernels will use."""

import numpy as np

from solver.anneal.kernels import records, roster
from solver.anneal.kernels.gaps import MOST_ENDS
from solver.anneal.kernels.loop import States
from solver.anneal.kernels.records import NONE, Changes, City, Pool, Rosters, Run, State, record, table
from solver.anneal.kernels.ruin import MAX_LIFTED
from solver.anneal.layout import Layout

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
    gaps = len(city.sites) + 2 * city.links.shape[1] + MOST_ENDS + _HOLES
    return Run(
        control=record(records.CONTROL),
        routes=table(records.ROUTE_RULE, len(city.vehicles)),
        banks=table(records.BANK_RULE, len(city.banks)),
        absence=np.zeros(city.facts.residents),
        changes=_new_changes(city),
        lifted=table(records.LIFT, MAX_LIFTED + 1),
        holes=np.zeros(_HOLES, np.uint32),
        gaps=np.zeros(gaps, np.uint32),
        candidates=table(records.CANDIDATE, gaps),
        ruined=np.zeros(len(city.vehicles), np.int64),
    )


def new_rosters(city: City) -> Rosters:
    residents = city.facts.residents
    return Rosters(
        roster.empty(residents), roster.empty(residents), roster.empty(len(city.vehicles)), _new_changes(city)
    )


def new_pool(city: City) -> Pool:
    stops = np.zeros(_POOLED_ROUTES * _STOPS_PER_ROUTE + 4 * city.facts.residents, np.int32)
    index = np.full(2 * _POOLED_ROUTES, NONE, np.int32)
    return Pool(record(records.POOL_SIZE), table(records.POOLED, _POOLED_ROUTES), stops, index)


def _new_changes(city: City) -> Changes:
    return Changes(roster.empty(len(city.vehicles)), roster.empty(city.facts.residents))

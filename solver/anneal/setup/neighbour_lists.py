"""Each resident's neighbours and depots. They make a move's cost independent of the city's size."""

import numpy as np

from solver.anneal.kernels.neighbours import rank_depots, rank_links
from solver.anneal.kernels.records import NONE, Choice, City, Link, State
from solver.anneal.kernels.references import by_reference
from solver.anneal.kernels.structs import Integers, Table, table
from solver.anneal.setup.network import nearest, with_shortcuts
from solver.anneal.setup.patterns import has_a_pattern
from solver.problem.geography import Geography

_NEARBY = 64
_LINKS, _CHAIN_LINKS = 96, 48
_DEPOTS, _MOST_DEPOTS = 12, 24
CELLS = 1_000_000
"""In a large city, lists are shortened towards this many entries in all."""
_FLEET_TRIALS = 4_000_000
"""Where there are more pairs of a stop and a fleet, only the nearest banks' fleets are tried at first."""


def no_choices(rows: int, columns: int) -> Table[Choice]:
    choices = table(Choice, rows, columns)
    choices.id = NONE
    return choices


def _width(residents: int, most: int) -> int:
    return int(np.clip(CELLS // max(residents, 1), most // 2, most))


def _nearest_residents(geography: Geography, entries: Integers, exits: Integers, count: int) -> Integers:
    """Each row starts with the resident themself, even among several at one address. Chains are near by either end."""
    residents = np.arange(len(entries))
    if np.array_equal(entries, exits):
        near = nearest(geography, entries, entries, count)
    else:
        ends, count = np.concatenate([entries, exits]), min(count, len(entries))
        by_end = nearest(geography, ends, ends, 2 * count) % len(entries)
        near = _first_distinct(np.stack(np.split(by_end, 2), axis=2).reshape(len(entries), -1), count)
    near = np.where(near == residents[:, None], near[:, :1], near)
    near[:, :1] = residents[:, None]
    return near


def _first_distinct(rows: Integers, count: int) -> Integers:
    order = np.argsort(rows, axis=1, kind="stable")
    ranked, repeated = np.take_along_axis(rows, order, axis=1), np.zeros(rows.shape, np.bool_)
    np.put_along_axis(repeated, order[:, 1:], ranked[:, 1:] == ranked[:, :-1], axis=1)
    return np.take_along_axis(rows, np.argsort(repeated, axis=1, kind="stable")[:, :count], axis=1)


def with_depots(city: City, blank: State, geography: Geography, places: Integers, fleets_at: Integers) -> City:
    """Also finds the residents whom no vehicles can pick up on all the days of any of their patterns."""
    facts, kinds = city.facts, len(np.unique(city.vehicles.kind))
    city = city._replace(
        depots=no_choices(facts.stops, max(1, min(facts.fleets, np.clip(kinds, _DEPOTS, _MOST_DEPOTS))))
    )
    banks, stops = np.flatnonzero(np.diff(fleets_at)), np.flatnonzero(city.stops.may_pick_up)

    def rank(city: City, stops: Integers, count: int) -> Integers:
        """Returns the stops that are left without a fleet."""
        if len(stops) and len(banks):
            near = banks[nearest(geography, places[city.stops.resident[stops]], banks, count)]
            by_kind = no_choices(len(city.capacities), -(-city.depots.shape[1] // kinds) + (kinds > 1))
            rank_depots(by_reference(city), by_reference(blank), stops, np.ascontiguousarray(near), fleets_at, by_kind)
        return np.extract(city.depots.id[stops, 0] == NONE, stops)

    few = max(2, _FLEET_TRIALS * len(banks) // max(len(stops) * facts.fleets, 1))
    stranded = rank(city, stops, few)
    if few < len(banks):
        stranded = rank(city, _light_enough(city, stranded), len(banks))
    if len(stranded) and not city.network.metric.triangular:
        ends = np.unique(city.points.row[city.sites.visit.min() - 2 * len(city.vehicles) : len(city.visits)])
        rank(city._replace(network=with_shortcuts(city.network, ends.astype(np.int64))), stranded, len(banks))
    city.stops.may_pick_up = has_a_pattern(city, city.depots.id[:, 0] != NONE)[city.stops.resident]
    return city


def _light_enough(city: City, stops: Integers) -> Integers:
    largest = city.capacities.max(axis=0, initial=0) * (1 + 1e-6) + 1e-6
    return np.extract((city.amounts[city.stops.resident[stops]] <= largest).all(axis=1), stops)


def with_neighbours(city: City, geography: Geography, entries: Integers, exits: Integers) -> City:
    count = _width(len(entries), _CHAIN_LINKS if city.facts.exits else _LINKS)
    residents = np.flatnonzero(city.stops.may_pick_up[: len(entries)])
    candidates = nearby = residents[_nearest_residents(geography, entries[residents], exits[residents], count)]
    if len(residents) < len(entries):
        nearby = _nearest_residents(geography, entries, exits, _width(len(entries), _NEARBY))
    width = min(count // 2, max(candidates.shape[1] - 1, 0))
    nearby = np.ascontiguousarray(nearby[:, : _width(len(entries), _NEARBY)], np.int32)
    city = city._replace(nearby=nearby, links=table(Link, len(entries), width, 2))
    if width:
        rank_links(by_reference(city), residents, np.ascontiguousarray(candidates), no_choices(2, width))
    return city

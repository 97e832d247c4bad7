"""The kernels' memory: arrays of records with named columns, grouped by who may change them.

A *node* is a resident, or the head or tail of a route: residents come first, then two nodes for each vehicle. A route
is a doubly linked list of nodes, and has the number of its vehicle. An insertion *position* is the leg that leaves
a node, and has the number of that node.
A *visit* is a node within one of its time windows; visit `i` is node `i` in its first window.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.anneal.kernels.network import Network, Point

Record = Any
Records = Any
Array = Any

NONE = -1
SLACK = 1e-7
"""A limit exceeded by less than this is kept."""
FAR = 1e15
"""Stands in for "no limit", so that sums and differences stay finite."""

# A resident's `route` is the route that they are on, or one of these.
REMOVED = -1
UNASSIGNED = -2
SETTLED = -3
"""Not this search's to decide: beyond help, served already, or in another thread's part of the city."""
DROP_OFF = -4
"""At bank `b`, the route is `DROP_OFF - b`."""

BEFORE, AFTER = range(2)


def _columns(**columns: Any) -> np.dtype[np.void]:
    return np.dtype(list(columns.items()), align=True)


def table(columns: np.dtype[np.void], *shape: int) -> Records:
    return np.zeros(shape, columns).view(np.recarray)


def record(columns: np.dtype[np.void]) -> Record:
    return table(columns, 1)[0]


SITE = _columns(
    point=Point.dtype,
    access="u4",  # row of `City.admits`
    earlier="i4",  # the route that an earlier plan had the resident on
    restricted="?",  # is locked, has an earlier route, or does not admit every vehicle
    locked="?",
    may_pick_up="?",
)
VISIT = _columns(early="f8", late="f8", stay="f8", amount="f8", node="u4", other="i4")  # other: the next window
VEHICLE = _columns(
    distance_cost="f8",
    duration_cost="f8",
    fixed_cost="f8",
    capacity="f8",
    max_duration="f8",
    slowness="f8",
    head="u4",
    tail="u4",
    bank="u4",
    fleet="u4",
    kind="u4",  # position in the instance's vehicles
    max_trips="i4",
    plain="?",  # one trip and no break
    takes_break="?",
    underway="?",
    unload_time="f8",
    break_early="f8",
    break_late="f8",
    break_stay="f8",
)
FLEET = _columns(first="i4", stop="i4")  # a range of interchangeable vehicles
BANK = _columns(capacity="f8", opening_cost="f8")
CHOICE = _columns(id="i4", price="f8")  # rows of these are sorted by price, and padded with `NONE`
LINK = _columns(node="u4", distance="f4")
FACTS = _columns(
    residents="i8",
    move_cost="f8",
    reach_per_cost="f8",  # half the distance that a unit of money buys at most
    triangular="?",
    has_trips="?",
    has_locks="?",
    has_restricted="?",
    banks_matter="?",  # some bank has a capacity or an opening cost
)


class City(NamedTuple):
    """What never changes. Threads share it."""

    facts: Record
    sites: Records
    visits: Records
    vehicles: Records
    fleets: Records
    banks: Records
    network: Network
    admits: Array
    """Whether residents of an access class admit a kind of vehicle."""
    by_district: Array
    """All residents, in an order that keeps neighbours together."""
    nearby: Array
    """For each resident, the nearest residents."""
    links: Records
    """For each resident, those who fit best right `BEFORE` and right `AFTER` them, best first."""
    depots: Records
    """For each resident, the fleets that serve them alone most cheaply."""
    drop_offs: Records
    """For each resident, the banks in range, priced by the compensation."""


SEGMENT = _columns(span="f8", warp="f8", finish="f8", latest="f8")
NODE = _columns(
    next="u4",
    previous="u4",
    route="i4",
    visit="u4",
    leg="f8",  # distance to the next node; for a drop-off, the compensation
    leg_time="f8",
    upto=SEGMENT,  # from the head to this node
    onward=SEGMENT,  # from this node to the tail
    driven="f8",
    on_board="f8",
    to_come="f8",  # from this node to the end of its trip; kept only on vehicles that are not plain
    unloads="?",  # the leg goes by way of the bank
)
ROUTE = _columns(cost="f8", load="f8", overload="f8", lateness="f8", running="f8", size="i4", trips="i4", used="i8")
INTAKE = _columns(load="f8", users="i8")
TOTALS = _columns(
    cost="f8",
    penalty="f8",
    unassigned_price="f8",
    unassigned="i8",
    picked_up="i8",
    routes="i8",
    overloaded="i8",
    late="i8",
    overflowing="i8",
)


class State(NamedTuple):
    """One plan, valid or not."""

    totals: Record
    nodes: Records
    routes: Records
    banks: Records


class Changes(NamedTuple):
    """WorkSets of where two states differ."""

    routes: Array
    residents: Array


WEIGHT = _columns(value="f8", least="f8", most="f8", broken="i8")
CONTROL = _columns(
    random="u8",
    clock="i8",
    stamp="i8",
    temperature="f8",
    load=WEIGHT,
    time=WEIGHT,
    bank=WEIGHT,
    tolerated="f8",  # how many routes or banks should break each soft rule, on average
    multiplier_growth="f8",
    multiplier_decay="f8",
    focus="f8",  # the share of moves that start on an invalid route, while there is one
    min_routes="i8",
    max_routes="i8",
    links="i8",  # how many of each resident's links are looked at
    ends="?",  # whether this move also looks at legs to and from banks
    holes="i8",  # with `removed`, how much of the array of that name is in use
    removed="i8",
    collecting="?",
)
ROUTE_RULE = _columns(multiplier="f8", barred="?")  # multiplier: multiplies the weights on a route that stays invalid
BANK_RULE = _columns(multiplier="f8", reserved="f8", barred="?", held_open="?")
CANDIDATE = _columns(position="u4", there="f8", back="f8", detour="f8")
REMOVAL = _columns(resident="u4", order="f4")


class Run(NamedTuple):
    """One thread's rules of the moment, and its scratch memory."""

    control: Record
    routes: Records
    banks: Records
    unassigned_price: Array
    """The price of leaving each resident unserved."""
    changes: Changes
    removed: Records
    holes: Array
    """The positions that the current move has made."""
    positions: Array
    candidates: Records
    ruined: Array
    """For each route, the `stamp` of the last move that took a string from it."""


class WorkSets(NamedTuple):
    """Where the current plan needs work, and where it differs from the best."""

    free: Array
    """In the order of `City.by_district`."""
    unassigned: Array
    broken: Array
    unsaved: Changes


POOLED = _columns(key="u8", cost="f8", load="f8", company="f8", fleet="i4", first="i4", stop="i4")
POOL_SIZE = _columns(routes="i8", stops="i8")


class Pool(NamedTuple):
    """Valid routes met on the way: the cheapest order for each fleet and set of residents."""

    size: Record
    routes: Records
    """`company` is the least value of any plan that the route was part of."""
    stops: Array
    index: Array
    """An open-addressing hash table of positions in `routes`."""

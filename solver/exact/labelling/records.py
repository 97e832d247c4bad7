"""What the labelling kernel reads and writes. Nodes are residents, then the bank."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem.geography import Floats, Ints

Records = NDArray[Any]

NODE = np.dtype([(name, "f8") for name in ("amount", "service_time", "opens", "closes", "way_back")])
_STATE = [
    ("cost", "f8"),
    ("load", "f8"),
    ("duration", "f8"),  # the least, with the best departure
    ("leave_by", "f8"),  # the latest departure that keeps every window
    ("memory", "i8"),  # the neighbours that it may not visit, as bits; in a listing, a hash of all its stops
]
LABEL = np.dtype(
    [
        ("ready", "f8"),  # the earliest end of service at its node
        *_STATE,
        ("value", "f8"),  # its cost as a whole tour; infinite if it cannot go home, or is dominated
        ("node", "i4"),
        ("parent", "i4"),
        ("next", "i4"),  # in a listing, the label settled before it with the same hash
    ],
    align=True,
)
WALK = np.dtype(
    [
        ("first", "f8"),  # the least cost from here home
        ("second", "f8"),  # likewise, by another next node
        ("next", "i4"),
        ("brief", "?"),  # whether it may lead to another node within the same slot
    ],
    align=True,
)
_RIVAL = np.dtype(_STATE)
_TURN = np.dtype([("ready", "f8"), ("cost", "f8"), ("label", "i8")])
_RIVALS_A_NODE = 8_000
_HASH_SLOTS = 2**18


class Graph(NamedTuple):
    nodes: Records
    cost: Floats
    """Of each leg, row = from, less the prize at its end. Infinite if no tour can use it."""
    minutes: Floats
    successors: Ints
    """For each node, the residents to try next, in order."""
    capacity: float
    max_duration: float


class Neighbourhoods(NamedTuple):
    """An ng-route (Baldacci, Mingozzi and Roberti) forgets a stop once it visits somebody who is not near that stop."""

    members: Ints
    """For each node, itself and then the residents whom it remembers."""
    bit: Ints
    """By node and resident: that resident's bit in the node's memory, or 0."""
    keys: Ints
    """For each node, its random share of a set's hash."""


class Completions(NamedTuple):
    """Lower bounds on what the rest of a tour costs, with its load priced instead of limited."""

    least: Floats
    """By slot of the time at which service starts at a node, and that node."""
    load_price: float
    dawn: float
    slots_a_minute: float

    @staticmethod
    def none(nodes: int) -> "Completions":
        return Completions(np.full((1, nodes), -np.inf), 0.0, 0.0, 0.0)


class Rules(NamedTuple):
    below: float
    """Only tours that cost less are wanted."""
    most_work: int
    """Roughly, comparisons of labels."""
    listing: bool = False
    """Keep the cheapest tour through each set of residents, and visit nobody twice."""
    hasty: bool = False
    """Let a label dominate whatever its memory and duration. That can miss the cheapest tour."""
    load_grain: float = 0.0
    """Let a hasty one also carry this much more."""
    breadth: int = 2**31
    """How many successors to go on to, except from the bank."""


class Workspace(NamedTuple):
    labels: Records
    heap: Records
    rivals: Records
    """By node: the settled labels, cheapest first."""
    rival_count: Ints
    hashed: Ints
    visited_by: Ints
    """By node: the last label that was seen to visit it."""

    @staticmethod
    def of(nodes: int, labels: int) -> "Workspace":
        """Pages that a search never reaches take no memory."""
        rivals, by_node = np.empty((nodes, _RIVALS_A_NODE), _RIVAL), np.zeros((2, nodes), np.int64)
        hashed = np.empty(_HASH_SLOTS, np.int64)
        return Workspace(np.empty(labels, LABEL), np.empty(labels, _TURN), rivals, by_node[0], hashed, by_node[1])

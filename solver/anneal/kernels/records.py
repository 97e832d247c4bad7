"""The kernels' memory, grouped by who may change it.

A *stop* is a resident on one day, and has the number `day * residents + resident`. A *node* is a stop, or the head or
tail of a route: stops come first, then two nodes for each vehicle. A route is a doubly linked list of nodes, and has
the number of its vehicle. An insertion *position* is the leg that leaves a node, and has the number of that node.

A *visit* is one way of calling at a place: a resident in one of their windows, a route's start or end, or an unload at
a site. Visit `r` is resident `r`'s first. A *site* is a bank or a dump, and an *intake* is a site on one day.
"""

from typing import NamedTuple

from solver.anneal.kernels.network import Network, Point
from solver.anneal.kernels.structs import Bits, Flags, Float32, Floats, Int32, Integers, Struct, Table

NONE = -1
SLACK = 1e-7
"""A limit exceeded by less than this is kept."""
FAR = 1e15
"""Stands in for "no limit", so that sums and differences stay finite."""

# A stop's `route` is the route that it is on, or one of these.
REMOVED = -1
UNASSIGNED = -2
SKIPPED = -3
"""Left out at their `skip_cost`. Like `UNASSIGNED`, it stands on the resident's first day, and the others are `OFF`."""
SETTLED = -4
"""Not this search's to decide: beyond help, served already, or in another part of the city."""
OFF = -5
"""The resident is not served on this day."""
DROP_OFF = -6
"""At bank `b`, the route is `DROP_OFF - b`."""

BEFORE, AFTER = range(2)


class Facts(Struct):
    residents: int
    days: int
    stops: int
    measures: int
    """The amount, and the named measures that something has a capacity for."""
    fleets: int
    """On each day."""
    exits: int
    """Visit `v` begins at point `v` and ends at point `v + exits`. They differ for a chain of residents."""
    move_cost: float
    least_pace: float
    """Minutes for a unit of detour; 0 where minutes do not follow from distance."""
    longest_price: float
    longest_settled: float
    """The longest route that is not the search's to change."""
    stop_weight: float
    distance_weight: float
    """A stop too many counts as so much overload, and a unit of distance too many as so much lateness."""
    triangular: bool
    """Whether a stop on the way hardly ever makes a leg shorter."""
    timed: bool
    """Whether some resident has a window."""
    reversible: bool
    """Whether a run of stops can often be driven backwards at about the same cost."""
    windows_cost: bool
    """Whether the choice among a resident's windows can change a cost."""
    mixed_fleet: bool
    """Whether some bank has several kinds of vehicle."""
    has_pins: bool
    has_restricted: bool
    sites_matter: bool
    """Whether some site has a capacity or an opening cost."""


class Stop(Struct):
    skip_cost: float
    """`FAR` for one who must be served."""
    to_outlet: float
    """The distance to the nearest site where any vehicle may unload."""
    resident: Int32
    day: Int32
    access: Int32
    """A row of `City.admits`."""
    earlier: Int32
    """The route that an earlier plan had the stop on."""
    first_pattern: Int32
    last_pattern: Int32
    """The resident's range of `City.patterns`, the last included."""
    restricted: bool
    """It is locked, has an earlier route, or does not admit every vehicle."""
    pinned: bool
    """It is never removed, though it may go to another vehicle with the rest of its route."""
    locked: bool
    may_pick_up: bool


class Visit(Struct):
    early: float
    late: float
    stay: float
    amount: float
    length: float
    """The distance driven within a chain."""
    members: Int32
    """How many of the instance's residents it serves."""
    resident: Int32
    other: Int32
    """The resident's next visit."""
    backwards: Int32
    """The visit to make when the route is reversed."""


class Vehicle(Struct):
    distance_cost: float
    duration_cost: float
    fixed_cost: float
    capacity: float
    max_duration: float
    slowness: float
    head: Int32
    tail: Int32
    bank: Int32
    day: Int32
    profile: Int32
    kind: Int32
    """Its position in the instance's vehicles."""
    plain: bool
    """It makes one trip, to its own bank, and has none of the fields from `takes_break` on."""
    untimed: bool
    """It is plain and nobody has a window, so its route needs no duration segments."""
    takes_break: bool
    underway: bool
    loaded: bool
    """It starts with something on board."""
    unloads_at_home: bool
    fleet: Int32
    max_trips: Int32
    first_outlet: Int32
    last_outlet: Int32
    """Its range of `City.outlets`, the last included."""
    max_stops: float
    max_amount: float
    max_distance: float
    overtime_after: float
    overtime_cost: float
    max_work: float
    due_back: float
    """The latest end that `max_work` leaves to a vehicle that has had its break."""
    break_early: float
    break_late: float
    break_stay: float


class Fleet(Struct):
    """A range of interchangeable vehicles. It is empty on a day on which they do not work."""

    first: Int32
    stop: Int32


class Site(Struct):
    opening_cost: float
    fee: float
    visit: int


class Choice(Struct):
    """Rows of these are sorted by price, and padded with `NONE`."""

    id: Int32
    price: float


class Link(Struct):
    resident: Int32
    distance: Float32


class City(NamedTuple):
    """What never changes. Threads share it."""

    facts: Facts
    network: Network
    points: Table[Point]
    stops: Table[Stop]
    visits: Table[Visit]
    amounts: Floats
    """By resident and measure."""
    weights: Floats
    """A unit too much of each measure counts as so much overload."""
    patterns: Integers
    """Sets of days, a bit for each."""
    vehicles: Table[Vehicle]
    capacities: Floats
    """By kind of vehicle and measure."""
    outlets: Integers
    """The sites where vehicles may unload."""
    fleets: Table[Fleet]
    """Day by day."""
    sites: Table[Site]
    site_capacities: Floats
    admits: Flags
    """Whether stops of an access class admit a kind of vehicle."""
    by_district: Integers
    """All residents, in an order that keeps neighbours together."""
    nearby: Integers
    """For each resident, the nearest residents."""
    links: Table[Link]
    """For each resident, those who fit best right `BEFORE` and right `AFTER` them, best first."""
    depots: Table[Choice]
    """For each stop, the fleets that serve it alone most cheaply, and the best fleet of each kind."""
    drop_offs: Table[Choice]
    """For each resident, the banks in range, priced by the compensation."""


class Node(Struct):
    next: Int32
    previous: Int32
    route: Int32
    visit: Int32
    leg: float
    """The distance to the next node; for a drop-off, the compensation."""
    leg_time: float
    """Of driving."""
    to_site: float
    """The part of `leg_time` that comes before the unload."""
    site: Int32
    """Where the vehicle unloads on the way to the next node, or `NONE`."""
    trip_end: Int32
    """The last node before the next unload. Like `State.loads`, it is not kept on a plain vehicle."""


class StoredSegment(Struct):
    span: float
    warp: float
    finish: float
    latest: float


class Segments(Struct):
    upto: StoredSegment
    """From the head to a node."""
    onward: StoredSegment
    """From the node to the tail."""


class Route(Struct):
    size: Int32
    """In stops."""
    used: Int32
    distance: float
    busy: float
    """Minutes of driving and of pickups."""
    load: float
    room: float
    """What can be added without an overload, or `FAR` if that depends on the position."""
    overload: float
    lateness: float
    duration: float
    waiting: float
    """The part of its duration that more stops could fill."""
    running: float
    """What its duration costs."""
    cost: float
    served: Int32
    """The sum of its visits' members."""
    trips: Int32
    break_after: Int32


class Totals(Struct):
    cost: float
    penalty: float
    unassigned_price: float
    longest: float
    unassigned: int
    picked_up: int
    routes: int
    multi_trip: int
    """Routes whose vehicles may unload on the way."""
    overloaded: int
    late: int
    overflowing: int


class State(NamedTuple):
    """One plan, valid or not."""

    totals: Table[Totals]
    """One row."""
    nodes: Table[Node]
    segments: Table[Segments]
    loads: Floats
    """By node and measure: on board after it."""
    routes: Table[Route]
    received: Floats
    """By intake and measure."""
    overflows: Floats
    users: Integers
    """For each site, how many routes, trips and drop-offs use it."""


class States(NamedTuple):
    trial: State
    current: State
    best: State
    """The best valid plan since the last one was loaded."""


class Changes(NamedTuple):
    """Sparse sets of where two states differ. A route stands for all its nodes, unless its vehicle is untimed."""

    routes: Integers
    nodes: Integers
    intakes: Integers


class Weight(Struct):
    """The penalty for each unit by which a soft rule is broken."""

    value: float
    least: float
    most: float
    broken: int


class Control(Struct):
    random: Bits
    clock: int
    stamp: int
    scan: int
    temperature: float
    load: Weight
    time: Weight
    site: Weight
    tolerated: float
    """How many routes or sites should break each soft rule, on average."""
    multiplier_growth: float
    multiplier_decay: float
    focus: float
    """The share of moves that start on an invalid route, while there is one."""
    reach_per_cost: float
    """Half the distance that a unit of money buys at most, on the vehicles in use."""
    min_routes: int
    max_routes: int
    links: int
    """How many of each resident's links are looked at first."""
    holes: int
    removed: int
    """With `holes`, how much of the array of that name is in use."""
    shunned_days: int
    """Days that this move takes residents away from, a bit for each."""
    ends: bool
    """Whether this move also looks at legs to and from banks."""
    pickups_only: bool
    """Whoever can be picked up is neither sent to a bank nor skipped."""
    refits: bool
    """Whether a move may give its routes to other kinds of vehicle."""
    collecting: bool
    mean_removed: float
    """About how many stops a ruin removes."""
    longest_string: float
    elsewhere_share: float
    """How often a ruin takes more from its routes in a second place."""
    ends_share: float
    far_share: float
    """How often, at most 1, to look at legs to and from banks, and at whole routes. Both cost more in a large plan."""


class Rule(Struct):
    """For a route or an intake."""

    multiplier: float
    """Of the weights, while it stays invalid."""
    barred: bool


class Candidate(Struct):
    position: int
    there: float
    back: float
    detour: float
    floor: float
    """The position's price is at least this."""


class Removal(Struct):
    stop: Int32
    service: Int32
    """What the resident's other visits bind this one to."""
    order: Float32


class StoredOffer(Struct):
    price: float
    position: int
    visit: int
    site_before: int
    site_after: int
    drop_off: int


class Run(NamedTuple):
    """One thread's rules of the moment, and its scratch memory."""

    control: Control
    routes: Table[Rule]
    intakes: Table[Rule]
    unassigned_price: Floats
    """For each resident."""
    changes: Changes
    removed: Table[Removal]
    holes: Integers
    """The positions that the current move has made."""
    positions: Integers
    listed: Integers
    """For each position, the last `scan` that listed it."""
    candidates: Table[Candidate]
    offers: Table[StoredOffer]
    """By service and day, for the resident whose days are being chosen."""
    ruined: Integers
    """For each route, the `stamp` of the last move that took a string from it."""
    idle: Integers
    """For each fleet, the vehicle that was last found idle."""
    pending: Flags
    """The stops whose ties are still to be broken."""


class WorkSets(NamedTuple):
    """Sparse sets of where the current plan needs work, and where it differs from the best."""

    free: Integers
    """Residents, in the order of `City.by_district`."""
    unassigned: Integers
    broken: Integers
    multiplied: Integers
    """The routes whose multiplier is not 1."""
    unsaved: Changes


class PooledRoute(Struct):
    key: Bits
    cost: float
    company: float
    """The least value of any plan that the route was part of."""
    fleet: Int32
    first: Int32
    stop: Int32


class PoolSize(Struct):
    routes: int
    calls: int


class Pool(NamedTuple):
    """Valid routes met on the way: the cheapest order for each fleet and set of stops."""

    size: PoolSize
    routes: Table[PooledRoute]
    calls: Integers
    cells: Integers
    """An open-addressing hash table of positions in `routes`."""

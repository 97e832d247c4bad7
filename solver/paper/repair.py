"""Makes a valid plan of an infeasible solution. The paper has no such step: it would return the solution as it is."""

import itertools
import math

import numpy as np

from solver.paper.coding import Coding
from solver.paper.network import SLACK, Network
from solver.paper.route import is_valid, leave, visit
from solver.paper.start import construct
from solver.problem.geography import Floats, Ints
from solver.problem.jit import compiled, kernel
from solver.problem.plan import Plan, Tour

_MOST_MISSES = 50
"""Once so many residents have fitted no route, the routes count as full."""


def make_valid(coding: Coding, plan: Plan) -> Plan:
    """Cuts a decoded plan down to the fleet and the banks' capacity, then finds room elsewhere for those cut."""
    return _insert_unserved(coding, construct(coding, _cut_to_limits(coding, plan)))


def _cut_to_limits(coding: Coding, plan: Plan) -> Plan:
    """Each bank keeps its lightest drop-offs, then as much as fits of its longest routes."""
    amount, room = coding.problem.amount, coding.problem.bank_capacity.copy()
    drop_offs = {}
    for resident in sorted(plan.drop_offs, key=lambda resident: amount[resident]):
        bank = plan.drop_offs[resident]
        if amount[resident] <= room[bank] + SLACK:
            drop_offs[resident] = bank
            room[bank] -= amount[resident]

    spare, tours = coding.network.depots["vehicles"].copy(), []
    for tour in sorted(plan.tours, key=lambda tour: -len(tour.stops)):
        loads = amount[list(tour.stops)].cumsum()
        kept = int((loads <= room[tour.bank] + SLACK).sum())  # the decoder has checked every beginning of a route
        if kept and spare[tour.bank]:
            tours.append(Tour(tour.bank, tour.vehicle, tour.stops[:kept]))
            spare[tour.bank] -= 1
            room[tour.bank] -= loads[kept - 1]
    return Plan(tuple(tours), drop_offs)


def _insert_unserved(coding: Coding, plan: Plan) -> Plan:
    offset, amount = coding.problem.bank_count, coding.problem.amount
    paths = np.array([node for t in plan.tours for node in (t.bank, *(offset + stop for stop in t.stops))], np.int64)
    room, misses = coding.room(plan), 0
    fetchable = (resident for resident in coding.unserved(plan) if coding.fetchers[resident].any())
    for resident in sorted(fetchable, key=lambda resident: amount[resident]):
        bank, position = _cheapest_insertion(coding.network, paths, room, offset + resident)
        if position:
            paths = np.insert(paths, position, offset + resident)
            room[bank] -= amount[resident]
        elif (misses := misses + 1) == _MOST_MISSES:
            break
    ends = itertools.pairwise([*np.flatnonzero(paths < offset), len(paths)])
    return Plan(tuple(coding.tour(int(paths[a]), paths[a + 1 : b].tolist()) for a, b in ends), plan.drop_offs)


@kernel
def _cheapest_insertion(network: Network, paths: Ints, room: Floats, place: int) -> tuple[int, int]:
    """`paths` holds each route's bank and then its stops. Returns a bank and a position there, which is 0 for none."""
    bank_count, distance = len(network.depots), network.distance
    least, best, head = math.inf, (0, 0), 0
    for before in range(len(paths)):
        if paths[before] < bank_count:
            head = before
        bank = paths[head]
        after = paths[before + 1] if before + 1 < len(paths) and paths[before + 1] >= bank_count else bank
        detour = distance[paths[before], place] + distance[place, after] - distance[paths[before], after]
        has_room = network.homes[place]["amount"] <= room[bank] + SLACK
        if detour < least and has_room and _fits(network, paths, head, before, place):
            least, best = detour, (bank, before + 1)
    return best


@compiled
def _fits(network: Network, paths: Ints, head: int, before: int, place: int) -> bool:
    """Whether the route that begins at `head` stays valid with `place` after the node at `before`."""
    route = leave(network, paths[head])
    for position in range(head, len(paths)):
        if position > head:
            if paths[position] < len(network.depots):
                break
            route = visit(network, route, paths[position])
            if not is_valid(network, route):
                return False
        if position == before:
            route = visit(network, route, place)
            if not is_valid(network, route):
                return False
    return True

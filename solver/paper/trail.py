"""Decodes only what a move changes, from the state that the decoder had at each position of sigma1.

A move cuts sigma1 into a few pieces. Once the route being read is again what it was at that place of a piece, the
rest of the piece decodes as before. That is usually at the next route's start.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.paper.decoder import ZERO, Sigma, Tally, excess, read, route_cost, split_cost
from solver.paper.moves import INSERTION, REASSIGN, SWAP, Move
from solver.paper.network import PICKUP, Network, Records, Services
from solver.paper.route import Route, leave
from solver.problem.geography import Ints
from solver.problem.jit import inlined

_STEP = np.dtype(
    [*((name, "i8" if kind is int else "f8") for name, kind in Route.__annotations__.items()), ("ends", "i8")]
)
"""The route being read after a position, and whether the one before it ended there."""
_TOTALS = "vehicles", "received", "brevity"
"""Brevity is the sum over a bank's routes of one over their stops squared. The shortest route dominates it."""
_BANK = np.dtype([(name, "f8") for name in (*_TOTALS, *(f"more_{name}" for name in _TOTALS), "new_routes")])
_TRIAL = np.dtype([("cost", "f8"), ("floor", "f8"), ("banks", "i8")])


class Limits(NamedTuple):
    penalty: float
    most: float
    """Of equation 24, with that penalty."""
    leeway: float
    """The most that the splits that are read may cost."""
    with_ends: bool
    """Whether the leeway must also pay for the other vehicles, and their legs from and to banks."""


class Trail(NamedTuple):
    steps: Records
    """By position, with one more for the end."""
    position: Ints
    """By place."""
    banks: Records
    """What each has, and what the move on trial would add."""
    touched: Ints
    """The banks that the move on trial concerns. One may be there twice."""
    trial: Records
    """One record: the move's change in cost, the least value that it can lead to, and the length of `touched`."""

    @staticmethod
    def of(network: Network, sigma: Sigma) -> "Trail":
        steps, position = np.zeros(len(sigma.order) + 1, _STEP), np.zeros(len(network.homes), np.int64)
        touched = np.zeros(2 * len(steps) + 2, np.int64)
        return Trail(steps, position, np.zeros(len(network.depots), _BANK), touched, np.zeros(1, _TRIAL))


@inlined
def rewrite(network: Network, services: Services, sigma: Sigma, trail: Trail, first: int, last: int) -> None:
    """Brings the steps up to date after a change from position `first` to `last`."""
    route = _route_at(trail, first - 1) if first else leave(network, sigma.order[0])
    for position in range(first, len(trail.steps)):
        node = node_at(sigma, position)
        route, ends, _ = read(network, services, sigma, route, node)
        as_before, step = position > last and route == _route_at(trail, position), trail.steps[position]
        step["bank"], step["last"], step["load"], step["distance"] = route.bank, route.last, route.load, route.distance
        step["clock"], step["busy"], step["latest_departure"] = route.clock, route.busy, route.latest_departure
        step["stops"], step["ends"] = route.stops, ends
        if node != ZERO:
            trail.position[node] = position
        if as_before:
            break


@inlined
def span(sigma: Sigma, trail: Trail, move: Move) -> tuple[int, int]:
    """The first and last positions that a move changes."""
    if move.kind == REASSIGN:
        position = trail.position[move.a] or len(sigma.order)
        return position, position
    return min(move.a, move.b), max(move.a, move.b)


@inlined
def total(trail: Trail, tally: Tally) -> None:
    """Sets the banks' totals afresh, given the full decoder's tally."""
    for bank in range(len(trail.banks)):
        has = trail.banks[bank]
        has["vehicles"], has["received"], has["brevity"] = tally.vehicles[bank], tally.received[bank], 0.0
    for position in range(1, len(trail.steps)):
        if trail.steps[position]["ends"]:
            route = trail.steps[position - 1]
            trail.banks[route["bank"]]["brevity"] += 1 / route["stops"] ** 2


@inlined
def try_move(network: Network, services: Services, sigma: Sigma, trail: Trail, move: Move, limits: Limits) -> float:
    """The move's change in cost, which may be infinite if the move is beyond the limits. `settle` must follow."""
    trial = trail.trial[0]
    trial["cost"], trial["floor"], trial["banks"] = 0.0, 0.0, 0
    held, reroutes = 0, True
    if move.kind == REASSIGN:
        held, sigma.choice[move.a] = sigma.choice[move.a], move.b
        reroutes = _serve(network, services, trail, move.a, held, -1)
        reroutes |= _serve(network, services, trail, move.a, move.b, 1)
    possible = not reroutes or _reread(network, services, sigma, trail, move, limits)
    if move.kind == REASSIGN:
        sigma.choice[move.a] = held
    return float(trial["cost"]) if possible else math.inf


@inlined
def violations(network: Network, trail: Trail, stop_share: float) -> tuple[float, float]:
    """The change that the move on trial makes to equation 24's violation, and to the part of that which is waived."""
    violation = waived = 0.0
    for entry in range(trail.trial[0]["banks"]):
        bank = trail.touched[entry]
        has = trail.banks[bank]
        if has["new_routes"] >= 0:
            has["new_routes"] = -1
            vehicles, fleet = has["vehicles"] + has["more_vehicles"], network.depots[bank]["vehicles"]
            violation += excess(network, bank, vehicles, has["received"] + has["more_received"])
            violation -= excess(network, bank, has["vehicles"], has["received"])
            waived += _waived(vehicles > fleet, has["brevity"] + has["more_brevity"], stop_share)
            waived -= _waived(has["vehicles"] > fleet, has["brevity"], stop_share)
    return violation, waived


@inlined
def counted_violation(network: Network, trail: Trail, stop_share: float) -> float:
    """Of the current solution, less the part that is waived."""
    violation = 0.0
    for bank in range(len(trail.banks)):
        has = trail.banks[bank]
        violation += excess(network, bank, has["vehicles"], has["received"])
        violation -= _waived(has["vehicles"] > network.depots[bank]["vehicles"], has["brevity"], stop_share)
    return violation


@inlined
def settle(trail: Trail, made: bool) -> None:
    """Ends a trial, adding it to the banks' totals if the move is made."""
    for entry in range(trail.trial[0]["banks"]):
        has = trail.banks[trail.touched[entry]]
        if made:
            has["vehicles"] += has["more_vehicles"]
            has["received"] += has["more_received"]
            has["brevity"] += has["more_brevity"]
        has["more_vehicles"], has["more_received"], has["more_brevity"], has["new_routes"] = 0.0, 0.0, 0.0, 0.0


@inlined
def _waived(short_of_vehicles: bool, brevity: float, stop_share: float) -> float:
    """One extra vehicle of a bank counts only `stop_share` for about each stop of the bank's shortest route."""
    return max(0.0, 1 - stop_share / math.sqrt(brevity)) if short_of_vehicles else 0.0


@inlined
def _reread(network: Network, services: Services, sigma: Sigma, trail: Trail, move: Move, limits: Limits) -> bool:
    """Reads the pieces in their new order, taking out the routes that ended in them and putting in the new ones."""
    low, high = span(sigma, trail, move)
    route, (penalty, most, leeway, with_ends) = _route_at(trail, low - 1), limits
    for number in range(4):
        start, stop, way = _piece(move, low, high, len(trail.steps), number)
        for position in range(start, stop, way):
            if number and way > 0 and route == _route_at(trail, position - 1):
                route = _route_at(trail, stop - 1)
                break
            if trail.steps[position]["ends"]:
                _count(network, trail, _route_at(trail, position - 1), -1, penalty)
            before = route
            route, ends, valid = read(network, services, sigma, route, node_at(sigma, position))
            if ends:
                _count(network, trail, before, 1, penalty)
            if ends and route.stops:
                leeway -= split_cost(network, route.bank, before.last, route.last)
            elif with_ends and (ends or route.stops > before.stops == 0):
                leeway -= route_cost(network, before) - _way_out(network, before) if ends else _way_out(network, route)
            if not valid or leeway < 0 or trail.trial[0]["floor"] > most:
                return False
    return True


@inlined
def _way_out(network: Network, route: Route) -> float:
    """The route's cost so far."""
    depot = network.depots[route.bank]
    return float(depot["fixed_cost"] + depot["distance_cost"] * route.distance)


@inlined
def _piece(move: Move, low: int, high: int, end: int, number: int) -> tuple[int, int, int]:
    """The old positions that come first, second, third or fourth after the move, as a range."""
    if number == 3:
        return high + 1, end, 1
    if move.kind == SWAP:
        return (high, high + 1, 1) if number == 0 else (low + 1, high, 1) if number == 1 else (low, low + 1, 1)
    if move.kind == INSERTION:
        rest = (low + 1, high + 1, 1) if move.a == low else (low, high, 1)
        return rest if number == 1 else (move.a, move.a + 1, 1) if (number == 0) == (move.a == high) else (0, 0, 1)
    return (high, low - 1, -1) if number == 0 else (0, 0, 1)


@inlined
def _count(network: Network, trail: Trail, route: Route, sign: int, penalty: float) -> None:
    trial, has, cost = trail.trial[0], trail.banks[route.bank], route_cost(network, route)
    trial["cost"] += sign * cost
    has["more_vehicles"] += sign
    has["more_brevity"] += sign / route.stops**2
    _receive(trail, route.bank, sign * route.load)
    if sign > 0:
        has["new_routes"] += 1
        trial["floor"] += cost + penalty * (has["new_routes"] > network.depots[route.bank]["vehicles"] + 1)


@inlined
def _serve(network: Network, services: Services, trail: Trail, place: int, value: int, sign: int) -> bool:
    """Puts in or takes out a resident's drop-off. True if that value of sigma2 is a pickup instead."""
    chosen = services.first[place] + value
    if services.bank[chosen] == PICKUP:
        return True
    trail.trial[0]["cost"] += sign * services.compensation[chosen]
    _receive(trail, services.bank[chosen], sign * network.homes[place]["amount"])
    return False


@inlined
def _receive(trail: Trail, bank: int, amount: float) -> None:
    trail.banks[bank]["more_received"] += amount
    trail.touched[trail.trial[0]["banks"]] = bank
    trail.trial[0]["banks"] += 1


@inlined
def node_at(sigma: Sigma, position: int) -> int:
    node: int = sigma.order[position] if position < len(sigma.order) else ZERO
    return node


@inlined
def _route_at(trail: Trail, position: int) -> Route:
    at = trail.steps[position]
    times = at["clock"], at["busy"], at["latest_departure"]
    return Route(at["bank"], at["last"], at["stops"], at["load"], at["distance"], *times)

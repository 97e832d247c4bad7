"""The inner loop of Figure 7, lines 8 to 19: moves at one temperature."""

import math
from typing import NamedTuple

import numpy as np

from solver.paper.decoder import Sigma, Tally, decode
from solver.paper.leeway import leeway, look_ahead, new_outlook
from solver.paper.moves import NO_MOVE, draw_move, make_move
from solver.paper.network import SLACK, Network, Records, Services
from solver.paper.trail import Limits, Trail, counted_violation, rewrite, settle, span, total, try_move, violations
from solver.problem.geography import Floats
from solver.problem.jit import compiled, inlined, kernel

DICE_PER_MOVE = 4
CURRENT, BEST, BEST_FEASIBLE = range(3)

_TINY = 1e-300
_CLEARLY = 1 - 1e-11
"""A new best is below the last by more than rounding."""


class Chain(NamedTuple):
    current: Sigma
    best: Sigma
    """The paper's sigma*: least by equation 24, and so not always feasible."""
    best_feasible: Sigma
    values: Floats
    """Equation 24 for each of the three. The last is infinite until there is a feasible solution."""
    tally: Tally
    trail: Trail
    outlook: Records
    penalty: float

    @staticmethod
    def of(network: Network, services: Services, start: Sigma, penalty: float) -> "Chain":
        tally = Tally.of(network)
        cost, violation = decode(network, services, start, tally)
        value = cost + penalty * violation
        values = np.array([value, value, math.inf if violation else cost])
        trail, outlook = Trail.of(network, start), new_outlook(start)
        return Chain(start.copy(), start.copy(), start.copy(), values, tally, trail, outlook, float(penalty))


@kernel
def walk(
    network: Network, services: Services, chain: Chain, temperature: float, dice: Floats, stop_share: float
) -> None:
    """Tries one move for each row of `dice`, which are uniform in [0, 1).

    With an infinite `stop_share`, moves are accepted by equation 24 itself. With a small one, an extra vehicle
    counts by its stops, which gives the search a slope down to a fleet that fits.
    """
    current, trail, values = chain.current, chain.trail, chain.values
    rewrite(network, services, current, trail, 0, len(current.order))
    cost, violation = _recount(network, services, chain)
    at_stake = _look_ahead(network, services, chain, stop_share)
    for throw in range(len(dice)):
        move = draw_move(services, current, dice[throw])
        if move.kind == NO_MOVE:
            continue
        # Line 17 accepts a rise below this. Knowing it beforehand ends the decoding of a hopeless move early.
        tolerated = -temperature * math.log(dice[throw, 3] + _TINY)
        spare, with_ends = leeway(network, services, current, trail, chain.outlook, move, tolerated + at_stake)
        if spare < 0:
            continue
        limits = Limits(chain.penalty, values[CURRENT] + tolerated, spare, with_ends)
        dearer = try_move(network, services, current, trail, move, limits)
        worse, waived = violations(network, trail, stop_share) if dearer < math.inf else (0.0, 0.0)
        accepted = dearer + chain.penalty * (worse - waived) <= tolerated
        settle(trail, accepted)
        if not accepted:
            continue
        make_move(current, move)
        rewrite(network, services, current, trail, *span(current, trail, move))
        cost, violation = cost + dearer, violation + worse
        values[CURRENT] = cost + chain.penalty * violation
        if values[CURRENT] < values[BEST] * _CLEARLY or (violation < SLACK and cost < values[BEST_FEASIBLE] * _CLEARLY):
            cost, violation = _recount(network, services, chain)
        at_stake = _look_ahead(network, services, chain, stop_share)
    _recount(network, services, chain)


@inlined
def _look_ahead(network: Network, services: Services, chain: Chain, stop_share: float) -> float:
    """Readies `leeway` for the current solution, and gives the penalties that a move could save."""
    if not network.is_metric:
        return math.inf
    look_ahead(network, services, chain.current, chain.trail, chain.outlook)
    return chain.penalty * counted_violation(network, chain.trail, stop_share)


@compiled
def _recount(network: Network, services: Services, chain: Chain) -> tuple[float, float]:
    """Decodes the current solution in full, which clears the rounding of many changes, and keeps it if it is a best."""
    cost, violation = decode(network, services, chain.current, chain.tally)
    total(chain.trail, chain.tally)
    chain.values[CURRENT] = value = cost + chain.penalty * violation
    if violation == 0 and cost < chain.values[BEST_FEASIBLE] * _CLEARLY:
        chain.values[BEST_FEASIBLE] = cost
        _copy(chain.current, chain.best_feasible)
    if value < chain.values[BEST] * _CLEARLY:
        chain.values[BEST] = value
        _copy(chain.current, chain.best)
    return cost, violation


@inlined
def _copy(source: Sigma, target: Sigma) -> None:
    for position in range(len(source.order)):
        target.order[position] = source.order[position]
    for place in range(len(source.choice)):
        target.choice[place] = source.choice[place]

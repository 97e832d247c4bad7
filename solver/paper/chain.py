"""The inner loop of Figure 7, lines 8 to 19: moves at one temperature."""

import math
from typing import NamedTuple

import numpy as np

from solver.paper.decoder import Sigma, Tally, decode
from solver.paper.moves import NO_MOVE, draw_move, make_move
from solver.paper.network import Network, Services
from solver.problem.geography import Floats
from solver.problem.jit import inlined, kernel

DICE_PER_MOVE = 4
CURRENT, BEST, BEST_FEASIBLE = range(3)


class Chain(NamedTuple):
    current: Sigma
    best: Sigma
    """The paper's sigma*: least by equation 24, and so not always feasible."""
    best_feasible: Sigma
    values: Floats
    """Equation 24 for each of the three. The last is infinite until there is a feasible solution."""
    tally: Tally
    penalty: float

    @staticmethod
    def of(network: Network, services: Services, start: Sigma, penalty: float) -> "Chain":
        tally = Tally.of(network)
        cost, violation = decode(network, services, start, tally)
        value = cost + penalty * violation
        values = np.array([value, value, math.inf if violation else cost])
        return Chain(start.copy(), start.copy(), start.copy(), values, tally, float(penalty))


@kernel
def walk(network: Network, services: Services, chain: Chain, temperature: float, dice: Floats) -> None:
    """Tries one move for each row of `dice`, which are uniform in [0, 1)."""
    for throw in range(len(dice)):
        move = draw_move(services, chain.current, dice[throw])
        if move.kind == NO_MOVE:
            continue
        undo = make_move(chain.current, move)
        cost, violation = decode(network, services, chain.current, chain.tally)
        value = cost + chain.penalty * violation
        if violation == 0 and cost < chain.values[BEST_FEASIBLE]:
            chain.values[BEST_FEASIBLE] = cost
            _copy(chain.current, chain.best_feasible)
        if value < chain.values[BEST]:
            chain.values[BEST] = value
            _copy(chain.current, chain.best)
        if _accepts(value - chain.values[CURRENT], temperature, dice[throw, 3]):
            chain.values[CURRENT] = value
        else:
            make_move(chain.current, undo)


@inlined
def _accepts(rise: float, temperature: float, die: float) -> bool:
    return rise <= 0 or die < math.exp(-rise / temperature)


@inlined
def _copy(source: Sigma, target: Sigma) -> None:
    for position in range(len(source.order)):
        target.order[position] = source.order[position]
    for place in range(len(source.choice)):
        target.choice[place] = source.choice[place]

"""Section 4.4: the four neighbourhood moves."""

from typing import NamedTuple

from solver.paper.decoder import Sigma
from solver.paper.network import Services
from solver.problem.geography import Floats, Ints
from solver.problem.jit import inlined, kernel

SWAP, INSERTION, REVERSION, REASSIGN, NO_MOVE = range(5)


class Move(NamedTuple):
    kind: int
    a: int
    b: int
    """With `a`, two positions in sigma1; or, to reassign, a resident's place and their new value in sigma2."""


@kernel
def draw_move(services: Services, sigma: Sigma, dice: Floats) -> Move:
    """One of the four with equal odds, from three numbers in [0, 1). The bank that begins sigma1 stays where it is."""
    kind = int(4 * dice[0])
    if kind == REASSIGN:
        return _draw_reassignment(services, sigma, dice)
    movable = len(sigma.order) - 1
    if movable < 2:
        return Move(NO_MOVE, 0, 0)
    position = int(movable * dice[1])
    return Move(kind, 1 + position, 1 + _another(position, movable, dice[2]))


@kernel
def make_move(sigma: Sigma, move: Move) -> Move:
    """Changes `sigma` in place, and returns the move that changes it back."""
    if move.kind == REASSIGN:
        undo = Move(REASSIGN, move.a, sigma.choice[move.a])
        sigma.choice[move.a] = move.b
        return undo
    if move.kind == SWAP:
        _swap(sigma.order, move.a, move.b)
    elif move.kind == INSERTION:
        _insert(sigma.order, move.a, move.b)
    elif move.kind == REVERSION:
        _reverse(sigma.order, min(move.a, move.b), max(move.a, move.b))
    return Move(move.kind, move.b, move.a)


@inlined
def _draw_reassignment(services: Services, sigma: Sigma, dice: Floats) -> Move:
    if len(services.deliverers) == 0:
        return Move(NO_MOVE, 0, 0)
    place = services.deliverers[int(len(services.deliverers) * dice[1])]
    values = services.first[place + 1] - services.first[place]
    if values < 2:
        return Move(NO_MOVE, 0, 0)
    return Move(REASSIGN, place, _another(sigma.choice[place], values, dice[2]))


@inlined
def _another(value: int, count: int, die: float) -> int:
    """One of the numbers below `count` other than `value`."""
    other = int((count - 1) * die)
    return other + (other >= value)


@inlined
def _swap(order: Ints, a: int, b: int) -> None:
    order[a], order[b] = order[b], order[a]


@inlined
def _insert(order: Ints, origin: int, target: int) -> None:
    node = order[origin]
    for position in range(origin, target):
        order[position] = order[position + 1]
    for position in range(origin, target, -1):
        order[position] = order[position - 1]
    order[target] = node


@inlined
def _reverse(order: Ints, first: int, last: int) -> None:
    for offset in range((last - first + 1) // 2):
        _swap(order, first + offset, last - offset)

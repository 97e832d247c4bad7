"""A set of small integers with constant-time add, remove and draw.

It lives in one array: the size, then for each number a pair of cells, the member at that rank and that number's rank.
"""

import numpy as np

from solver.anneal.kernels.chance import below
from solver.anneal.kernels.records import Array, Record
from solver.problem.jit import inlined


def empty(limit: int) -> Array:
    return np.zeros(1 + 2 * limit, np.uint32)


@inlined
def size(roster: Array) -> int:
    return int(np.int64(roster[0]))


@inlined
def member(roster: Array, rank: int) -> int:
    return int(np.int64(roster[1 + 2 * rank]))


@inlined
def has(roster: Array, number: int) -> bool:
    rank = np.int64(roster[2 + 2 * number])
    return bool(rank < size(roster)) and member(roster, int(rank)) == number


@inlined
def add(roster: Array, number: int) -> None:
    if not has(roster, number):
        rank = size(roster)
        roster[1 + 2 * rank], roster[2 + 2 * number], roster[0] = number, rank, rank + 1


@inlined
def mark(roster: Array, number: int, belongs: bool) -> None:
    if belongs:
        add(roster, number)
    elif has(roster, number):
        rank, last = np.int64(roster[2 + 2 * number]), member(roster, size(roster) - 1)
        roster[1 + 2 * rank], roster[2 + 2 * last], roster[0] = last, rank, size(roster) - 1


@inlined
def clear(roster: Array) -> None:
    roster[0] = 0


@inlined
def draw(roster: Array, control: Record) -> int:
    return member(roster, below(control, size(roster)))

"""A set of small integers with constant-time add, remove and draw.

It lives in one array: the size, then for each number a pair of cells, the member at that rank and that number's rank.
"""

import numpy as np

from solver.anneal.kernels.records import Control
from solver.anneal.kernels.rng import below
from solver.anneal.kernels.structs import Integers
from solver.problem.jit import inlined


def empty(limit: int) -> Integers:
    return np.zeros(1 + 2 * limit, np.int32)


@inlined
def size(sparse_set: Integers) -> int:
    return int(np.int64(sparse_set[0]))


@inlined
def member(sparse_set: Integers, rank: int) -> int:
    return int(np.int64(sparse_set[1 + 2 * rank]))


@inlined
def has(sparse_set: Integers, number: int) -> bool:
    rank = np.int64(sparse_set[2 + 2 * number])
    return bool(rank < size(sparse_set)) and member(sparse_set, int(rank)) == number


@inlined
def add(sparse_set: Integers, number: int) -> None:
    if not has(sparse_set, number):
        rank = size(sparse_set)
        sparse_set[1 + 2 * rank], sparse_set[2 + 2 * number], sparse_set[0] = number, rank, rank + 1


@inlined
def mark(sparse_set: Integers, number: int, belongs: bool) -> None:
    if belongs:
        add(sparse_set, number)
    elif has(sparse_set, number):
        rank, last = np.int64(sparse_set[2 + 2 * number]), member(sparse_set, size(sparse_set) - 1)
        sparse_set[1 + 2 * rank], sparse_set[2 + 2 * last], sparse_set[0] = last, rank, size(sparse_set) - 1


@inlined
def clear(sparse_set: Integers) -> None:
    sparse_set[0] = 0


@inlined
def draw(sparse_set: Integers, control: Control) -> int:
    return member(sparse_set, below(control, size(sparse_set)))

"""The lightest forest that hangs every stop from a bank, where a leg also pays the penalties at its two ends."""

import math
from typing import NamedTuple

import numpy as np

from solver.problem.geography import Floats, Ints
from solver.problem.jit import inlined, kernel

ROOT = -1
"""The parent of a stop that hangs from a bank."""


class Forest(NamedTuple):
    weight: Floats
    """By stop, of the leg to its parent. On the way in, of its leg to a bank."""
    parent: Ints
    pending: Ints
    position: Ints
    """With `pending`, for the kernels' own use."""

    @staticmethod
    def of(stops: int) -> "Forest":
        return Forest(np.zeros(stops), *(np.zeros(stops, np.int64) for _ in range(3)))


class Legs(NamedTuple):
    """A sparse graph, row by row."""

    first: Ints
    target: Ints
    length: Floats


@kernel
def span_some(legs: Legs, penalty: Floats, forest: Forest) -> None:
    """On these legs alone. `pending` is a heap."""
    weight, parent, heap, position = forest
    for stop in range(len(weight)):
        parent[stop] = ROOT
        _rise(forest, stop, stop)
    for size in range(len(weight) - 1, -1, -1):
        stop = heap[0]
        _sink(forest, heap[size], size)
        position[stop] = -1
        for leg in range(legs.first[stop], legs.first[stop + 1]):
            other = legs.target[leg]
            offer = legs.length[leg] + penalty[stop] + penalty[other]
            if (position[other] >= 0) & (offer < weight[other]):
                weight[other], parent[other] = offer, stop
                _rise(forest, other, position[other])


@kernel
def span_all(table: Floats, norm: int, penalty: Floats, forest: Forest) -> None:
    """On all pairs. A row of `table` is a stop's three coordinates under `norm`, or with a norm of 0 its distances."""
    weight, parent, pending, _ = forest
    nearest = 0
    for stop in range(len(weight)):
        parent[stop], pending[stop] = ROOT, stop
        nearest = stop if weight[stop] < weight[nearest] else nearest
    for size in range(len(weight) - 1, 0, -1):
        stop, least = pending[nearest], math.inf
        pending[nearest], nearest = pending[size], 0
        for position in range(size):
            other = pending[position]
            offer = _length(table, norm, stop, other) + penalty[stop] + penalty[other]
            if offer < weight[other]:
                weight[other], parent[other] = offer, stop
            if weight[other] < least:
                least, nearest = weight[other], position


@inlined
def _length(table: Floats, norm: int, a: int, b: int) -> float:
    if norm == 0:
        return float(table[a, b])
    x, y, z = table[a, 0] - table[b, 0], table[a, 1] - table[b, 1], table[a, 2] - table[b, 2]
    return float(abs(x) + abs(y) + abs(z) if norm == 1 else math.sqrt(x * x + y * y + z * z))


@inlined
def _rise(forest: Forest, stop: int, hole: int) -> None:
    weight, _, heap, position = forest
    while hole and weight[heap[(hole - 1) // 2]] > weight[stop]:
        heap[hole] = heap[(hole - 1) // 2]
        position[heap[hole]], hole = hole, (hole - 1) // 2
    heap[hole], position[stop] = stop, hole


@inlined
def _sink(forest: Forest, stop: int, size: int) -> None:
    weight, _, heap, position = forest
    hole, child = 0, 1
    while child < size:
        child += weight[heap[min(child + 1, size - 1)]] < weight[heap[child]]
        if weight[heap[child]] >= weight[stop]:
            break
        heap[hole] = heap[child]
        position[heap[hole]], hole, child = hole, child, 2 * child + 1
    heap[hole], position[stop] = stop, hole

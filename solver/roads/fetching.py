"""Filling blocks of legs: from the cache, and what is new from the engine."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from solver.problem.geography import Ints
from solver.roads import cache
from solver.roads.cache import Block
from solver.roads.osrm import ask, reading_an_answer
from solver.roads.router import Router


def fill(
    router: Router, blocks: Sequence[Block], should_stop: Callable[[], bool], report: Callable[[float], None]
) -> None:
    """`report` is told the share that is done."""
    for block in blocks:
        block.legs.fill(np.nan)
    cache.recall(router.cache, blocks)
    gaps = [(block, rows, columns) for block in blocks for rows, columns in _gaps(block, router.side)]
    requests = [router.table_request(block.origins[rows], block.targets[columns]) for block, rows, columns in gaps]
    for done, (position, answer) in enumerate(ask(router.server, requests, should_stop), 1):
        block, rows, columns = gaps[position]
        origins, targets = block.origins[rows], block.targets[columns]
        with reading_an_answer():
            legs = router.table_in(answer, origins, targets)
        block.legs[np.ix_(rows, columns)] = legs
        cache.keep(router.cache, Block(origins, targets, legs))
        report(done / len(gaps))


def _gaps(block: Block, side: int) -> Iterator[tuple[Ints, Ints]]:
    """Rectangles that cover what is missing. New rows lack nearly all, and old ones only the new columns."""
    missing = np.isnan(block.legs)
    counts = missing.sum(axis=1)
    most = counts == counts.max(initial=0)
    for kind in most & (counts > 0), ~most & (counts > 0):
        for rows in _runs(np.flatnonzero(kind), side):
            for columns in _runs(np.flatnonzero(missing[rows].any(axis=0)), side):
                yield rows, columns


def _runs(positions: Ints, longest: int) -> list[Ints]:
    return np.array_split(positions, -(-len(positions) // longest)) if len(positions) else []

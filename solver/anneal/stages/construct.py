"""The first plan: residents are served one by one, each in the cheapest way that breaks no rule."""

import numpy as np

from solver.anneal.annealer import Annealer
from solver.anneal.kernels.records import NONE, Array
from solver.anneal.parts import whole
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_BATCH = 1000
"""Residents served between looks at the clock."""
_GRACE = 0.2
"""Seconds past the deadline in which to finish: a whole plan a moment late is better than half of one."""


def construct(
    threads: ThreadPool, annealer: Annealer, solution: SolutionArrays, order: Array | None = None
) -> SolutionArrays:
    """Adds the unassigned residents to the solution, as far as there is room and time."""
    order = _sweep(threads.layout, annealer.random) if order is None else order
    with annealer.strictly():
        annealer.load(whole(threads.layout, solution))
        for first in range(0, len(order), _BATCH):
            annealer.serve(order[first : first + _BATCH])
            if annealer is threads.leader and (threads.budget.cancelled() or threads.budget.seconds_left < -_GRACE):
                break
        return annealer.best()


def _sweep(layout: Layout, random: np.random.Generator) -> Array:
    """Those with least choice first; among them bank by bank and around each bank, so that routes fill in turn."""
    city, points = layout.city, layout.problem.geography.points
    residents = np.flatnonzero(layout.free)
    may_pick_up = city.sites.may_pick_up[residents]
    drop_offs = (city.drop_offs.id[residents, :2] != NONE).sum(axis=1)
    freedom = np.where(may_pick_up, np.where(drop_offs > 0, 4, 3), drop_offs)
    banks = np.zeros(len(residents), np.int64)
    banks[may_pick_up] = city.vehicles.bank[city.fleets.first[city.depots.id[residents[may_pick_up], 0]]]
    dx, dy = (points[city.sites.point.place[residents]] - points[banks]).T
    angle = (np.arctan2(dy, dx) + random.uniform(0, 2 * np.pi)) % (2 * np.pi)
    return residents[np.lexsort((random.random(len(residents)), angle, banks, freedom))]

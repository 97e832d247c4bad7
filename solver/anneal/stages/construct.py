"""The first plan: residents are served one by one, each in the cheapest way that breaks no rule."""

import numpy as np

from solver.anneal.annealer import Annealer
from solver.anneal.kernels.records import FAR, NONE
from solver.anneal.kernels.structs import Integers
from solver.anneal.parts import whole
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_BATCH = 1000
"""Residents served between looks at the cancel flag."""


def construct(
    threads: ThreadPool, annealer: Annealer, solution: SolutionArrays, order: Integers | None = None
) -> SolutionArrays:
    """Adds those who are left out, as far as there is room. No time limit stops the first plan: only a cancel does."""
    order, budget = sweep(threads.layout, annealer.random) if order is None else order, threads.clock.budget
    with annealer.strictly():
        annealer.load(whole(threads.layout, solution))
        for first in range(0, len(order), _BATCH):
            if first and threads.best.is_valid and threads.progress(annealer) >= 1:
                break
            if first and not threads.best.is_valid and annealer is threads.leader and budget.cancelled():
                budget.cut_short = True
                break
            annealer.serve(order[first : first + _BATCH])
        return annealer.best()


def sweep(layout: Layout, random: np.random.Generator) -> Integers:
    """Those with least choice first; among them bank by bank and around each bank, so that routes fill in turn."""
    city, points = layout.city, layout.problem.geography.points
    residents = np.flatnonzero(layout.free)
    may_pick_up = city.stops.may_pick_up[residents]
    drop_offs = (city.drop_offs.id[residents, :2] != NONE).sum(axis=1)
    freedom = np.where(may_pick_up, np.where(drop_offs > 0, 4, 3), drop_offs) + 5 * (
        city.stops.skip_cost[residents] < FAR
    )
    fleets = city.depots.id[:, 0].reshape(city.facts.days, -1).max(axis=0)[residents[may_pick_up]]
    banks = np.zeros(len(residents), np.int64)
    banks[may_pick_up] = city.vehicles.bank[city.fleets.first[fleets]]
    dx, dy = (points[layout.residents.places[residents]] - points[banks]).T
    angle = (np.arctan2(dy, dx) + random.uniform(0, 2 * np.pi)) % (2 * np.pi)
    return residents[np.lexsort((random.random(len(residents)), angle, banks, freedom))]

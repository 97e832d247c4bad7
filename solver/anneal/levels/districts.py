"""Annealing long routes a district at a time. The rest of each route is a few chains, so moves are as on short ones."""

from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.levels import chains
from solver.anneal.parts import Part
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_STOPS = 150
_MOST_ITERATIONS, _FEWEST_ITERATIONS = 200, 25
"""For each stop of a district."""


def anneal_districts(threads: ThreadPool, annealer: Annealer, part: Part, cooling: Cooling) -> SolutionArrays:
    """Each district is around the stop that has waited longest, and is cooled from hot to cold by itself."""
    layout, city = annealer.layout, annealer.city
    turns, speed = annealer.random.random(len(layout.free)), annealer.speed
    turns[~part.solution.is_open.reshape(city.facts.days, -1).any(axis=0)] = np.inf
    residents = np.flatnonzero(np.isfinite(turns))
    size = min(max(_STOPS * len(residents) // max(part.solution.size, 1), 1), len(residents))
    while (now := threads.progress(annealer)) < cooling.until and size:
        away = layout.problem.geography.distance(
            int(layout.residents.places[turns.argmin()]), layout.residents.places[residents]
        )
        district = np.union1d(residents[np.argpartition(away, size - 1)[:size]], turns.argmin())
        turns[district] += 1
        window = np.isin(city.stops.resident, district)
        piece = parts.including(layout, part, window)
        annealer.load(piece)
        contraction, start = chains.around(annealer, window)
        inner = Annealer(contraction.layout, annealer.scales, annealer.thread, annealer.control)
        inner.load(replace(parts.whole(inner.layout, start), routes=piece.routes))
        share = (cooling.until - now) * size / len(residents)
        iterations = threads.expected_iterations(inner, speed) * max(share, 0) / 1.5
        end = now + np.clip(
            iterations / start.size, _FEWEST_ITERATIONS, _MOST_ITERATIONS
        ) * start.size / threads.expected_iterations(inner, speed)
        before = inner.best()
        with inner.rules_for(before, inner.part):
            inner.load(inner.part)
            result, speed = cool(threads, inner, replace(cooling, until=min(end, cooling.until))), inner.speed
        if result.beats(before):
            part = replace(part, solution=parts.join(part.solution, [piece], [contraction.expanded(result, piece)]))
    return part.solution

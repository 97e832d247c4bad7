"""Annealing long routes a district at a time. The rest of each route is a few chains, so moves are as on short ones."""

from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.kernels.structs import Flags
from solver.anneal.levels import chains
from solver.anneal.parts import Part
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_STOPS = 150
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 20, 300
"""For each stop of a district."""


def anneal_districts(
    threads: ThreadPool, annealer: Annealer, part: Part, cooling: Cooling, sweep: float
) -> SolutionArrays:
    """Each district is around the resident who has waited longest, and is cooled from hot to cold by itself.

    Going over the whole part once should take about `sweep` of the progress.
    """
    layout, city, turns = annealer.layout, annealer.city, annealer.turns
    residents = np.flatnonzero(part.solution.is_open.reshape(city.facts.days, -1).any(axis=0))
    places, size = layout.residents.places[residents], _STOPS * len(residents) // max(part.solution.size, 1)
    while len(residents) and threads.progress(annealer) < cooling.until:
        centre = turns[residents].argmin()
        away = layout.problem.geography.distance(int(places[centre]), places)
        district = residents[np.append(np.argsort(away, kind="stable")[:size], centre)]
        turns[district] += 1
        share = sweep * len(district) / len(residents)
        solution = _anneal_district(threads, annealer, part, np.isin(city.stops.resident, district), cooling, share)
        part = replace(part, solution=solution)
    return part.solution


def _anneal_district(
    threads: ThreadPool, annealer: Annealer, part: Part, district: Flags, cooling: Cooling, share: float
) -> SolutionArrays:
    piece = parts.including(annealer.layout, part, district)
    annealer.load(piece)
    contraction, start = chains.around(annealer, district)
    inner = annealer.on(contraction.layout)
    contracted = replace(parts.whole(inner.layout, start), routes=piece.routes)
    inner.load(contracted)
    before, expected = inner.best(), threads.expected_iterations(inner)
    share = float(np.clip(share * expected / start.size, _FEWEST_ITERATIONS, _MOST_ITERATIONS)) * start.size / expected
    with inner.rules_for(before, contracted):
        inner.load(contracted)
        result = cool(threads, inner, replace(cooling, until=min(threads.progress(inner) + share, cooling.until)))
    if not result.beats(before):
        return part.solution
    return parts.join(part.solution, [piece], [contraction.expanded(result, piece)])

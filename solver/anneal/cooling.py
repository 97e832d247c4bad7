"""Annealing runs: the temperature falls over a span of the search's progress."""

import math
from dataclasses import dataclass, replace

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_POWER = 0.6
"""This power of the temperature falls evenly. A geometric fall spends half its time where only details still change."""
_WARMING = 0.2
"""A best from this first share of a run says nothing about what the plan should cost at its temperature."""
_CUTS = 24
"""How often a shared run is cut into new parts."""
_KEEP_BEST_FROM = 0.7
"""Late in a shared run, each part goes on from its best and not from where it happens to be."""


@dataclass(frozen=True)
class Cooling:
    hot: float
    cold: float
    """Temperatures, in multiples of `Scales.step`."""
    until: float
    """The progress at which it ends."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "until", min(self.until, 1.0))  # Rounding must not put it out of reach.

    def heat(self, share: float) -> float:
        return float(((1 - share) * self.hot**_POWER + share * self.cold**_POWER) ** (1 / _POWER))


def cool(threads: ThreadPool, annealer: Annealer, cooling: Cooling) -> SolutionArrays:
    """Anneals what the annealer has loaded, and returns its best."""
    began, warmed = threads.progress(annealer), annealer.best_rank
    while (progress := threads.progress(annealer)) < cooling.until:
        share = (progress - began) / (cooling.until - began)
        threads.step(annealer, cooling.heat(share), cooling.until)
        if share < _WARMING:
            warmed = annealer.best_rank
        elif annealer.best_rank < warmed:
            annealer.return_if_astray(cooling.heat(share))
    return annealer.best()


def cool_part(
    threads: ThreadPool,
    annealer: Annealer,
    part: parts.Part,
    cooling: Cooling,
    best: SolutionArrays,
    lost_routes: int = 0,
) -> SolutionArrays:
    """Under the rules that suit the `best` plan so far. If its fleet is settled, only `lost_routes` may be opened."""
    with annealer.rules_for(best, part):
        annealer.load(replace(part, spare_routes=lost_routes) if best.fleet_is_settled(threads.layout) else part)
        annealer.serve_unassigned()
        return cool(threads, annealer, cooling)


def cool_together(threads: ThreadPool, cooling: Cooling) -> None:
    """One run on the best plan that all threads share: each anneals a part, and the parts are cut anew many times."""
    began, solution = threads.progress(), threads.best
    for cut in range(_CUTS):
        if threads.progress() >= cooling.until:
            break
        first, last = cut / _CUTS, (cut + 1) / _CUTS
        stage = Cooling(cooling.heat(first), cooling.heat(last), began + last * (cooling.until - began))
        solution = _cool_parts(threads, solution, stage, keep_best=first > _KEEP_BEST_FROM)
        threads.offer(threads.leader.checked(solution))


def _cool_parts(threads: ThreadPool, solution: SolutionArrays, cooling: Cooling, *, keep_best: bool) -> SolutionArrays:
    count, best = len(threads.annealers), threads.best
    pieces = parts.cut(threads.layout, solution, count, math.ceil(threads.size / count), threads.leader.random)

    def task(annealer: Annealer) -> SolutionArrays:
        result = cool_part(threads, annealer, pieces[annealer.thread.number], cooling, best)
        return result if keep_best else annealer.latest()

    return parts.join(solution, pieces, threads.each(task))

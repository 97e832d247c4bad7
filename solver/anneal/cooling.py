"""Annealing runs: the temperature falls geometrically over a stretch of the search's progress."""

import math
from dataclasses import dataclass

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.draft import Draft
from solver.anneal.team import Team
from solver.anneal.tune import P

_COLLECT_BELOW = 0.5
"""Routes are collected for recombination below this heat."""
_CUTS = 24
"""How often a shared run is cut into new parts."""
_KEEP_BEST_FROM = 0.7


@dataclass(frozen=True)
class Cooling:
    hot: float
    cold: float
    """Temperatures, in multiples of `Scales.step`."""
    until: float
    """The progress at which it ends."""

    def heat(self, share: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** share)


def cool(team: Team, annealer: Annealer, cooling: Cooling, *, collect: bool = False) -> Draft:
    """Anneals what the annealer has loaded, and returns its best."""
    began = team.progress(annealer)
    while (progress := team.progress(annealer)) < cooling.until:
        heat = cooling.heat((progress - began) / (cooling.until - began))
        annealer.collect_routes(collect and heat < P["pool_heat"])
        team.step(annealer, heat, cooling.until)
    annealer.collect_routes(False)
    return annealer.best()


def cool_together(team: Team, cooling: Cooling, spare_routes: int | None) -> None:
    """One run on the best plan that all threads share: each anneals a part, and the parts are cut anew many times."""
    layout, count, began, draft = team.layout, len(team.annealers), team.progress(), team.best
    for cut in range(_CUTS):
        if team.progress() >= cooling.until:
            break
        first, last = cut / _CUTS, (cut + 1) / _CUTS
        stage = Cooling(cooling.heat(first), cooling.heat(last), began + last * (cooling.until - began))
        pieces = parts.cut(layout, draft, count, math.ceil(team.residents / count), team.leader.random)

        def task(
            annealer: Annealer, piece: parts.Part, stage: Cooling = stage, late: bool = first > _KEEP_BEST_FROM
        ) -> Draft:
            annealer.load(piece, spare_routes)
            best = cool(team, annealer, stage, collect=True)
            return best if late else annealer.latest()

        draft = parts.join(draft, pieces, team.each(task, pieces))
        team.offer(team.leader.checked(draft))

"""Annealing runs: the temperature falls geometrically over a stretch of the search's progress."""

import math
from dataclasses import dataclass, replace

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.draft import Draft
from solver.anneal.team import Team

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

    def heat(self, share: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** share)


def cool(team: Team, annealer: Annealer, cooling: Cooling) -> Draft:
    """Anneals what the annealer has loaded, and returns its best."""
    began = team.progress(annealer)
    while (progress := team.progress(annealer)) < cooling.until:
        heat = cooling.heat((progress - began) / (cooling.until - began))
        team.step(annealer, heat, cooling.until)
    return annealer.best()


def cool_part(
    team: Team, annealer: Annealer, part: parts.Part, cooling: Cooling, best: Draft, lost_routes: int = 0
) -> Draft:
    """Under the rules that suit the `best` plan so far. If its fleet is settled, only `lost_routes` may be opened."""
    with annealer.rules_for(best, part):
        annealer.load(replace(part, spare_routes=lost_routes) if best.fleet_is_settled(team.layout) else part)
        annealer.serve_absent()
        return cool(team, annealer, cooling)


def cool_together(team: Team, cooling: Cooling) -> None:
    """One run on the best plan that all threads share: each anneals a part, and the parts are cut anew many times."""
    began, draft = team.progress(), team.best
    for cut in range(_CUTS):
        if team.progress() >= cooling.until:
            break
        first, last = cut / _CUTS, (cut + 1) / _CUTS
        stage = Cooling(cooling.heat(first), cooling.heat(last), began + last * (cooling.until - began))
        draft = _cool_parts(team, draft, stage, keep_best=first > _KEEP_BEST_FROM)
        team.offer(team.leader.checked(draft))


def _cool_parts(team: Team, draft: Draft, cooling: Cooling, *, keep_best: bool) -> Draft:
    count, best = len(team.annealers), team.best
    pieces = parts.cut(team.layout, draft, count, math.ceil(team.residents / count), team.leader.random)

    def task(annealer: Annealer) -> Draft:
        result = cool_part(team, annealer, pieces[annealer.number], cooling, best)
        return result if keep_best else annealer.latest()

    return parts.join(draft, pieces, team.each(task))

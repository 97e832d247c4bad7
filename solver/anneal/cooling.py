"""One annealing run: the temperature falls geometrically over a stretch of the search's progress."""

from dataclasses import dataclass

from solver.anneal.annealer import P, Annealer
from solver.anneal.draft import Draft
from solver.anneal.team import Team


@dataclass(frozen=True)
class Cooling:
    hot: float
    cold: float
    """Temperatures, in multiples of `Scales.step`."""
    until: float

    def heat(self, share: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** share)


def cool(team: Team, annealer: Annealer, start: Draft, cooling: Cooling) -> Draft:
    annealer.load(start)
    began = team.progress(annealer)
    while (progress := team.progress(annealer)) < cooling.until:
        heat = cooling.heat((progress - began) / (cooling.until - began))
        annealer.collect_routes(heat < P["pool_heat"])
        team.step(annealer, heat, cooling.until)
    annealer.collect_routes(False)
    return annealer.best()

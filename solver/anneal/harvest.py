"""Keeping the best routes that the annealers pass through, and recombining them."""

from solver.anneal.columns import Columns
from solver.anneal.draft import Draft
from solver.anneal.recombine import Recombination
from solver.anneal.team import Team

_MOST_RESIDENTS = 2000
_LEAST_ITERATIONS = 100_000
"""In a larger city or a shorter search, HiGHS could do nothing in its share of the time."""
_COLUMNS = 300
"""And one for each resident. With many more, HiGHS spends all its time on cuts."""
_BLAME = 0.4
"""The share of a plan's excess over the best that counts against the routes met on the way to it."""


class Harvest:
    def __init__(self, team: Team) -> None:
        self._team, self._columns = team, Columns()
        self.is_worthwhile = (
            team.layout.is_unbound
            and team.residents <= _MOST_RESIDENTS
            and team.expected_iterations() >= _LEAST_ITERATIONS
        )
        for annealer in team.annealers:
            annealer.collects = self.is_worthwhile

    def gather(self, drafts: list[Draft], count: int) -> None:
        """Takes the `count` best routes from each annealer, whose last run led to its draft."""
        for annealer, draft in zip(self._team.annealers, drafts, strict=True):
            if self.is_worthwhile:
                columns = annealer.collected(count)
                if draft.is_valid:
                    self._columns += columns.counted_from(_BLAME * max(draft.cost - self._team.best.cost, 0.0))

    def recombine(self, until: float) -> None:
        """For the leader's thread."""
        team, best = self._team, self._team.best
        if not (self.is_worthwhile and best.is_valid) or team.progress() >= until:
            return
        count = _COLUMNS + team.residents
        self._columns = self._columns.in_best_company(2 * count)
        own = team.leader.routes_of(best)
        model = Recombination(team.layout, team.scales, self._columns.in_best_company(count), best, own)
        fewest = len(best.used) if best.fleet_is_settled(team.layout) else 0
        team.offer(team.leader.checked(model.solve(fewest, team.seconds_until(until), team.stopped)))

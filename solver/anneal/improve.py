"""The main stage: annealing runs on the whole plan, then on parts of it, and recombination of what they found."""

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.columns import Columns
from solver.anneal.cooling import Cooling, cool, cool_together
from solver.anneal.draft import Draft
from solver.anneal.recombine import Allowance, recombine
from solver.anneal.team import Team
from solver.anneal.tune import LOG, P
from solver.plan import Commitments
import time

_ROUTES_TO_SHARE = 8
"""Threads share one run only if each gets this many routes."""
_MOST_RECOMBINED = 2000
_LEAST_RECOMBINED = 100_000


def improve(team: Team) -> None:
    _Improvement(team).run()


class _Improvement:
    def __init__(self, team: Team) -> None:
        self._team, self._layout, self._threads = team, team.layout, len(team.annealers)
        self._columns = Columns()
        self._recombines = (
            team.layout.problem.commitments == Commitments()
            and team.residents <= _MOST_RECOMBINED
            and team.expected_iterations() >= _LEAST_RECOMBINED
        )

    def run(self) -> None:
        team = self._team
        last = P["last"] if self._recombines else 0.99
        self._whole_runs(last)
        LOG.append(("run", round(team.progress(), 2), team.best.cost, team.best.cost))
        due = 0.0
        while (now := team.progress()) < last:
            size = int(P["size"] * team.leader.random.uniform(0.7, 1.4))
            end = team.after(P["ppr"] * min(size, team.residents))
            recombine_by = now + P["sp"] * P["every"] if due <= now < last - P["every"] / 2 else 0.0
            if recombine_by:
                due, end = now + P["every"], end + recombine_by - now
            self._round(Cooling(P["t2"], P["t1"], min(end, last)), size, recombine_by)
        self._round(Cooling(P["t3"], 0.03, 1.0), team.residents, 0.99)

    def _whole_runs(self, last: float) -> None:
        """A run needs more iterations for each resident the more residents there are. Large cities get only one."""
        team = self._team
        began = team.progress()
        needed = team.residents * max(P["per"], P["pern"] * team.residents) / team.expected_iterations()
        share = min(max(needed / self._threads, P["first"] * (last - began)), last - began)
        runs = int(np.clip(share / needed, 1, 50))
        if (
            share < needed
            and len(team.best.used) >= _ROUTES_TO_SHARE * self._threads > _ROUTES_TO_SHARE
            and team.best.rank[0] == 0
        ):
            cool_together(team, Cooling(P["t0"], P["t1"], began + share), self._spare_routes())
            for annealer in team.annealers:
                self._columns += annealer.harvest(int(P["drain"] * team.residents)).relative()
            return
        for run in range(1, runs + 1):
            self._round(Cooling(P["t0"] if run == 1 else P["t00"], P["t1"], began + share * run / runs), team.residents)

    def _spare_routes(self) -> int | None:
        """None may be added where vehicles cost the same and more than all else: it would be hard to be rid of."""
        best, fixed = self._team.best, self._layout.city.vehicles.fixed_cost
        dominate = best.rank[0] == 0 and len(fixed) and np.ptp(fixed) == 0 and 2 * fixed[0] * len(best.used) > best.cost
        return 0 if dominate else None

    def _round(self, cooling: Cooling, size: int, recombine_by: float = 0.0) -> None:
        """Each thread anneals a part of about `size` residents. The leader may first recombine, by that progress."""
        team, layout, start, spare_routes = self._team, self._layout, self._team.best, self._spare_routes()
        entire = recombine_by > 0 or not start.is_valid or size * self._threads > team.residents * 0.8
        if entire:
            pieces = [parts.whole(layout, start)] * self._threads
        else:
            pieces = parts.cut(layout, start, self._threads, size, team.leader.random)

        def task(annealer: Annealer, piece: parts.Part) -> tuple[Draft, Columns]:
            if recombine_by and annealer is team.leader:
                self._recombine(recombine_by)
                piece = parts.whole(layout, team.best)
            with annealer.rules_for(start):
                annealer.load(piece, spare_routes)
                draft = cool(team, annealer, cooling, collect=self._recombines)
            return draft, annealer.harvest(int(P["drain"] * piece.draft.residents)).relative()

        drafts, columns = zip(*team.each(task, pieces), strict=True)
        self._columns = sum(columns, self._columns)
        for draft in drafts if entire else [team.leader.checked(parts.join(start, pieces, list(drafts)))]:
            team.offer(draft)

    def _recombine(self, until: float) -> None:
        team = self._team
        if not (self._recombines and team.best.is_valid) or team.progress() >= until:
            return
        t, n = time.time(), len(self._columns)
        LOG.append(("run", round(team.progress(), 2), team.best.cost, team.best.cost))
        own = team.leader.routes_of(team.best)
        allowance = Allowance(lambda: team.seconds_until(until), team.stopped)
        self._columns = self._columns.in_best_company(int(P["keep"]))
        columns = self._columns.in_best_company(int(P["mip"] + P["mipn"] * team.residents))
        fewest = len(team.best.used) if self._spare_routes() == 0 else 0
        draft = recombine(self._layout, team.scales, columns, team.best, own, fewest, allowance)
        if draft:
            team.offer(team.leader.checked(draft))
        LOG.append(("sp", round(time.time() - t, 2), n, team.best.cost))

"""The default algorithm, from the first plan to the last recombination."""

import numpy as np

from solver.algorithm import Budget, Outcome, Report
from solver.anneal.annealer import P, Annealer
from solver.anneal.columns import Columns
from solver.anneal.construct import construct
from solver.anneal.cooling import Cooling, cool
from solver.anneal.draft import Draft
from solver.anneal.fleet import reduce_fleet, repair
from solver.anneal.layout import Layout
from solver.anneal.recombine import Allowance, recombine
from solver.anneal.team import Team
from solver.model import Options
from solver.plan import Commitments
from solver.problem import Problem
import time

LOG = []


def anneal(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    team = Team(Layout.of(problem), options, report, budget)
    team.offer(construct(team, team.leader, team.best))
    layout = team.layout
    if _nothing_to_decide(layout):
        return Outcome("nothing_to_decide")
    start = cool(team, team.leader, team.best, Cooling(1.0, 0.3, 0.02))
    if team.best.rank[0] > 0:
        repair(team, team.leader, int(P["patience"]), 0.1)
    if team.best.rank[0] == 0 and layout.city.vehicles.fixed_cost.max(initial=0) > 10 * team.scales.step:
        for draft in team.each(lambda annealer: reduce_fleet(team, annealer, team.best, P["fleet"])):
            team.offer(draft)
    LOG.append(("fleet", round(team.progress(), 2), len(team.best.used), team.best.cost))
    began = team.progress()
    runs = int(np.clip(team.expected_iterations() * (1 - began) / (P["per"] * layout.free.sum()), 1, 100))
    columns = Columns()
    if runs == 1:
        _round(team, columns, Cooling(P["t0"], P["t1"], P["single"]), False, True)
        columns = sum((a.harvest(int(P["drain"])) for a in team.annealers), columns)
    else:
        explore = max(1, round(runs * P["explore"]))
        for i in range(runs):
            until = began + (P["last"] - began) * (i + 1) / runs
            if i >= explore:
                columns = _recombine(team, columns, team.progress() + P["sp"] / runs)
            _round(team, columns, Cooling(P["t0"] if i < explore else P["t2"], P["t1"], until), False, i < explore)
            columns = sum((a.harvest(int(P["drain"])) for a in team.annealers), columns)
    _recombine(team, columns, 0.99)
    while team.progress() < 1:
        _round(team, columns, Cooling(P["t3"], 0.03, 1.0), False, False)
    return Outcome(budget.stop_reason() or "max_iterations")


def _round(team, columns, cooling, fresh, capped):
    start = team.best

    def task(annealer):
        annealer.control.max_routes = (
            len(start.used)
            if capped and start.rank[0] == 0 and team.layout.vehicles_dominate(start)
            else len(annealer.city.vehicles)
        )
        return cool(team, annealer, start, cooling)

    for draft in team.each(task):
        team.offer(draft)
    LOG.append(("run", round(team.progress(), 2), draft.cost, team.best.cost))


def _recombine(team: Team, columns: Columns, until: float) -> Columns:
    if (
        team.best.cost == np.inf
        or team.layout.problem.commitments != Commitments()
        or team.progress() >= 1
        or not len(columns)
        or team.iterations < 5000
    ):
        return columns
    leader = team.leader
    t = time.time()
    own = leader.routes_of(team.best)
    n = len(columns)
    draft, columns = recombine(
        team.layout,
        team.scales,
        columns + own,
        team.best,
        own.routes.key,
        Allowance(lambda: team.seconds_until(until), team.stopped),
    )
    if draft:
        leader.load(draft)
        team.take_best_of(leader)
    LOG.append(("sp", round(time.time() - t, 2), n, team.best.cost))
    return columns


def _nothing_to_decide(layout: Layout) -> bool:
    city = layout.city
    if layout.free.any() and city.facts.banks_matter and (layout.free & ~city.sites.locked[: len(layout.free)]).any():
        return False
    return not (layout.free & (city.sites.may_pick_up & ~city.sites.locked)[: len(layout.free)]).any()

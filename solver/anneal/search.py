"""The default algorithm. This module sets the order of its stages, and the progress by which each must end."""

from collections.abc import Callable

from solver.algorithm import Budget, Outcome, Report
from solver.anneal.annealer import Annealer
from solver.anneal.construct import construct
from solver.anneal.cooling import Cooling, cool
from solver.anneal.draft import Draft
from solver.anneal.improve import improve
from solver.anneal.layout import Layout
from solver.anneal.mending import admit, mend, reduce_fleet
from solver.anneal.openings import choose_banks
from solver.anneal.parts import whole
from solver.anneal.team import Team
from solver.anneal.tune import LOG, P
from solver.exact.proof import DEFAULT_EFFORT, prove
from solver.model import Options
from solver.problem import Problem

_SETTLE = Cooling(hot=1.0, cold=0.2, until=0.03)
_SETTLE_ITERATIONS = 100
"""At most, for each resident."""
_SERVE_ALL_SHARE = 0.15
_THIN_OUT_SHARE = 0.15
_ADMIT_SHARE = 0.15
_BANKS_SHARE = 0.35
_FLEET_SHARE = 0.35
"""Each stage may take this much of what is left when it begins."""
_DEAR = 10
"""A vehicle is dear if it costs more than this many times `Scales.step`."""
_PROOF_EFFORT = 0.15
"""For each iteration of the search; about a fiftieth of its time."""
_DROP_OFF_ITERATIONS = 100
"""For each resident, when nobody can be picked up."""


def anneal(problem: Problem, options: Options, report: Report, budget: Budget) -> Outcome:
    team = Team(Layout.of(problem), options, report, budget)
    city, free = team.layout.city, team.layout.free
    team.offer(construct(team, team.leader, team.best))
    movable = free & ~city.sites.locked[: len(free)]
    drop_offs_only = not (movable & city.sites.may_pick_up[: len(free)]).any()
    if drop_offs_only and not (movable.any() and city.facts.banks_matter) and team.best.is_valid:
        return Outcome(budget.stop_reason() or "nothing_to_decide")
    if drop_offs_only:
        team.limit(_DROP_OFF_ITERATIONS * (team.residents + 50))

    _settle(team)
    if team.best.is_valid and not team.stopped():
        effort = max(DEFAULT_EFFORT, int(_PROOF_EFFORT * team.expected_iterations()))
        if optimum := prove(problem, team.best.plan(team.layout), budget, effort):
            report(lambda: optimum)
            return Outcome("proven_optimal")
    if team.best.rank[0] > 0:
        _serve_more(team)
    if city.banks.opening_cost.any():
        _stage(team, choose_banks, _BANKS_SHARE)
    if team.best.rank[0] == 0 and city.vehicles.fixed_cost.max(initial=0) > _DEAR * team.scales.step:
        _stage(team, reduce_fleet, P["fleet"])
    LOG.append(("fleet", round(team.progress(), 2), len(team.best.used), team.best.cost))
    improve(team)
    return Outcome(budget.stop_reason() or ("converged" if team.was_limited else "max_iterations"))


def _stage(team: Team, task: Callable[[Team, Annealer, float], Draft], share: float) -> None:
    """Every thread does the task on its own, from the best plan."""
    until = team.progress() + share * (1 - team.progress())
    for draft in team.each(lambda annealer, _: task(team, annealer, until), team.annealers):
        team.offer(draft)


def _settle(team: Team) -> None:
    """A short run that takes the worst out of the first plan, and measures the speed."""
    until = min(_SETTLE.until, team.after(_SETTLE_ITERATIONS * team.residents))

    def task(annealer: Annealer, start: Draft) -> Draft:
        with annealer.rules_for(start):
            annealer.load(whole(team.layout, start))
            return cool(team, annealer, Cooling(_SETTLE.hot, _SETTLE.cold, until))

    for draft in team.each(task, [team.best] * len(team.annealers)):
        team.offer(draft)


def _serve_more(team: Team) -> None:
    """Tries to serve everybody. Failing that, trades demanding residents for more of the others, and squeezes in."""
    _stage(
        team, lambda team, annealer, until: mend(team, annealer, whole(team.layout, team.best), until), _SERVE_ALL_SHARE
    )
    if team.best.is_valid and team.best.absent:
        _stage(team, _thin_out, _THIN_OUT_SHARE)
        _stage(team, admit, _ADMIT_SHARE)


def _thin_out(team: Team, annealer: Annealer, until: float) -> Draft:
    with annealer.strictly(tilt=P["tilt"]):
        annealer.load(whole(team.layout, team.best))
        return cool(team, annealer, Cooling(2.0, 0.2, until))

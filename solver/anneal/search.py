"""The default algorithm. This module sets the order of its stages, and the progress by which each must end."""

from collections.abc import Callable

from solver.anneal.annealer import Annealer
from solver.anneal.construct import construct
from solver.anneal.cooling import Cooling, cool
from solver.anneal.draft import Draft
from solver.anneal.harvest import Harvest
from solver.anneal.layout import Layout
from solver.anneal.mending import admit, reduce_fleet, serve_all
from solver.anneal.openings import choose_banks
from solver.anneal.parts import whole
from solver.anneal.population import Population
from solver.anneal.team import Team
from solver.exact.proof import DEFAULT_EFFORT, prove
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget, Outcome, Report
from solver.problem.plan import Plan

# Each stage may take this share of what is left when it begins.
_SETTLE_SHARE = 0.03
_SERVE_ALL_SHARE = 0.15
_THIN_OUT_SHARE = 0.15
_ADMIT_SHARE = 0.15
_BANKS_SHARE = 0.35
_FLEET_SHARE, _MINOR_FLEET_SHARE = 0.35, 0.1

_SETTLE_ITERATIONS = 100
_DROP_OFF_ITERATIONS = 100
"""For each resident: the most that the first run gets, and that a search gets in which nobody can be picked up."""
_PROOF_EFFORT = 0.15
"""For each iteration of the search, which makes about a fiftieth of its time."""
_MOST_PROOF_EFFORT = 3_000_000
_DEAR = 10
"""A vehicle is dear if it costs more than this many times `Scales.step`."""
_TILT = 2.0
_RECOMBINE_EVERY, _RECOMBINE_FOR = 0.2, 0.025
_LAST_RECOMBINATION, _POLISH = 0.96, 0.995
"""The progress at which each begins."""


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

    _stage(team, _settle, _SETTLE_SHARE)
    if optimum := _proven_optimum(team):
        report(lambda: optimum)
        return Outcome("proven_optimal")
    if team.best.rank[0] > 0:
        _serve_more(team)
    if city.banks.opening_cost.any():
        _stage(team, choose_banks, _BANKS_SHARE)
    if team.best.is_valid and city.vehicles.fixed_cost.max(initial=0) > _DEAR * team.scales.step:
        dominant = 2 * city.vehicles.fixed_cost[team.best.used].sum() > team.best.cost
        _stage(team, reduce_fleet, _FLEET_SHARE if dominant else _MINOR_FLEET_SHARE)
    _improve(team)
    return Outcome(budget.stop_reason() or ("converged" if team.was_limited else "max_iterations"))


def _stage(team: Team, task: Callable[[Team, Annealer, Draft, float], Draft], share: float) -> None:
    """Every thread does the task on its own, from the best plan."""
    start, now = team.best, team.progress()
    if now >= 1:
        return
    until = now + share * (1 - now)
    for draft in team.each(lambda annealer: task(team, annealer, start, until)):
        team.offer(draft)


def _settle(team: Team, annealer: Annealer, start: Draft, until: float) -> Draft:
    """A short run that takes the worst out of the first plan, and measures the speed."""
    until = min(until, team.after(_SETTLE_ITERATIONS * team.residents, annealer))
    part = whole(team.layout, start)
    with annealer.rules_for(start, part):
        annealer.load(part)
        return cool(team, annealer, Cooling(1.0, 0.2, until))


def _proven_optimum(team: Team) -> Plan | None:
    if team.stopped() or not team.best.is_valid:
        return None
    effort = int(min(_PROOF_EFFORT * team.expected_iterations(), _MOST_PROOF_EFFORT))
    return prove(team.layout.problem, team.best.plan(team.layout), team.budget, max(effort, DEFAULT_EFFORT))


def _serve_more(team: Team) -> None:
    """Tries to serve everybody. Failing that, trades demanding residents for more of the others, and squeezes in."""
    _stage(team, serve_all, _SERVE_ALL_SHARE)
    if team.best.is_valid and team.best.absent:
        _stage(team, _thin_out, _THIN_OUT_SHARE)
        _stage(team, admit, _ADMIT_SHARE)


def _thin_out(team: Team, annealer: Annealer, start: Draft, until: float) -> Draft:
    """Starts over with the least demanding if that serves more, and anneals with a bias towards them."""
    layout = team.layout
    if layout.is_unbound:
        order = team.scales.demand(layout.problem).argsort(kind="stable")
        start = min(start, construct(team, annealer, Draft.of(layout, {}, {}), order), key=lambda draft: draft.rank)
    with annealer.strictly(tilt=_TILT):
        annealer.load(whole(team.layout, start))
        return cool(team, annealer, Cooling(2.0, 0.2, until))


def _improve(team: Team) -> None:
    if team.progress() >= 1:
        return
    harvest = Harvest(team)
    population, end = Population(team, harvest), _LAST_RECOMBINATION if harvest.is_worthwhile else _POLISH
    population.found(end)
    began = due = team.progress()
    while (now := team.progress()) < end:
        recombines = harvest.is_worthwhile and due <= now < end - _RECOMBINE_EVERY / 2
        due = now + _RECOMBINE_EVERY if recombines else due
        population.breed((end - now) / (end - began), end, now + _RECOMBINE_FOR if recombines else 0.0)
    harvest.recombine(_POLISH)
    if team.progress() < 1:
        population.anneal_best(Cooling(0.2, 0.03, 1.0))

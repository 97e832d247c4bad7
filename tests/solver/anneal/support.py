"""Annealers to look inside, and the evaluator's view of their drafts."""

from solver.anneal.construct import construct
from solver.anneal.cooling import Cooling, cool
from solver.anneal.layout import Layout
from solver.anneal.parts import whole
from solver.anneal.team import Team
from solver.evaluator import Evaluator
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.validation import parse_instance


def team_for(data, iterations=2000, seed=0):
    """With its first plan made and loaded."""
    layout = Layout.of(Problem.of(parse_instance(data)))
    team = Team(layout, Options(max_iterations=iterations, seed=seed), lambda plan: None, Budget())
    team.offer(construct(team, team.leader, team.best))
    team.leader.load(whole(layout, team.best))
    return team


def annealed(data, seed=0):
    team = team_for(data, seed=seed)
    cool(team, team.leader, Cooling(1.0, 0.1, 1.0))
    return team


def solution_of(layout, draft):
    """Raises if the draft breaks a rule."""
    return Evaluator(layout.problem.instance).solution(draft.plan(layout))

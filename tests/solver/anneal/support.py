"""Annealers to look inside, and the evaluator's view of their solutions."""

from solver.anneal.cooling import Cooling, cool
from solver.anneal.parts import whole
from solver.anneal.setup.layout import Layout
from solver.anneal.stages.construct import construct
from solver.anneal.thread_pool import ThreadPool
from solver.evaluator import Evaluator
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.validation import parse_instance


def threads_for(data, iterations=2000, seed=0):
    """With its first plan made and loaded."""
    layout = Layout.of(Problem.of(parse_instance(data)))
    threads = ThreadPool(layout, Options(max_iterations=iterations, seed=seed), lambda plan: None, Budget())
    threads.offer(construct(threads, threads.leader, threads.best))
    threads.leader.load(whole(layout, threads.best))
    return threads


def annealed(data, seed=0):
    threads = threads_for(data, seed=seed)
    cool(threads, threads.leader, Cooling(1.0, 0.1, 1.0))
    return threads


def solution_of(layout, solution):
    """Raises if the solution breaks a rule."""
    return Evaluator(layout.problem.instance).solution(solution.plan(layout))

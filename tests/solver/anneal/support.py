"""Annealers to look inside, and the evaluator's view of their solutions."""

from solver.anneal.cooling import Cooling, cool
from solver.anneal.parts import whole
from solver.anneal.plans import plan_of, starting_solution
from solver.anneal.setup.layout import Layout
from solver.anneal.stages.construct import construct
from solver.anneal.thread_pool import Clock, ThreadPool
from solver.evaluator import Evaluator
from solver.model import Options
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.validation import parse_instance
from tests.solver.checks import solved
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance


def any_instance(seed, residents, banks):
    return random_instance(seed, residents, banks, random_features(seed, ALL_FEATURES))


def solved_in(data, iterations, **options):
    return solved(data | {"options": {"max_iterations": iterations, **options}})


def threads_for(data, iterations=2000, seed=0):
    """With its first plan made and loaded."""
    layout = Layout.of(Problem.of(parse_instance(data)))
    clock = Clock(Options(max_iterations=iterations, seed=seed), Budget())
    threads = ThreadPool(layout, starting_solution(layout), clock, lambda best: None)
    threads.offer(construct(threads, threads.leader, threads.best))
    threads.leader.load(whole(layout, threads.best))
    return threads


def annealed(data, seed=0):
    threads = threads_for(data, seed=seed)
    cool(threads, threads.leader, Cooling(1.0, 0.1, 1.0))
    return threads


def solution_of(layout, solution):
    """Raises if the solution breaks a rule."""
    return Evaluator(layout.problem.instance).solution(plan_of(layout, solution))


def cost_of(layout, solution):
    """The evaluator's, without the skip costs of those whom no plan serves."""
    never = [
        resident for resident, free in zip(layout.problem.instance.residents, layout.free, strict=True) if not free
    ]
    return solution_of(layout, solution).cost.total - sum(resident.skip_cost or 0 for resident in never)

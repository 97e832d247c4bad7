"""Which banks to open: close one, open one or swap two, anneal the neighbourhood, and keep the change if it paid."""

from dataclasses import replace

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.kernels.records import NONE
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.thread_pool import ThreadPool

_ITERATIONS_A_RESIDENT = 25
_HOT, _COLD = 0.5, 0.1
_SWAP_CHOICES = 4
_LEAST_NEIGHBOURHOOD = 30


def choose_banks(threads: ThreadPool, annealer: Annealer, solution: SolutionArrays, until: float) -> SolutionArrays:
    layout = threads.layout
    locked = solution.banks(layout)[layout.city.sites.locked[: len(solution.route_of)]]
    dear = np.setdiff1d(np.flatnonzero((layout.city.banks.opening_cost > 0) & ~layout.held_open), locked)
    queue: list[int] = []
    while len(dear) and threads.progress(annealer) < until:
        queue = queue or annealer.random.permutation(dear).tolist()
        part = _changed(annealer, solution, queue.pop())
        annealer.load(part)
        annealer.serve_unassigned()
        end = min(threads.after(_ITERATIONS_A_RESIDENT * (part.solution.residents + 10), annealer), until)
        result = annealer.checked(parts.join(solution, [part], [cool(threads, annealer, Cooling(_HOT, _COLD, end))]))
        if result.beats(solution):
            solution = result
            threads.offer_from(annealer, solution)
    return solution


def _changed(annealer: Annealer, solution: SolutionArrays, bank: int) -> parts.Part:
    """The bank's neighbourhood with the bank opened if it is closed; else closed, and maybe one nearby opened."""
    layout, random = annealer.layout, annealer.random
    uses, numbers = solution.banks(layout), np.arange(layout.problem.bank_count)
    is_open = np.isin(numbers, uses)
    part = parts.around_bank(
        layout, solution, bank, max(_LEAST_NEIGHBOURHOOD, 2 * solution.residents // max(is_open.sum(), 1))
    )
    if not is_open[bank]:
        return replace(part, held_open=part.held_open | (numbers == bank))
    closed = numbers[~is_open][np.argsort(layout.problem.geography.distance(bank, numbers[~is_open]), kind="stable")]
    instead = random.choice(closed[:_SWAP_CHOICES]) if len(closed) and random.random() < 0.5 else NONE
    emptied = part.solution.without(uses == bank, layout.city.vehicles.bank == bank)
    return replace(part, solution=emptied, held_open=part.held_open | (numbers == instead), closed_bank=bank)

"""Which banks to open: close one, open one or swap two, anneal the neighbourhood, and keep the change if it paid."""

from dataclasses import replace
from itertools import chain, count

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool
from solver.anneal.kernels.records import NONE
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.attempts import while_it_pays
from solver.anneal.thread_pool import ThreadPool

_ITERATIONS_A_RESIDENT = 25
_HOT, _COLD = 0.5, 0.1
_SWAP_CHOICES = 4
_PASSES = 3
"""Over all the banks, without a gain, before it gives up."""
_LEAST_NEIGHBOURHOOD = 30


def choose_banks(threads: ThreadPool, annealer: Annealer, solution: SolutionArrays, until: float) -> SolutionArrays:
    layout, city = threads.layout, threads.layout.city
    locked = city.vehicles.bank[city.stops.earlier[city.stops.locked]]
    dear = np.setdiff1d(np.flatnonzero((city.sites.opening_cost > 0) & ~layout.held_open), locked)
    banks = chain.from_iterable(annealer.random.permutation(dear).tolist() for _ in count())

    def attempt(solution: SolutionArrays) -> SolutionArrays:
        part = _changed(annealer, solution, next(banks))
        annealer.load(part)
        annealer.serve_unassigned()
        end = min(threads.after(_ITERATIONS_A_RESIDENT * (part.solution.size + 10), annealer), until)
        return annealer.checked(parts.join(solution, [part], [cool(threads, annealer, Cooling(_HOT, _COLD, end))]))

    return while_it_pays(threads, annealer, solution, until, attempt, _PASSES * len(dear)) if len(dear) else solution


def _changed(annealer: Annealer, solution: SolutionArrays, bank: int) -> parts.Part:
    """The bank's neighbourhood with the bank opened if it is closed; else closed, and maybe one nearby opened."""
    layout, city, random = annealer.layout, annealer.city, annealer.random
    sites, numbers = solution.sites(city), np.arange(len(city.sites))
    is_open = np.isin(numbers, np.append(sites, city.vehicles.bank[solution.used]))
    users = (sites == bank) | np.isin(solution.route_of, np.flatnonzero(city.vehicles.bank == bank))
    size = max(_LEAST_NEIGHBOURHOOD, 2 * solution.size // max(is_open.sum(), 1))
    around = parts.near(layout, solution, bank, size, among=~parts.with_their_units(layout, solution, users))
    part = parts.including(layout, solution, parts.on_all_days(layout, users) | around)
    if not is_open[bank]:
        return replace(part, held_open=part.held_open | (numbers == bank))
    closed = np.flatnonzero(~is_open[: layout.problem.bank_count])
    closed = closed[np.argsort(layout.problem.geography.distance(bank, closed), kind="stable")]
    instead = random.choice(closed[:_SWAP_CHOICES]) if len(closed) and random.random() < 0.5 else NONE
    emptied = part.solution.without(city, users)
    return replace(part, solution=emptied, held_open=part.held_open | (numbers == instead), closed_site=bank)

"""A few plans, annealed apart, that improve by taking over each other's routes.

Short runs end far apart in cost, because each settles early on which vehicles serve which districts. One plan gets
one district right and another the next; a transplant and a short anneal of its seams can have both.
"""

import math
from dataclasses import dataclass

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.cooling import Cooling, cool_part, cool_together
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.bulk_choices import has_bulk_choices, try_other_vehicles
from solver.anneal.stages.construct import construct
from solver.anneal.stages.crossover import transplant
from solver.anneal.stages.route_pool import RoutePool
from solver.anneal.thread_pool import ThreadPool

_HOT, _HOT_IF_TIMED, _COLD = 1.3, 2.2, 0.1
"""Windows tie distant stops to each other, so their routes set while it is hotter. Chains' steps are long enough."""
_LONE_COLD = 0.04
"""A plan that no breeding follows is cooled further."""
_RUN, _RUN_GROWTH = 180, 1.2
"""A founding run gets this many iterations a resident, or in a larger city this many times the residents."""
_FOUNDING_SHARE, _SINGLE_SHARE = 0.4, 0.95
"""Of the time, for several founding runs and for a single one."""
_MOST_PLANS = 24
_NARROWING = 1.5
"""The higher, the longer the poorer plans are still worked on."""
_TRANSPLANT, _TRANSPLANT_SHARE = 200, 0.4
"""A transplant takes about this many residents, or in a small city this share of them."""
_TRANSPLANT_HEAT, _TRANSPLANT_RUN = 0.5, 70
_REHEAT = 0.2
"""The share of trials that transplant nothing, and heat about `_REHEATED` residents again."""
_REHEATED, _REHEAT_HEAT, _REHEAT_RUN = 120, 1.3, 120
_CHANGE_FLEET = 0.25
"""The share of trials that try other vehicles, where there is such a choice."""
_ROUTES_TO_SHARE = 8
"""Threads share one run only if each gets this many routes."""


@dataclass(frozen=True)
class _Trial:
    """One generation's work for each thread."""

    size: int
    iterations: float
    crosses: bool = False
    changes_fleet: bool = False


class Population:
    def __init__(self, threads: ThreadPool, route_pool: RoutePool) -> None:
        self._threads, self._layout, self._route_pool = threads, threads.layout, route_pool
        self._has_choices = has_bulk_choices(threads)
        self._count = len(threads.annealers)
        self._plans: list[SolutionArrays] = []

    def found(self, until: float) -> None:
        """Anneals as many plans as leave enough of the time up to `until` for breeding, or else just one for longer."""
        threads, began, city = self._threads, self._threads.progress(), self._layout.city
        hot = _HOT_IF_TIMED if city.facts.timed and not city.facts.exits else _HOT
        each = threads.size * max(_RUN, _RUN_GROWTH * threads.size) / threads.expected_iterations()
        runs = int(min(_FOUNDING_SHARE * (until - began) / each, _MOST_PLANS / self._count))
        if runs * self._count < 2 or not self._layout.is_unbound:
            self._found_one(Cooling(hot, _LONE_COLD, began + _SINGLE_SHARE * (until - began)))
            return
        has_fixed_costs = city.vehicles.fixed_cost[threads.best.used].any() or city.sites.opening_cost.any()
        afresh = threads.best.rank[0] == 0 and not (has_fixed_costs or self._has_choices)
        for run in range(1, runs + 1):
            cooling = Cooling(hot, _COLD, began + _FOUNDING_SHARE * (until - began) * run / runs)
            self._plans += self.anneal_best(cooling, afresh=afresh)

    def _found_one(self, cooling: Cooling) -> None:
        threads = self._threads
        if self._count > 1 and len(threads.best.used) >= _ROUTES_TO_SHARE * self._count and threads.best.rank[0] == 0:
            cool_together(threads, cooling)
            self._plans = [threads.best]
        else:
            self._plans = self.anneal_best(cooling)

    def anneal_best(self, cooling: Cooling, *, afresh: bool = False) -> list[SolutionArrays]:
        """Each thread anneals the whole of the best plan, or of a new one."""
        threads, layout, best = self._threads, self._layout, self._threads.best

        def task(annealer: Annealer) -> SolutionArrays:
            start = construct(threads, annealer, SolutionArrays.of(layout, {}, {})) if afresh else best
            return cool_part(threads, annealer, parts.whole(layout, start), cooling, best)

        return self._take_in(threads.each(task), threads.size)

    def breed(self, share_left: float, until: float, recombine_by: float) -> None:
        """One generation. The less is left of the time for breeding, the fewer of the best plans are worked on."""
        threads, random, best = self._threads, self._threads.leader.random, self._threads.best
        if all(best.beats(plan) for plan in self._plans):
            self._plans.append(best)
        plans = self._plans = sorted(self._plans, key=lambda plan: plan.rank)
        fittest = max(math.ceil(len(plans) ** (1 - (1 - share_left) ** _NARROWING)), self._count)
        hosts = np.resize(random.permutation(min(fittest, len(plans))), self._count)
        trial = self._draw_trial()
        end = min(threads.after(trial.iterations) + max(recombine_by - threads.progress(), 0), until)

        def task(annealer: Annealer) -> SolutionArrays:
            if recombine_by and annealer is threads.leader:
                self._route_pool.recombine(recombine_by)
            own_end = min(threads.after(trial.iterations), end) if self._count == 1 else end
            return self._child(annealer, best, hosts[annealer.thread.number], trial, own_end)

        for host, child in zip(hosts, self._take_in(threads.each(task), trial.size), strict=True):
            if child.beats(plans[host]) and not any(math.isclose(child.cost, plan.cost) for plan in plans):
                plans[host] = child

    def _draw_trial(self) -> _Trial:
        threads, random = self._threads, self._threads.leader.random
        if self._has_choices and random.random() < _CHANGE_FLEET:
            return _Trial(0, _REHEAT_RUN * _REHEATED, changes_fleet=True)
        crosses = len(self._plans) > 1 and self._layout.is_unbound
        if crosses and random.random() >= _REHEAT:
            size = math.ceil(min(_TRANSPLANT, _TRANSPLANT_SHARE * threads.size) * random.uniform(0.5, 1.5))
            return _Trial(size, _TRANSPLANT_RUN * size, True)
        size = min(int(_REHEATED * random.uniform(0.6, 1.4)), threads.size)
        return _Trial(size, _REHEAT_RUN * size, False)

    def _child(
        self, annealer: Annealer, best: SolutionArrays, position: int, trial: _Trial, until: float
    ) -> SolutionArrays:
        """The host with one neighbourhood transplanted from another plan, or else just heated again."""
        layout, plans, random = self._layout, self._plans, annealer.random
        host, part = plans[position], None
        if trial.changes_fleet:
            return try_other_vehicles(self._threads, annealer, host, until)
        if trial.crosses:
            donor = plans[(position + random.integers(1, len(plans))) % len(plans)]
            part = transplant(layout, host, donor, trial.size, random)
        cooling = Cooling(_TRANSPLANT_HEAT if part else _REHEAT_HEAT, _COLD, until)
        part = part or parts.cut(layout, host, 1, trial.size, random)[0]
        lost_routes = max(int(part.routes[host.used].sum()) - len(part.solution.used), 0)
        result = cool_part(self._threads, annealer, part, cooling, best, lost_routes)
        return annealer.checked(parts.join(host, [part], [result]))

    def _take_in(self, solutions: list[SolutionArrays], size: int) -> list[SolutionArrays]:
        for solution in solutions:
            self._threads.offer(solution)
        self._route_pool.gather(solutions, size)
        return solutions

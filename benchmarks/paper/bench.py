"""Runs, times and checks solves side by side."""

import time
from collections import defaultdict
from dataclasses import dataclass

from benchmarks.common import checker_fault
from solver.solution import Solution
from solver.solve import solve


@dataclass(frozen=True)
class Timed:
    solution: Solution
    seconds: float

    @property
    def cost(self):
        return self.solution.cost.total

    @property
    def capped(self):
        return self.solution.stop_reason == "time_limit"


class Bench:
    def __init__(self, pool, checker):
        self.pool, self.checker, self.checked = pool, checker, 0

    def run(self, jobs):
        """Takes pairs of a key and an instance, and gives each key's runs in order. The longest start first."""
        longest_first = sorted(range(len(jobs)), key=lambda i: -(jobs[i][1].options.time_limit or 0))
        futures = {i: self.pool.submit(_run, jobs[i][1], self.checker) for i in longest_first}
        runs = defaultdict(list)
        for i, (key, _) in enumerate(jobs):
            runs[key].append(futures[i].result())
        self.checked += len(jobs)
        return runs


def _run(instance, checker):
    began = time.monotonic()
    timed = Timed(solve(instance), time.monotonic() - began)
    if checker:
        documents = instance.model_dump_json(exclude_defaults=True), timed.solution.model_dump_json()
        if fault := checker_fault(checker, *documents):
            raise RuntimeError(f"{instance.name}, {instance.options}: {fault}")
    return timed

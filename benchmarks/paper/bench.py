"""Runs, times and checks solves side by side, and keeps their rows."""

import time
from dataclasses import dataclass
from fnmatch import fnmatch

from benchmarks.common import checker_fault, rows_in, write_csv
from solver.model import Options
from solver.solution import Solution
from solver.solve import solve


@dataclass(frozen=True)
class Timed:
    solution: Solution
    seconds: float
    cpu_seconds: float


class Bench:
    def __init__(self, pool, checker, path):
        self._pool, self._checker, self._path = pool, checker, path
        self.rows = rows_in(path) if path.exists() else []
        """Of this command and of earlier ones, as text."""

    def run(self, instances):
        """Gives each one's run in turn."""
        return self._pool.map(_run, instances, [self._checker] * len(instances))

    def keep(self, key, **figures):
        """Writes a row, in place of any with the same values for the columns of `key`."""
        row = {name: str(value) for name, value in (key | figures).items()}
        self.rows = [old for old in self.rows if any(old[name] != row[name] for name in key)] + [row]
        self.rows.sort(key=lambda row: row.get("instance", ""))
        write_csv(self._path, list(row), ([each[name] for name in row] for each in self.rows))


def chosen(names, arguments):
    return [name for name in names if any(fnmatch(name, pattern) for pattern in arguments.only)]


def with_options(instance, **options):
    return instance.model_copy(update={"options": Options(**options)})


def _run(instance, checker):
    began, cpu = time.monotonic(), time.process_time()
    timed = Timed(solve(instance), time.monotonic() - began, time.process_time() - cpu)
    documents = instance.model_dump_json(exclude_defaults=True), timed.solution.model_dump_json()
    if fault := checker_fault(checker, *documents):
        raise RuntimeError(f"{instance.name}, {instance.options}: {fault}")
    return timed

"""What the dispatch features cost an instance that uses none of them.

python -m benchmarks.plain_speed DATA_FOLDER

The search is timed against a copy of itself from which the features are cut: wherever a kernel reads a column that only
a feature sets, the copy has a constant, and the compiler drops the branches. Both must find the same plans.
"""

import argparse
import ast
import multiprocessing
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import solver
from benchmarks.common import gap, instance_in, table, verdict
from solver.model import Instance, Options
from solver.solve import solve, warm_up
from solver.synthetic.generate import city
from solver.validation import parse_instance

_ROOT = Path(solver.__file__).parent.parent
_FILES = "cordeau/pr06.txt", "vidal/pr14a.txt", "sdo/tight-pr10.json"
_WITHOUT_FEATURES = {
    "plain": True,
    "takes_break": False,
    "underway": False,
    "has_trips": False,
    "has_locks": False,
    "has_choosy": False,
    "move_cost": 0.0,
    "unloads": False,
    "max_trips": 1,
    "choosy": False,
    "locked": False,
    "earlier": -1,
    "other": -1,
    "slowness": 1.0,
    "duration_cost": 0.0,
    "running": 0.0,
    "opening_cost": 0.0,
}


class _CutFeatures(ast.NodeTransformer):
    def __init__(self) -> None:
        self.unmet = set(_WITHOUT_FEATURES)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if node.attr in _WITHOUT_FEATURES and isinstance(node.ctx, ast.Load):
            self.unmet.discard(node.attr)
            return ast.Constant(_WITHOUT_FEATURES[node.attr])
        return self.generic_visit(node)


def _copy_without_features(folder: Path) -> None:
    package = shutil.copytree(_ROOT / "solver", folder / "solver")
    cut = _CutFeatures()
    for file in (package / "anneal" / "kernels").glob("*.py"):
        file.write_text(ast.unparse(cut.visit(ast.parse(file.read_text(encoding="utf-8")))), encoding="utf-8")
    if cut.unmet:
        raise RuntimeError(f"no kernel reads {', '.join(sorted(cut.unmet))}; bring the list of columns up to date")


def _ready() -> Path:
    warm_up("anneal")
    return _ROOT


@contextmanager
def _process_that_imports_from(folder: Path) -> Iterator[ProcessPoolExecutor]:
    """Another process compiles for it, since what compiling leaves on the heap slows Python down."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context) as compiler, ProcessPoolExecutor(1, context) as process:
        sys.path.insert(0, str(folder))
        try:
            sources = {each.submit(_ready).result() for each in (compiler, process)}
        finally:
            del sys.path[0]
        if sources != {folder}:
            raise RuntimeError(f"the search came from {sources}, not from {folder}")
        yield process


def _rate_and_cost(instance: Instance) -> tuple[float, float]:
    """From the first plan on, since laying the instance out would water the difference down."""
    published: list[float] = []
    solution = solve(instance, on_best=lambda _: published.append(time.monotonic()))
    return (solution.iterations or 0) / (time.monotonic() - published[0]), solution.cost.total


def _compare(instance: Instance, processes: list[ProcessPoolExecutor], arguments: argparse.Namespace) -> list[str]:
    """The two take many short turns, each first in half, as a shared machine drifts by more than they differ."""
    rates = []
    for seed in range(arguments.rounds):
        seeded = instance.model_copy(update={"options": Options(max_iterations=arguments.iterations, seed=seed)})
        order = reversed(processes) if seed % 2 else processes
        results = {process: process.submit(_rate_and_cost, seeded).result() for process in order}
        (before, cost), (after, other_cost) = (results[process] for process in processes)
        if cost != other_cost:
            raise RuntimeError(f"the two searches differ, so their speeds cannot be compared: {cost}, {other_cost}")
        rates.append((before, after))
    change = median(gap(after, before) for before, after in rates)
    return [*(f"{median(side):,.0f}" for side in zip(*rates, strict=True)), f"{change:+z.1f}%", verdict(change >= -5)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with cordeau/, vidal/ and sdo/")
    parser.add_argument("--iterations", type=int, default=30_000, help="in each turn")
    parser.add_argument("--rounds", type=int, default=40)
    arguments = parser.parse_args()
    try:
        instances = {Path(name).stem: instance_in(arguments.data / name) for name in _FILES}
    except OSError as error:
        parser.error(str(error))
    instances["A synthetic city of 1,000"] = parse_instance(city(1000))
    if sys.platform == "linux":
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    with tempfile.TemporaryDirectory() as folder:
        _copy_without_features(cut := Path(folder))
        with _process_that_imports_from(cut) as before, _process_that_imports_from(_ROOT) as after:
            rows = [[name, *_compare(instance, [before, after], arguments)] for name, instance in instances.items()]
    print(table(["Instance", "Iterations a second without the features", "With them", "Change", "Within 5%"], rows))


if __name__ == "__main__":
    main()

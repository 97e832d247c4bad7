"""What the benchmarks share: the data folder's files, warm processes, the independent checker and tables."""

import csv
import functools
import importlib.util
import json
import math
import multiprocessing
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.synchronize import Barrier
from pathlib import Path
from statistics import stdev
from types import ModuleType
from typing import Any

from solver.formats import read_instance
from solver.model import AlgorithmName, Instance, Options

Json = dict[str, Any]

RESULTS = Path(__file__).parent / "results"
HALF_A_CENT = 0.0051
"""The reference costs are listed to two decimals."""


def instance_in(path: Path) -> Instance:
    return read_instance(path.read_bytes(), path.name)


def rows_in(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """An interruption leaves the earlier file whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".tmp")
    with draft.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([headings, *rows])
    draft.replace(path)


def tool(data: Path, name: str) -> Path:
    """One of the scripts that come with the data folder."""
    path = data.resolve().parent / "tools" / f"{name}.py"
    if not path.is_file():
        raise FileNotFoundError(f"there is no {path}; the tools belong beside the data folder")
    return path


@functools.cache
def module_at(path: Path, name: str | None = None) -> ModuleType:
    if not (spec := importlib.util.spec_from_file_location(name or path.stem, path)) or not spec.loader:
        raise ValueError(f"{path} is not a Python file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@contextmanager
def warm_pool(
    processes: int, *algorithms: AlgorithmName, checkout: Path | None = None
) -> Iterator[ProcessPoolExecutor]:
    """Fresh processes. None takes a task before all have loaded the kernels of these algorithms, or of all.

    With `checkout`, they take `solver` from that copy of the project. A task's module must be able to import it.
    """
    if checkout and not (checkout / "solver" / "solve.py").is_file():
        raise FileNotFoundError(f"{checkout} is not a checkout of this project")
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(processes, context, _get_ready, (context.Barrier(processes), algorithms, checkout))
    try:
        for started in [pool.submit(int) for _ in range(processes)]:
            started.result()
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _get_ready(everybody: Barrier, algorithms: Sequence[AlgorithmName], checkout: Path | None) -> None:
    if checkout:
        for name in [name for name in sys.modules if name.partition(".")[0] in ("solver", "benchmarks")]:
            del sys.modules[name]
        module_at(checkout.resolve() / "solver" / "__init__.py", "solver")
    importlib.import_module("solver.solve").warm_up(*algorithms)
    everybody.wait()


def with_options(instance: Instance, seconds: float, seed: int = 0, threads: int = 1) -> Instance:
    return instance.model_copy(update={"options": Options(time_limit=seconds, seed=seed, threads=threads)})


def checker_fault(checker: Path, instance_json: str, solution_json: str) -> str | None:
    """What `check_solution.py` says if it rejects the solution. It runs in this process, to save starting one."""
    faults = module_at(checker).Audit(json.loads(instance_json), json.loads(solution_json)).faults
    return f"The checker finds {len(faults)} faults, first: {faults[0]}" if faults else None


def gap(cost: float, reference: float) -> float:
    """In per cent."""
    return 100 * (cost / reference - 1)


def standard_error(values: Sequence[float]) -> float:
    return stdev(values) / math.sqrt(len(values)) if len(values) > 1 else math.nan


def verdict(met: bool, as_specified: bool = True) -> str:
    """A run that is shorter or smaller than its target specifies cannot settle it either way, and says so."""
    return ("met" if met else "missed") + ("" if as_specified else " (reduced run)")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    """The first `text_columns` are aligned left, and the others right."""
    rule = ["---"] * text_columns + ["---:"] * (len(headings) - text_columns)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in [headings, rule, *rows])

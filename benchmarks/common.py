"""What the benchmarks share: the data folder's files, warm processes, the independent checker and Markdown tables."""

import csv
import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.synchronize import Barrier
from pathlib import Path

from solver.formats import read_instance
from solver.model import AlgorithmName, Instance, Options
from solver.solve import warm_up

HALF_A_CENT = 0.0051
"""The reference costs are listed to two decimals."""


def instance_in(path: Path) -> Instance:
    return read_instance(path.read_bytes(), path.name)


def rows_in(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@contextmanager
def warm_pool(processes: int, *algorithms: AlgorithmName) -> Iterator[ProcessPoolExecutor]:
    """Fresh processes. None takes a task before all have loaded the kernels of these algorithms, or of all."""
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(processes, context, _get_ready, (context.Barrier(processes), algorithms))
    try:
        for started in [pool.submit(int) for _ in range(processes)]:
            started.result()
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _get_ready(everybody: Barrier, algorithms: Sequence[AlgorithmName]) -> None:
    warm_up(*algorithms)
    everybody.wait()


def with_options(instance: Instance, seconds: float, seed: int = 0, threads: int = 1) -> Instance:
    return instance.model_copy(update={"options": Options(time_limit=seconds, seed=seed, threads=threads)})


def checker_fault(checker: Path, instance_json: str, solution_json: str) -> str | None:
    """What the checker, a Python script that takes the two files, says if it rejects the solution."""
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "instance.json"), Path(folder, "solution.json")
        for file, content in zip(files, (instance_json, solution_json), strict=True):
            file.write_text(content, encoding="utf-8")
        check = subprocess.run([sys.executable, checker, *files], capture_output=True, text=True)
    return f"The checker rejects it. {check.stdout}{check.stderr}".strip() if check.returncode else None


def gap(cost: float, reference: float) -> float:
    """In per cent."""
    return 100 * (cost / reference - 1)


def verdict(met: bool, as_specified: bool = True) -> str:
    """A run that is shorter or smaller than its target specifies cannot settle it either way, and says so."""
    return ("met" if met else "missed") + ("" if as_specified else " (reduced run)")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    """The first `text_columns` are aligned left, and the others right."""
    rule = ["---"] * text_columns + ["---:"] * (len(headings) - text_columns)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in [headings, rule, *rows])

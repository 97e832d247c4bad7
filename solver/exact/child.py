"""Branch and cut in a child process. On a large program HiGHS can go for a minute without asking whether to stop.

The program goes down as a length and a numpy archive, and news comes back as lines of JSON.
"""

import contextlib
import io
import json
import math
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Generator
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from solver.errors import SolveError
from solver.exact.program import Program, Watcher, branch_and_cut
from solver.problem.geography import Floats

_POLL_SECONDS = 0.02
_LENGTH_BYTES = 8
_VECTORS = "cost", "lower", "upper", "integer", "row_lower", "row_upper"


def branch_and_cut_apart(
    program: Program, start: Floats, max_nodes: int, watcher: Watcher
) -> tuple[Floats | None, int]:
    """As `branch_and_cut`, but it stops the moment that it is told to."""
    with contextlib.closing(_news(_packed(program, start, max_nodes))) as news:
        for kind, value in news:
            if kind == "solution":
                watcher.on_solution(np.array(value))
            elif kind == "bound":
                watcher.on_bound(value)
            elif kind == "failure":
                raise SolveError(value)
            elif kind == "end":
                optimum, nodes = value
                return None if optimum is None else np.array(optimum), nodes
            if watcher.stopped():
                break
    return None, 0


def _news(request: bytes) -> Generator[tuple[str, Any], None, None]:
    """The child's messages, with a "nothing" in each pause. Closing it kills the child."""
    lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    # In the folder that holds this very package, and in a session of its own, so that Ctrl-C is the parent's alone.
    command, home = [sys.executable, "-m", __name__], Path(__file__).parents[2]
    with subprocess.Popen(
        command, cwd=home, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
    ) as child:

        def converse() -> None:
            assert child.stdin and child.stdout
            with contextlib.suppress(BrokenPipeError):
                unsent = memoryview(request)
                while unsent:
                    unsent = unsent[os.write(child.stdin.fileno(), unsent) :]
            for line in child.stdout:
                lines.put(line)
            lines.put(b"")

        (courier := threading.Thread(target=converse, name="exact-child")).start()
        try:
            while True:
                try:
                    line = lines.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    line = b'["nothing", null]\n'
                if not line.endswith(b"\n"):
                    raise SolveError(f"HiGHS ended without an answer, with status {child.wait()}")
                yield json.loads(line)
        finally:
            child.kill()
            courier.join()


def _packed(program: Program, start: Floats, max_nodes: int) -> bytes:
    archive, matrix = io.BytesIO(), program.matrix
    vectors = {name: getattr(program, name) for name in _VECTORS}
    np.savez(
        archive,
        data=matrix.data,
        indices=matrix.indices,
        indptr=matrix.indptr,
        start=start,
        max_nodes=max_nodes,
        **vectors,
    )
    return archive.tell().to_bytes(_LENGTH_BYTES) + archive.getvalue()


def _answer() -> None:
    length = int.from_bytes(sys.stdin.buffer.read(_LENGTH_BYTES))
    request = sys.stdin.buffer.read(length)
    if not request or len(request) < length:
        return
    archive = np.load(io.BytesIO(request))
    shape = len(archive["row_lower"]), len(archive["cost"])
    matrix = csc_array((archive["data"], archive["indices"], archive["indptr"]), shape)
    program = Program(matrix=matrix, **{name: archive[name] for name in _VECTORS})
    threading.Thread(target=_end_with_parent, daemon=True).start()
    highest = -math.inf

    def on_bound(bound: float) -> None:
        nonlocal highest
        if bound > highest:
            _tell("bound", highest := bound)

    watcher = Watcher(lambda values: _tell("solution", values.tolist()), on_bound, lambda: False)
    try:
        optimum, nodes = branch_and_cut(program, archive["start"], int(archive["max_nodes"]), watcher)
    except SolveError as error:
        _tell("failure", str(error))
    else:
        _tell("end", [None if optimum is None else optimum.tolist(), nodes])


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def _tell(kind: str, value: object) -> None:
    print(json.dumps([kind, value]), flush=True)


if __name__ == "__main__":
    _answer()

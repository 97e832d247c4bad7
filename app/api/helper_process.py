"""One helper process, from both ends: the API's handle on it, and its own loop.

As a script, `helper_process.py PIPE MEGABYTES` runs the tasks that come down that file descriptor.
"""

import gc
import importlib
import os
import re
import resource
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import Any

from app.api.problems import ProblemError
from solver.errors import InputError
from solver.tether import tethered

_OUT_OF_MEMORY = 3
"""An exit code."""


class HelperProcess:
    """Dies with the thread that made it, which must be the event loop's."""

    def __init__(self, memory_mb: int) -> None:
        self._pipe, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                tethered([sys.executable, "-P", "-m", __name__, str(theirs.fileno()), str(memory_mb)]),
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread's buffer would count against the cap
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                start_new_session=True,
            )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def ran_out_of_memory(self) -> bool:
        """Libraries in Rust and C++ abort where Python raises."""
        return self._process.returncode in (_OUT_OF_MEMORY, -signal.SIGABRT)

    def call(self, function: Callable[..., Any], arguments: tuple[object, ...]) -> tuple[Any, Exception | None] | None:
        """Blocks until the function has returned or raised, and says which. None if the process died instead."""
        try:
            self._pipe.send((function, arguments))
            outcome: tuple[Any, Exception | None] = self._pipe.recv()
        except (EOFError, OSError):
            self._process.wait()
            return None
        return outcome

    def kill(self) -> None:
        """With whatever it has started."""
        with suppress(ProcessLookupError, PermissionError):
            if self.alive:
                os.killpg(self._process.pid, signal.SIGKILL)


def _serve(pipe: Connection) -> None:
    try:
        while True:
            pipe.send(_outcome(*pipe.recv()))
    except (EOFError, ConnectionError):
        return
    except BaseException as error:
        if isinstance(error, MemoryError) or "PyObject pointer is null" in str(error):  # the same, as pydantic says it
            os._exit(_OUT_OF_MEMORY)
        raise


def _outcome(function: Callable[..., object], arguments: tuple[object, ...]) -> tuple[object, Exception | None]:
    try:
        return function(*arguments), None
    except MemoryError:
        raise
    except InputError as error:  # its faults may be too many to send back
        return None, ProblemError.bad_input(error.faults)
    except Exception as error:  # it loses its traceback on the way back, but keeps its notes
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
        return None, error.with_traceback(None)


def _cap_memory(megabytes: int) -> None:
    """To so much more than the process has now."""
    if sys.platform == "linux" and (used := re.search(r"VmData:\s*(\d+) kB", Path("/proc/self/status").read_text())):
        cap, (_, most) = (int(used[1]) << 10) + (megabytes << 20), resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (cap if most == resource.RLIM_INFINITY else min(cap, most), most))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    importlib.import_module("app.api.intake")  # now, while no request waits for it
    gc.freeze()
    _cap_memory(int(sys.argv[2]))
    _serve(Connection(int(sys.argv[1])))

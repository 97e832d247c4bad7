"""Makes a process die with its parent, even one that is killed with SIGKILL.

As a script, `tether.py PARENT COMMAND...` does so and then becomes the command. It needs only the standard library.
"""

import ctypes
import os
import signal
import sys
import time

_PR_SET_PDEATHSIG = 1


def die_with(parent: int) -> None:
    """On Linux the tie is to the thread that started this process, which must therefore outlive it."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    else:
        _fork_guard(parent)
    if os.getppid() != parent:
        os._exit(1)


def _fork_guard(parent: int) -> None:
    guarded = os.getpid()
    if os.fork():
        return
    try:
        while os.getppid() == guarded:
            os.kill(parent, 0)
            time.sleep(0.1)
    except ProcessLookupError:
        os.kill(guarded, signal.SIGKILL)
    finally:
        os._exit(0)


def tethered(command: list[str]) -> list[str]:
    """The command, changed so that it dies with this process."""
    return [sys.executable, "-I", "-S", __file__, str(os.getpid()), *command]


if __name__ == "__main__":
    die_with(int(sys.argv[1]))
    os.execvp(sys.argv[2], sys.argv[2:])

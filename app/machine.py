"""What this machine has to solve with."""

import os


def usable_cores() -> int:
    """Those that this process may run on, where the system can tell."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

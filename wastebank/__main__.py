"""The `wastebank` command. It runs beside a project that has an `app`, a `worker` or a `solver` of its own."""

import os
import sys
from importlib.machinery import PathFinder
from pathlib import Path

_HOME = Path(__file__).resolve().parents[1]
_PACKAGES = ("app", "solver", "worker")


def main() -> None:
    sys.path[:] = filter(_hides_nothing, sys.path)
    if inherited := os.environ.get("PYTHONPATH"):  # for the processes that the command starts
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(_hides_nothing, inherited.split(os.pathsep)))

    from app.cli import main as run

    run()


def _hides_nothing(entry: str) -> bool:
    """Whether this folder may stay on the import path. One without `__init__.py` never stands in for ours."""
    folder = Path(entry).resolve()
    found = (PathFinder.find_spec(name, [str(folder)]) for name in _PACKAGES)
    return folder == _HOME or not any(spec and spec.origin for spec in found)


if __name__ == "__main__":
    main()

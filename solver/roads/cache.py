"""What is kept on disk from job to job. Anything here may be lost or damaged at any time, and is then made again."""

import os
import shutil
import tempfile
import time
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from solver.problem.geography import Floats, Ints

DAMAGE = (OSError, EOFError, KeyError, ValueError, NotImplementedError, RuntimeError, zipfile.BadZipFile)
"""What reading a damaged file of arrays can raise."""

_MOST_BYTES, _MOST_FILES = 2 * 2**30, 2_000
"""Of one profile's tables. Those used longest ago go first."""
_UNUSED_DAYS = 30


@dataclass(frozen=True)
class Block:
    """Legs from some segments to others. NaN is not known yet."""

    origins: Ints
    targets: Ints
    legs: Floats


def home() -> Path:
    return Path(os.environ.get("WASTEBANK_CACHE_DIR") or platformdirs.user_cache_dir("wastebank")).absolute() / "roads"


def folder_for(name: str) -> Path:
    """Of one map or server. Asking for a new one clears away those that nobody has asked for in a long time."""
    root = home()
    with suppress(OSError):
        if not (root / name).exists():
            (root / name).mkdir(0o700, parents=True)
            for other in root.iterdir():
                if other.stat().st_mtime < time.time() - _UNUSED_DAYS * 86_400:
                    shutil.rmtree(other)
        os.utime(root / name)
    return root / name


def save_arrays(path: Path, **arrays: Any) -> None:
    """Whole or not at all, with checksums."""
    with _replacing(path) as draft, draft.open("wb") as file:
        np.savez(file, **arrays)


def keep(folder: Path, block: Block) -> None:
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
        save_arrays(folder / f"{os.urandom(8).hex()}.npz", **vars(block))


def recall(folder: Path, wanted: Sequence[Block]) -> None:
    """Fills in the legs that earlier jobs have kept."""
    room = _MOST_BYTES
    for number, (_, size, path) in enumerate(sorted(_files(folder), reverse=True)):
        room -= size
        try:
            if room < 0 or number >= _MOST_FILES:
                path.unlink()
            elif _copy(path, wanted):
                os.utime(path)
        except DAMAGE:
            with suppress(OSError):
                path.unlink()


def _files(folder: Path) -> Iterator[tuple[float, int, Path]]:
    for path in folder.glob("*.npz"):
        with suppress(OSError):
            status = path.stat()
            yield status.st_mtime, status.st_size, path


def _copy(path: Path, wanted: Sequence[Block]) -> bool:
    legs = None
    with path.open("rb") as file, np.load(file) as kept:
        origins, targets = kept["origins"], kept["targets"]
        for block in wanted:
            rows, kept_rows = _shared(block.origins, origins)
            if not len(rows):
                continue
            columns, kept_columns = _shared(block.targets, targets)
            if len(columns):
                legs = kept["legs"] if legs is None else legs
                block.legs[np.ix_(rows, columns)] = legs[kept_rows][:, kept_columns]
    return legs is not None


def _shared(wanted: Ints, kept: Ints) -> tuple[Ints, Ints]:
    """Positions in both."""
    order = np.argsort(kept)
    found = order[np.searchsorted(kept, wanted, sorter=order) % len(kept)]
    positions = np.flatnonzero(kept[found] == wanted)
    return positions, found[positions]


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        yield Path(scratch, path.name)
        Path(scratch, path.name).replace(path)

"""Building a profile's network from a map: once, by one process at a time, and again if it is damaged."""

import functools
import hashlib
import json
import os
import re
import shutil
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from solver.errors import SolveError
from solver.model import Profile
from solver.roads import engine
from solver.roads.map_file import MapFile
from solver.roads.osrm import Stopped
from solver.roads.streets import streets_of

_PROFILES = Path(__file__).with_name("profiles")
_POLL_SECONDS = 0.05
_PROGRESS_MARKS = 60
"""The two programs print about this many percentages."""


class Network:
    def __init__(self, map_file: MapFile, profile: Profile) -> None:
        self._map, self.profile = map_file, profile
        self._folder = map_file.folder / f"{profile}-{_recipe()}"
        self.path = self._folder / "network.osrm"
        self.tables = Path(f"{self._folder}-tables")

    @property
    def is_built(self) -> bool:
        """And whole."""
        with suppress(OSError, ValueError):
            return bool(json.loads((self._folder / "checksums.json").read_bytes()) == self._checksums())
        return False

    def build(
        self, should_stop: Callable[[], bool] = lambda: False, report: Callable[[float], None] = lambda _: None
    ) -> None:
        """Unless it is built. `report` is told the share that is done, and only if there is anything to wait for."""
        if self.is_built:
            return
        programs = engine.installation()

        def wait(share: float) -> None:
            report(share)
            if should_stop():
                raise Stopped("Stopped while the road network was being built")

        try:
            while True:
                wait(0)
                with suppress(Timeout), FileLock(f"{self._folder}.lock", timeout=_POLL_SECONDS):
                    if not self.is_built:
                        self._build(programs, wait)
                    return
        except OSError as error:
            raise SolveError(
                f"The road network cannot be stored ({error.strerror}). Set WASTEBANK_CACHE_DIR to a folder with room"
            ) from error

    def _build(self, programs: Path, wait: Callable[[float], None]) -> None:
        streets_of(self._map)
        for folder in self._folder, self.tables:  # Segments may be numbered otherwise this time.
            shutil.rmtree(folder, ignore_errors=True)
        self._folder.mkdir()
        source, log = self._folder / f"network.{self._map.format}", self._folder / "build.log"
        source.symlink_to(self._map.path)
        env = os.environ | {"LUA_PATH": f"{programs}/share/profiles/?.lua"}
        script = _PROFILES / f"on_{self.profile}.lua"
        steps = {"extract": ["-p", str(script), str(source)], "contract": [str(self.path)]}
        for step, arguments in steps.items():
            command = [f"{programs}/bin/osrm-{step}", *arguments]
            with log.open("ab") as output, engine.child(command, output.fileno(), env) as program:
                while program.poll() is None:
                    wait(min(log.read_bytes().count(b"0% ") / _PROGRESS_MARKS, 1))
                    time.sleep(_POLL_SECONDS)
            if program.returncode:
                errors = re.findall(r"\[error\] (.*)", log.read_text(errors="replace"))
                cause = errors[-1] if errors else f"osrm-{step} ended with code {program.returncode}"
                raise SolveError(f"No network for {self.profile} could be built from {self._map.path.name}: {cause}")
        source.unlink()
        (self._folder / "checksums.json").write_text(json.dumps(self._checksums()))

    def _checksums(self) -> dict[str, int]:
        return {path.name: _checksum(path, path.stat().st_ctime_ns) for path in self._folder.glob("network.osrm.*")}


@functools.lru_cache(maxsize=256)
def _checksum(path: Path, _changed: int) -> int:
    """A process reads a file again only if it has been written to."""
    return zlib.crc32(path.read_bytes())


@functools.cache
def _recipe() -> str:
    """Changes with the engine's version and with the profiles."""
    scripts = b"".join(path.read_bytes() for path in sorted(_PROFILES.glob("*.lua")))
    return hashlib.sha256(engine.VERSION.encode() + scripts).hexdigest()[:8]

"""An OpenStreetMap extract, and the folder for all that is made from it."""

import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path

from solver.errors import Fault, InputError
from solver.roads import cache

MOST_MEGABYTES = 200

_FORMATS = {b"OSMHeader": "osm.pbf", b"<osm": "osm"}
"""By what is found in a file's first bytes."""


@dataclass(frozen=True)
class MapFile:
    path: Path
    format: str
    digest: str

    @classmethod
    def at(cls, path: Path) -> "MapFile":
        """Raises InputError unless the file begins like a map. Only reading it all tells whether it is whole."""
        try:
            status = path.stat()
            if not path.is_file():
                raise refusal(f"The map {path.name} is not a file")
            return _identify(path.absolute(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        except OSError as error:
            raise refusal(f"The map {path.name} cannot be read: {error.strerror}") from None

    @property
    def folder(self) -> Path:
        return cache.folder_for(self.digest)


def refusal(message: str) -> InputError:
    return InputError([Fault("", "bad_map", message)])


@functools.lru_cache(maxsize=8)
def _identify(path: Path, size: int, *_times: int) -> MapFile:
    if size > MOST_MEGABYTES * 10**6:
        raise refusal(
            f"The map {path.name} has {size / 10**6:,.0f} MB, and the limit is {MOST_MEGABYTES} MB. "
            "Cut out the town, as with: osmium extract --bbox WEST,SOUTH,EAST,NORTH"
        )
    with path.open("rb") as file:
        beginning = file.read(1024)
        file.seek(0)
        for mark, name in _FORMATS.items():
            if mark in beginning:
                return MapFile(path, name, hashlib.file_digest(file, "sha256").hexdigest()[:24])
    raise refusal(f"The map {path.name} is not an OpenStreetMap extract (.osm.pbf or .osm)")

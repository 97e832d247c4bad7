"""Where roads come from. That is the operator's to say, never a request's."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import get_args

import numpy as np

from solver.errors import InputError, SolveError
from solver.model import Profile
from solver.problem.geography import Floats
from solver.roads import cache, engine
from solver.roads.building import Network
from solver.roads.map_file import MapFile
from solver.roads.map_router import MapRouter
from solver.roads.osrm import Server, check_url
from solver.roads.router import Router
from solver.roads.server_router import ServerRouter
from solver.roads.streets import Streets, streets_of

_ENGINE_TIMEOUT = 120.0
"""Our own engine is asked for a hundred times as much at once as a server is."""


@dataclass(frozen=True)
class Roads:
    """The roads for `metric: road`: a map file, or else the address of an OSRM server."""

    url: str | None = None
    map: Path | str | None = None
    """An OpenStreetMap extract."""
    timeout: float = 20.0
    """Seconds after which a request to a server has failed."""
    pauses: tuple[float, ...] = (0.5, 1.0, 2.0)
    """Seconds before each further try."""
    engines: Mapping[str, int] = field(default_factory=dict, repr=False)
    """The ports of engines that are kept running, by their networks' paths. For any other, a job starts its own."""

    def __post_init__(self) -> None:
        if self.map is None:
            check_url(self.url or "")

    @property
    def map_file(self) -> MapFile | None:
        return None if self.map is None else MapFile.at(Path(self.map))

    @property
    def streets(self) -> Streets | None:
        """To draw. None for a server."""
        return streets_of(map_file) if (map_file := self.map_file) else None

    def network(self, profile: Profile) -> Network | None:
        """None for a server."""
        return Network(map_file, profile) if (map_file := self.map_file) else None

    def networks(self, profiles: Iterable[Profile]) -> list[Network]:
        return [network for profile in dict.fromkeys(profiles) if (network := self.network(profile))]

    def state(self) -> str:
        """A sentence for the operator. It builds nothing, and raises SolveError if roads cannot be used."""
        try:
            map_file = self.map_file
        except InputError as error:
            raise SolveError(str(error)) from None
        if map_file is None:
            with self.router("car", np.zeros((1, 2))) as router:
                router.locate(np.zeros((1, 2)), np.zeros(1, np.bool_), lambda: False)
            return "The road server (OSRM) answers."
        engine.installation()
        if built := [profile for profile in get_args(Profile) if Network(map_file, profile).is_built]:
            return f"The map {map_file.path.name} is built for {', '.join(built)}."
        return f"The map {map_file.path.name} will be built when it is first used."

    @contextmanager
    def router(
        self, profile: Profile, points: Floats, should_stop: Callable[[], bool] = lambda: False
    ) -> Iterator[Router]:
        """For these places. It builds the network if need be."""
        network = self.network(profile)
        with self.server(profile, should_stop) as server:
            if network:
                yield MapRouter(server, network.path, network.tables, points)
            else:
                yield ServerRouter(server, cache.folder_for(hashlib.sha256(server.url.encode()).hexdigest()[:24]))

    @contextmanager
    def server(self, profile: Profile, should_stop: Callable[[], bool] = lambda: False) -> Iterator[Server]:
        if (network := self.network(profile)) is None:
            yield Server(self.url or "", self.timeout, self.pauses)
            return
        network.build(should_stop)
        port = self.engines.get(str(network.path))
        with nullcontext(engine.address(port)) if port else engine.running(network.path) as url:
            yield Server(url, _ENGINE_TIMEOUT, self.pauses)

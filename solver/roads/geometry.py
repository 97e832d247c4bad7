"""The roads that routes drive."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.problem.geography import Ints
from solver.problem.road_tables import LegKey, RoadTables, kilometres, minutes, pack
from solver.roads.osrm import Point, ask, reading_an_answer
from solver.roads.router import Roadsides, Router

_LEGS_A_REQUEST = 200
"""A server routes through 500 points unless its operator allows more."""
_ROUNDING_MINUTES, _ROUNDING_KILOMETRES, _ROUNDING_SHARE = 1 / 60, 0.002, 0.005


@dataclass(frozen=True)
class Drive:
    line: list[Point] = field(default_factory=list)
    legs: list[float] = field(default_factory=list)

    def corrections(self, tables: RoadTables, profile: int, places: Ints) -> Iterator[tuple[LegKey, float]]:
        """The legs that the tables have otherwise, beyond rounding.

        Those went by a hub, or are one of two ways that are as quick, or have a length that OSRM's tables get wrong.
        """
        true, tabled = np.array(self.legs), tables.between(profile, places[:-1], places[1:])
        late = np.abs(minutes(true) - minutes(tabled)) > _ROUNDING_MINUTES
        long = ~np.isclose(kilometres(true), kilometres(tabled), rtol=_ROUNDING_SHARE, atol=_ROUNDING_KILOMETRES)
        for leg in np.flatnonzero((late | long) & np.isfinite(tabled)).tolist():
            yield (profile, int(places[leg]), int(places[leg + 1])), self.legs[leg]


def fetch_drives(
    router: Router, roadsides: Roadsides, tours: Sequence[Ints], should_stop: Callable[[], bool]
) -> list[Drive]:
    """For each list of places to call at, the engine's own route through them."""
    parts = [
        (number, tour[start : start + _LEGS_A_REQUEST + 1])
        for number, tour in enumerate(tours)
        for start in range(0, len(tour) - 1, _LEGS_A_REQUEST)
    ]
    answers = dict(ask(router.server, [router.route_request(roadsides, places) for _, places in parts], should_stop))
    drives = [Drive() for _ in tours]
    with reading_an_answer():
        for position, (number, _) in enumerate(parts):
            route = answers[position]["routes"][0]
            drives[number].line.extend((float(lon), float(lat)) for lon, lat in route["geometry"]["coordinates"])
            seconds, metres = ([leg[name] for leg in route["legs"]] for name in ("duration", "distance"))
            drives[number].legs.extend(pack(seconds, metres).tolist())
    return drives

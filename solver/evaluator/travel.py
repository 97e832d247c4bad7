"""The way between two places, one pair at a time. Places are numbered banks first, then residents, then dumps."""

import math
from collections.abc import Callable

from solver.model import NO_WAY, Instance, Profile, Table
from solver.problem.road_tables import BEHIND, KILOMETRES_A_TICK, TICKS_A_MINUTE, RoadTables, road_tables_of

EARTH_RADIUS = 6371.0088
_Point = tuple[float, float]


class Travel:
    def __init__(self, instance: Instance) -> None:
        self.roads, self._bank_count = road_tables_of(instance), len(instance.banks)
        if instance.metric == "road" and not self.roads:
            raise ValueError("a road instance is evaluated on the tables of its survey")
        self.pace = 60 / instance.speed
        self.distances = instance.travel.distances if instance.metric == "matrix" else None
        self.durations = instance.travel.durations if instance.metric == "matrix" else None
        self.points = [] if self.distances or self.roads else _points(instance)
        self._formula = _FORMULAS[instance.on_earth, instance.metric == "manhattan"]

    def distance(self, origin: int, target: int) -> float:
        """From a resident's place to a bank, as the resident travels. Infinite where there is no way through."""
        if self.roads:
            return float(self.roads.drop_offs[origin - self._bank_count, target])
        if self.distances:
            return _cell(self.distances, origin, target)
        return self._formula(self.points[origin], self.points[target])

    def drive(self, origin: int, target: int, profile: Profile = "car") -> tuple[float, float]:
        """Distance and minutes. Both are infinite if either table has no way through."""
        if self.roads:
            return _by_road(self.roads, self.roads.profiles.index(profile), origin, target)
        distance = self.distance(origin, target)
        if not self.durations:
            return distance, distance * self.pace
        minutes = _cell(self.durations, origin, target)
        return (distance, minutes) if distance + minutes < math.inf else (math.inf, math.inf)


def _points(instance: Instance) -> list[_Point]:
    locations = [place.location for place in instance.places]
    if instance.on_earth:
        return [(math.radians(at.lon or 0), math.radians(at.lat or 0)) for at in locations if at]
    return [(at.x or 0, at.y or 0) for at in locations if at]


def _cell(table: Table, origin: int, target: int) -> float:
    value = 0.0 if origin == target else table[origin][target]
    return math.inf if value is None or value >= NO_WAY else value


def _by_road(roads: RoadTables, profile: int, origin: int, target: int) -> tuple[float, float]:
    """The quickest way from either heading to either heading."""
    if origin == target:
        return 0.0, 0.0
    legs, ends = [], roads.headings[profile, target].tolist()
    for leave, _, _, row, first, width, segment, _ in roads.headings[profile, origin].tolist():
        for _, arrive, from_hub, _, _, _, column, hub in ends:
            if column == segment and leave + arrive > BEHIND:
                legs.append(leave + arrive)
            elif first <= column < first + width:
                legs.append(leave + roads.legs.item(row + column - first) + arrive)
            else:
                legs.append(leave + roads.legs.item(row - 1 - hub) + from_hub)
    leg = roads.measured.get((profile, origin, target), min(legs))
    if leg == math.inf:
        return math.inf, math.inf
    return max(leg - round(leg), 0) * KILOMETRES_A_TICK, max(round(leg), 0) / TICKS_A_MINUTE


def _blocks(a: _Point, b: _Point) -> float:
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def _great_circle(a: _Point, b: _Point) -> float:
    across, up = math.sin((a[0] - b[0]) / 2), math.sin((a[1] - b[1]) / 2)
    half_chord = math.sqrt(up * up + math.cos(a[1]) * math.cos(b[1]) * across * across)
    return 2 * EARTH_RADIUS * math.asin(half_chord if half_chord < 1 else 1)


def _blocks_on_earth(a: _Point, b: _Point) -> float:
    across = abs(math.remainder(a[0] - b[0], math.tau)) * math.cos((a[1] + b[1]) / 2)
    return EARTH_RADIUS * (abs(a[1] - b[1]) + across)


_FORMULAS: dict[tuple[bool, bool], Callable[[_Point, _Point], float]] = {
    (False, False): math.dist,
    (False, True): _blocks,
    (True, False): _great_circle,
    (True, True): _blocks_on_earth,
}
"""By whether places are on the earth, and whether travel is along a street grid."""

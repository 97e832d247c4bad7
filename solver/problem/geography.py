"""Distances and durations between places as numpy arrays, for the algorithms: banks, residents, then dumps."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.model import NO_WAY, Instance, Metric, Table, Vehicle
from solver.problem.road_tables import RoadTables, kilometres, minutes, road_tables_of

EARTH_RADIUS = 6371.0088
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Places = Ints | int


@dataclass(frozen=True)
class Geography:
    """`distance` and `duration` broadcast over arrays of places, and are infinite where there is no way through."""

    metric: Metric
    on_earth: bool
    pace: float
    """Minutes a unit of distance, where no table gives durations."""
    points: Floats
    """One row a place: x and y, or longitude and latitude in radians. Zeros with a matrix."""
    distances: Floats | None = None
    durations: Floats | None = None
    """With `distances`, a user's matrix."""
    roads: RoadTables | None = None
    profiles: tuple[int, ...] = (0,)
    """Of `roads`. Where there are several, a leg is the least of theirs: `for_vehicle` gives one vehicle's own."""
    bank_count: int = 0

    @classmethod
    def of(cls, instance: Instance) -> "Geography":
        locations = [place.location for place in instance.places]
        metric, on_earth, pace = instance.metric, instance.on_earth, 60 / instance.speed
        if roads := road_tables_of(instance):
            profiles, banks = tuple(range(len(roads.profiles))), len(instance.banks)
            return cls(metric, on_earth, pace, np.radians(roads.points), None, None, roads, profiles, banks)
        if metric == "matrix":
            tables = _array(instance.travel.distances), _array(instance.travel.durations)
            return cls(metric, on_earth, pace, np.zeros((len(locations), 2)), *tables)
        points = np.array([(at.lon, at.lat) if on_earth else (at.x, at.y) for at in locations if at], dtype=np.float64)
        return cls(metric, on_earth, pace, np.radians(points) if on_earth else points)

    @property
    def tabulated(self) -> bool:
        """Whether legs are looked up, in a matrix or by road, and so may be one-way or missing."""
        return self.distances is not None or self.roads is not None

    def for_vehicle(self, vehicle: Vehicle) -> "Geography":
        return replace(self, profiles=(self.roads.profiles.index(vehicle.profile),)) if self.roads else self

    def drop_off_distance(self, place: Places, bank: Places) -> Floats:
        """From a resident's place to a bank, as the resident travels."""
        if self.roads:
            return np.asarray(self.roads.drop_offs[place - self.bank_count, bank])
        return self.distance(place, bank)

    def distance(self, origin: Places, target: Places) -> Floats:
        if self.roads:
            return np.asarray(np.min([kilometres(self.roads.between(p, origin, target)) for p in self.profiles], 0))
        if self.distances is not None:
            return np.asarray(self.distances[origin, target])
        x, y = self.points.T
        dx, dy = np.abs(x[origin] - x[target]), np.abs(y[origin] - y[target])
        if not self.on_earth:
            return np.asarray(dx + dy if self.metric == "manhattan" else np.sqrt(dx * dx + dy * dy))
        if self.metric == "manhattan":
            return np.asarray(
                EARTH_RADIUS * (dy + np.minimum(dx, 2 * np.pi - dx) * np.cos((y[origin] + y[target]) / 2))
            )
        haversine = np.sin(dy / 2) ** 2 + np.cos(y[origin]) * np.cos(y[target]) * np.sin(dx / 2) ** 2
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1))))

    def duration(self, origin: Places, target: Places) -> Floats:
        if self.roads:
            return np.asarray(np.min([minutes(self.roads.between(p, origin, target)) for p in self.profiles], 0))
        if self.durations is not None:
            return np.asarray(self.durations[origin, target])
        return self.pace * self.distance(origin, target)

    def tables(self) -> tuple[Floats, Floats]:
        """All pairs' distances and durations, row = from. Only for instances small enough to square."""
        places = np.arange(len(self.points))
        distances = self.distance(places[:, None], places) if self.distances is None else self.distances
        if self.roads:
            durations = self.duration(places[:, None], places)
        else:
            durations = self.pace * distances if self.durations is None else self.durations
        no_way = np.isinf(distances) | np.isinf(durations)
        return np.where(no_way, np.inf, distances), np.where(no_way, np.inf, durations)


def _array(table: Table | None) -> Floats | None:
    if not table:
        return None
    cells = np.array(table, dtype=np.float64)
    cells[~(cells < NO_WAY)] = np.inf
    np.fill_diagonal(cells, 0)
    return cells

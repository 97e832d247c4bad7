"""The ways between many residents and the sites at once, for explaining why residents are unserved."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.evaluator.context import Context
from solver.evaluator.travel import EARTH_RADIUS
from solver.model import NO_WAY, Profile, Table
from solver.problem import road_tables

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
_PAIRS_IN_A_BLOCK = 50_000


def blocks(rows: Ints, columns: int) -> Iterator[Ints]:
    """Splits rows so that a table of them stays in the processor's cache."""
    step = max(1, _PAIRS_IN_A_BLOCK // columns)
    return (rows[i : i + step] for i in range(0, len(rows), step))


class Ways:
    """Methods take residents and sites (banks, then dumps) that broadcast together. Infinity is no way."""

    def __init__(self, context: Context) -> None:
        self._travel, self._bank_count = context.travel, len(context.banks)
        self._on_earth, self._on_grid = context.instance.on_earth, context.instance.metric == "manhattan"
        self._site_places = np.arange(len(context.instance.sites))
        self._site_places[self._bank_count :] += len(context.residents)
        self._resident_places = slice(self._bank_count, self._bank_count + len(context.residents))
        self.symmetric = not context.travel.distances and not context.travel.roads
        """Whether ways follow from coordinates, so that the nearest bank is also the quickest, there and back."""
        self._nearest_of_all = np.full(len(context.residents), -1)

    def distance(self, residents: Ints, sites: Ints) -> Floats:
        """From resident to site. By road it is the resident's own way, and only to a bank."""
        if self._travel.roads:
            return np.asarray(self._travel.roads.drop_offs[residents, sites])
        if not self.symmetric:
            return np.asarray(self._distances[1][residents, sites])
        x, y = self._points
        places, ends = residents + self._bank_count, self._site_places[sites]
        dx, dy = np.abs(x[places] - x[ends]), np.abs(y[places] - y[ends])
        if not self._on_earth:
            return np.asarray(dx + dy if self._on_grid else np.sqrt(dx * dx + dy * dy))
        cos, sin = self._half_latitudes
        if self._on_grid:
            shrink = cos[places] * cos[ends] - sin[places] * sin[ends]
            return np.asarray(EARTH_RADIUS * (dy + np.minimum(dx, 2 * np.pi - dx) * shrink))
        half_chord = np.sqrt(np.sin(dy / 2) ** 2 + np.cos(y[places]) * np.cos(y[ends]) * np.sin(dx / 2) ** 2)
        return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.minimum(half_chord, 1)))

    def minutes(self, residents: Ints, sites: Ints, profile: Profile = "car") -> tuple[Floats, Floats]:
        """Of driving out from the site, and back to it."""
        if self._travel.roads:
            out, back = self._by_road(self._travel.roads, residents, sites, profile)
            return road_tables.minutes(out), road_tables.minutes(back)
        if self.symmetric:
            minutes = self.distance(residents, sites) * self._travel.pace
            return minutes, minutes
        return self._minutes[0][residents, sites], self._minutes[1][residents, sites]

    def lengths(self, residents: Ints, sites: Ints, profile: Profile = "car") -> tuple[Floats, Floats]:
        """Of driving out from the site, and back to it."""
        if self._travel.roads:
            out, back = self._by_road(self._travel.roads, residents, sites, profile)
            return road_tables.kilometres(out), road_tables.kilometres(back)
        back = self.distance(residents, sites)
        return back if self.symmetric else self._distances[0][residents, sites], back

    def _by_road(
        self, roads: road_tables.RoadTables, residents: Ints, sites: Ints, profile: Profile
    ) -> tuple[Floats, Floats]:
        number, places, ends = roads.profiles.index(profile), residents + self._bank_count, self._site_places[sites]
        return roads.between(number, ends, places), roads.between(number, places, ends)

    def quickest_legs(self, residents: Ints) -> tuple[Floats, Floats]:
        """With tables: at most the least minutes to each resident from anywhere, and from them to anywhere."""
        if self._travel.roads:
            return np.zeros(len(residents)), np.zeros(len(residents))
        table = self._travel.durations or self._travel.distances or []
        pace = 1.0 if self._travel.durations else self._travel.pace
        places = (residents + self._bank_count).tolist()
        legs = _cells([[row[p] for row in table] for p in places]), _cells([table[p] for p in places])
        for cells in legs:
            cells[np.arange(len(places)), places] = np.inf
        return pace * legs[0].min(axis=1), pace * legs[1].min(axis=1)

    def nearest(self, residents: Ints, banks: Ints) -> Ints:
        """For each resident, one of `banks`."""
        if len(banks) < self._bank_count:
            return self._nearest(residents, banks)
        unknown = residents[self._nearest_of_all[residents] < 0]
        self._nearest_of_all[unknown] = self._nearest(unknown, banks)
        return self._nearest_of_all[residents]

    def _nearest(self, residents: Ints, banks: Ints) -> Ints:
        if len(banks) == 1 or not len(residents):
            return np.full(len(residents), banks[0])
        if self.symmetric and len(residents) * len(banks) > 20 * _PAIRS_IN_A_BLOCK:
            return self._nearest_by_tree(residents, banks)
        ranks = [self.distance(block[:, None], banks).argmin(axis=1) for block in blocks(residents, len(banks))]
        return np.asarray(banks[np.concatenate(ranks)])

    def _nearest_by_tree(self, residents: Ints, banks: Ints) -> Ints:
        """Exact but for a street grid on the earth, where the best of a few on a flat map is taken."""
        from scipy.spatial import KDTree

        x, y = self._points
        if self._on_earth and self._on_grid:
            points = np.column_stack([((x - x[0] + np.pi) % (2 * np.pi)) * np.cos(np.median(y)), y])
        elif self._on_earth:
            points = np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
        else:
            points = self._points.T
        count = min(len(banks), 4 if self._on_earth and self._on_grid else 1)
        found = KDTree(points[banks]).query(points[residents + self._bank_count], count, p=1 if self._on_grid else 2)[1]
        candidates = banks[np.reshape(found, (len(residents), count))]
        return np.asarray(
            candidates[np.arange(len(residents)), self.distance(residents[:, None], candidates).argmin(1)]
        )

    @cached_property
    def _points(self) -> Floats:
        return np.array(self._travel.points).T.copy()

    @cached_property
    def _half_latitudes(self) -> tuple[Floats, Floats]:
        return np.cos(self._points[1] / 2), np.sin(self._points[1] / 2)

    @cached_property
    def _distances(self) -> tuple[Floats, Floats]:
        return self._out_and_back(self._travel.distances or [])

    @cached_property
    def _minutes(self) -> list[Floats]:
        if not self._travel.durations:
            return [self._travel.pace * distances for distances in self._distances]
        tables = zip(self._distances, self._out_and_back(self._travel.durations), strict=True)
        return [np.where(np.isinf(distances), np.inf, minutes) for distances, minutes in tables]

    def _out_and_back(self, table: Table) -> tuple[Floats, Floats]:
        """Both by resident, then site."""
        homes = self._resident_places
        out = _cells([table[site][homes] for site in self._site_places])
        return out.T, _cells([row[: homes.start] + row[homes.stop :] for row in table[homes]])


def _cells(table: Table) -> Floats:
    cells = np.array(table, dtype=np.float64)
    return np.where(cells < NO_WAY, cells, np.inf)

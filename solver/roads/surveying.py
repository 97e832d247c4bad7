"""Gives a road instance its tables, and adds what the roads say to its solution."""

import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solver.errors import Fault, InputError, SolveError
from solver.model import Instance, Profile
from solver.problem.geography import Floats, Ints
from solver.problem.road_tables import RoadInstance, road_tables_of
from solver.roads.calls import Calls
from solver.roads.geometry import Drive, fetch_drives
from solver.roads.map_file import MapFile
from solver.roads.notes import Notes
from solver.roads.osrm import Stopped
from solver.roads.router import REACH_METRES, Roadsides, Router
from solver.roads.scope import anyone_delivers, profiles_in, refusals, shortcomings
from solver.roads.source import Roads
from solver.roads.streets import streets_of
from solver.roads.tables import drop_off_table, resident_mask, vehicle_tables
from solver.solution import Solution

_GRACE_SECONDS, _OWN_GRACE_SECONDS = 0.4, 4.0
"""How long a job that was stopped waits for its geometry: from a server, and from our own engine."""
_GEOMETRY_TIMEOUT = 5.0


@dataclass(frozen=True)
class Survey:
    instance: Instance
    """The instance to plan and to evaluate on: one with `metric: road` has its tables."""
    _roads: Roads | None = None
    _should_stop: Callable[[], bool] = lambda: False
    _notes: Notes | None = None
    _routers: Mapping[Profile, Router] = field(default_factory=dict)
    _roadsides: Mapping[Profile, Roadsides] = field(default_factory=dict)

    def annotate(self, solution: Solution) -> Solution:
        """Names the places that are far from any road. Asks the engine nothing."""
        return self._notes.added_to(solution) if self._notes else solution

    def with_geometry(self, solution: Solution, evaluate: Callable[[Instance], Solution] | None = None) -> Solution:
        """Annotates, and draws each route. A finished plan is worth more than its lines, so a failure only warns.

        If the tables had legs wrong, `evaluate` gets an instance with the true ones, and returns the same plan on it.
        """
        if self._roads is None or (tables := road_tables_of(self.instance)) is None:
            return solution
        calls = Calls(self.instance)
        tours = [(calls.profiles[route.vehicle], calls.of(route)) for route in solution.routes]
        try:
            drives = self._drives(self._roads, tours)
        except (InputError, SolveError) as error:
            cause = "The job was stopped before it had come" if isinstance(error, Stopped) else str(error)
            solution = self.annotate(solution)
            return solution.model_copy(update={"warnings": [*solution.warnings, f"Routes have no geometry. {cause}"]})
        measured = {
            key: leg
            for (profile, places), drive in zip(tours, drives, strict=True)
            for key, leg in drive.corrections(tables, tables.profiles.index(profile), places)
        }
        if measured and evaluate:
            solution = evaluate(self.instance.model_copy(update={"road_tables": replace(tables, measured=measured)}))
        lines = [drive.line or None for drive in drives]
        routes = [
            route.model_copy(update={"geometry": line}) for route, line in zip(solution.routes, lines, strict=True)
        ]
        return self.annotate(solution.model_copy(update={"routes": routes}))

    def _drives(self, roads: Roads, tours: list[tuple[Profile, Ints]]) -> list[Drive]:
        impatient = replace(roads, timeout=min(roads.timeout, _GEOMETRY_TIMEOUT), pauses=roads.pauses[:1])
        grace_ends = time.monotonic() + (_OWN_GRACE_SECONDS if roads.map else _GRACE_SECONDS)

        def should_stop() -> bool:
            return time.monotonic() > grace_ends and self._should_stop()

        drives: dict[int, Drive] = {}
        for profile, router in self._routers.items():
            if own := {number: places for number, (used, places) in enumerate(tours) if used == profile}:
                with impatient.server(profile, self._should_stop) as router.server:
                    found = fetch_drives(router, self._roadsides[profile], list(own.values()), should_stop)
                drives.update(zip(own, found, strict=True))
        return [drives[number] for number in range(len(tours))]


def survey(
    instance: Instance,
    roads: Roads | None,
    should_stop: Callable[[], bool] | None = None,
    report: Callable[[float], None] = lambda _: None,
) -> Survey:
    """Fetches the tables if the metric is `road`, and leaves any other instance as it is.

    `report` is told the share that is done, of building each network that is new and then of the tables. Raises
    InputError if the instance cannot be planned on these roads, SolveError if the engine fails, and Stopped on request.
    """
    if faults := refusals(instance) + shortcomings(instance, roads):
        raise InputError(faults)
    if instance.metric != "road" or roads is None:
        return Survey(instance)
    should_stop = should_stop or (lambda: False)
    profiles = profiles_in(instance)
    for network in roads.networks(profiles):
        network.build(should_stop, report)
    report(0)
    points = np.array([(at.lon, at.lat) for place in instance.places if (at := place.location)], dtype=np.float64)
    from_the_kerb = resident_mask(instance) & (instance.travel.approach == "kerb")
    driven = list(dict.fromkeys(vehicle.profile for vehicle in instance.vehicles)) or profiles
    with ExitStack() as engines:
        routers = {profile: engines.enter_context(roads.router(profile, points, should_stop)) for profile in profiles}
        roadsides = {profile: routers[profile].locate(points, from_the_kerb, should_stop) for profile in driven}
        own_way = routers[instance.self_delivery.profile] if anyone_delivers(instance) else None
        walks = own_way.locate(points, np.zeros_like(from_the_kerb), should_stop) if own_way else None
        metres = _metres_to_a_road(instance, list(roadsides.values()), walks)
        if map_file := roads.map_file:
            _check_coverage(instance, map_file, metres)
        tables = vehicle_tables(instance, routers, roadsides, should_stop, report)
        if own_way and walks:
            tables = replace(tables, drop_offs=drop_off_table(instance, own_way, walks, should_stop))
    fields: dict[str, Any] = dict(instance) | {"road_tables": tables}
    surveyed = RoadInstance.model_construct(instance.model_fields_set, **fields)
    return Survey(surveyed, roads, should_stop, Notes.of(instance, metres), routers, roadsides)


def _metres_to_a_road(instance: Instance, drives: list[Roadsides], walks: Roadsides | None) -> Floats:
    """For each place, by the profile that gets closest, of those that matter to it."""
    metres = np.min([stops.metres for stops in drives], axis=0)
    if walks:
        delivers = np.arange(len(metres)) < len(instance.banks)
        delivers[resident_mask(instance)] = [resident.service != "pickup" for resident in instance.residents]
        metres = np.where(delivers, np.minimum(metres, walks.metres), metres)
    return np.asarray(metres)


def _check_coverage(instance: Instance, map_file: MapFile, metres: Floats) -> None:
    parts = {"banks": metres[: len(instance.banks)], "residents": metres[resident_mask(instance)]}
    for path, away in parts.items():
        if len(away) and away.min() > REACH_METRES:
            points = streets_of(map_file).points
            (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
            message = (
                f"are all more than {REACH_METRES} m from any road of the map {map_file.path.name}, which covers "
                f"lat {south:.3f} to {north:.3f} and lon {west:.3f} to {east:.3f}"
            )
            raise InputError([Fault(path, "off_the_map", message)])

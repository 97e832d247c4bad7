"""Runs a search in this process, for someone who is watching."""

from collections.abc import Callable
from pathlib import Path

from app.cli.progress import CostDisplay, build_networks
from app.cli.terminal import say
from solver.errors import Fault, InputError
from solver.model import Instance
from solver.roads import Roads
from solver.roads.map_file import MapFile
from solver.roads.scope import profiles_in
from solver.roads.streets import streets_of
from solver.solution import Solution
from solver.solve import solve, warm_up


def roads_for(instance: Instance, url: str | None, map: Path | None = None, quiet: bool = False) -> Roads | None:
    """Builds what is missing of the map's networks, before any clock starts."""
    if instance.metric != "road":
        if map and streets_of(MapFile.at(map)) and not quiet:
            say("The map is only drawn. To plan on its streets, set travel.metric to road.")
        return Roads(map=map) if map else None
    if not (url or map):
        message = "road needs --osrm-url with a server, or just --map with an OpenStreetMap extract"
        raise InputError([Fault("travel.metric", "no_road_server", message)])
    try:
        roads = Roads(url, map)
    except ValueError as error:
        raise InputError([Fault("--osrm-url", "invalid_value", str(error))]) from None
    build_networks(roads, profiles_in(instance), quiet)
    return roads


def load_kernels(instance: Instance, quiet: bool) -> None:
    """Before the clock starts. numba tells of compiling only when its cache has nothing to load."""
    from numba.core import event  # Slow to import, so not before the input is known to be good.

    class Announcer(event.Listener):  # type: ignore[misc]
        silent = quiet

        def on_start(self, _: object) -> None:
            if not self.silent:
                say("Compiling the search's kernels. This happens once, and is outside the time limit.")
            self.silent = True

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        warm_up(instance.options.algorithm)


def search(instance: Instance, roads: Roads | None, should_stop: Callable[[], bool], quiet: bool) -> Solution:
    def show(best: Solution) -> None:
        display.show(best.cost.total, len(best.routes), len(best.unserved))

    with CostDisplay(instance.options.seconds, quiet) as display:
        solution = solve(
            instance, on_best=None if quiet else show, should_stop=should_stop, roads=roads, on_phase=display.enter
        )
        show(solution)
    return solution

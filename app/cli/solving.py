"""Runs a search in this process, for someone who is watching."""

from collections.abc import Callable

from app.cli.progress import CostDisplay
from app.cli.terminal import say
from solver.errors import Fault, InputError
from solver.model import Instance
from solver.roads import Roads
from solver.solution import Solution
from solver.solve import solve, warm_up


def roads_for(instance: Instance, url: str | None) -> Roads | None:
    if instance.metric != "road":
        return None
    if not url:
        raise InputError([Fault("travel.metric", "no_road_server", "road needs --osrm-url, or WASTEBANK_OSRM_URL")])
    try:
        return Roads(url)
    except ValueError as error:
        raise InputError([Fault("--osrm-url", "invalid_value", str(error))]) from None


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
        solution = solve(instance, on_best=None if quiet else show, should_stop=should_stop, roads=roads)
        show(solution)
    return solution

"""Pictures: the mean gap against time, and a plan's routes."""

import math
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmarks.common import Json
from benchmarks.compare.results import BASELINE, CURVE_POINTS, PRODUCT, Run, by_instance
from benchmarks.compare.runs import Series
from solver.solution import Solution

_CURVES = {PRODUCT: (PRODUCT, "#1b7837"), "pyvrp": ("PyVRP", "#762a83"), BASELINE: (BASELINE, "#888888")}
_PANELS_A_ROW = 4


def plot_gaps(runs: dict[Series, list[Run]], path: Path) -> None:
    """One panel a suite. Its curves cover the same instances, and each begins once all of its runs serve everybody."""
    shown = {series: each for series, each in runs.items() if any(math.isfinite(run.gap) for run in each)}
    if not shown:
        raise ValueError("the plot needs runs on a suite that has references")
    rows, columns = math.ceil(len(shown) / _PANELS_A_ROW), min(len(shown), _PANELS_A_ROW)
    figure = Figure(figsize=(3 * columns, 2.8 * rows), layout="constrained")
    for number, (series, each) in enumerate(shown.items(), 1):
        panel = figure.add_subplot(rows, columns, number)
        sides = {solver: side for solver in _CURVES if (side := by_instance(each, solver))}
        instances = [name for name in by_instance(each, PRODUCT) if all(name in side for side in sides.values())]
        times = np.linspace(0, series.limit, CURVE_POINTS + 1)[1:]
        for solver, side in sides.items() if instances else ():
            gaps = np.mean([np.mean([_gaps(run) for run in side[name]], axis=0) for name in instances], axis=0)
            panel.plot(times, gaps, label=_CURVES[solver][0], color=_CURVES[solver][1], marker="o", markevery=[-1])
        panel.set(title=series.name, xlim=(0, None))
        panel.set_yscale("symlog", linthresh=1)
        panel.set_ylim(min(0, panel.dataLim.y0), max(1, 1.5 * panel.dataLim.y1))
        panel.yaxis.set_major_formatter("{x:g}%")
        panel.grid(alpha=0.3)
        panel.legend(frameon=False)
    figure.supxlabel("Seconds")
    figure.supylabel("Mean gap to the reference")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gap"}):
        figure.savefig(path, dpi=110)


def _gaps(run: Run) -> list[float]:
    return [100 * (float(cost) / run.reference - 1) for cost in run.curve.split()]


def plot_plan(instance: Json, solution: Solution, path: Path) -> None:
    """A colour a route, or a day. Legs to and from banks and dumps are faint. Without locations it draws nothing."""
    if not (first := instance["banks"][0].get("location")):
        return
    axes = ("lon", "lat") if "lat" in first else ("x", "y")
    homes, sites = (
        {str(place["id"]): [place["location"][axis] for axis in axes] for place in places}
        for places in (instance["residents"], instance["banks"] + instance.get("dumps", []))
    )
    figure = Figure(figsize=(12, 11), layout="constrained")
    panel = figure.add_subplot()
    for number, route in enumerate(solution.model_dump()["routes"]):
        stops = [{}, *(stop for stop in route["stops"] if stop["type"] != "break"), {}]
        pickups = np.array([stop.get("type") == "pickup" for stop in stops])
        points = np.array(
            [
                homes[stop["resident"]] if "resident" in stop else sites[stop.get("site", route["bank"])]
                for stop in stops
            ]
        )
        colour = f"C{instance['days'].index(route['day']) if 'day' in route else number}"
        panel.plot(*points.T, color=colour, linewidth=0.4, alpha=0.25)
        panel.plot(*np.where(pickups[:, None], points, np.nan).T, color=colour, linewidth=0.8, marker=".", markersize=2)
    panel.plot(*np.array(list(sites.values())).T, "ks")
    panel.set_aspect(1 / math.cos(math.radians(first.get("lat", 0))))
    distance = sum(route.distance for route in solution.routes)
    totals = f"{len(solution.routes)} routes, distance {distance:,.0f}, cost {solution.cost.total:,.0f}"
    panel.set_title(f"{instance.get('name', '')}\n{totals}")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=140)

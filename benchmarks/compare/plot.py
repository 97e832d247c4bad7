"""Mean gap against time within a run, one panel a suite."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmarks.compare.report import comparisons
from benchmarks.compare.runs import PRODUCT, Run
from solver.problem.geography import Floats

_PLOTTED = ("cordeau-10s", "vidal-30s", "sdo-10s")


def plot(runs: list[Run], path: Path) -> None:
    """Both curves cover the same instances. Each begins once all of its runs serve everybody."""
    compared = [each for each in comparisons(runs) if each.suite in _PLOTTED and each.ours]
    if not compared:
        raise ValueError(f"the plot needs runs of {PRODUCT} on one of {', '.join(_PLOTTED)}")
    figure = Figure(figsize=(3 * len(compared), 3), layout="constrained")
    panels = figure.subplots(1, len(compared), squeeze=False, sharey=True)[0]
    panels[0].set_yscale("symlog", linthresh=0.1, linscale=0.5)
    for panel, comparison in zip(panels, compared, strict=True):
        ours, theirs = comparison.ours, comparison.theirs
        cases = (ours.keys() & theirs.keys()) or set(ours)
        times = np.linspace(0, comparison.limit, 61)
        for name, side, colour in ((PRODUCT, ours, "#1b7837"), ("PyVRP", theirs, "#762a83")):
            if cases <= side.keys():
                gaps = [np.mean([_gaps(run, times) for run in side[case]], axis=0) for case in cases]
                panel.plot(times, np.mean(gaps, axis=0), color=colour, label=name)
        panel.set(title=comparison.title, xlabel="Seconds", xlim=(0, comparison.limit))
        panel.grid(alpha=0.3)
    panels[0].yaxis.set_major_formatter("{x:g}%")
    panels[0].set_ylabel("Mean gap to the reference")
    panels[0].legend(frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gap"}):
        figure.savefig(path, dpi=110)


def _gaps(run: Run, times: Floats) -> Floats:
    """The last point is the run's result, though that may come a moment after its limit."""
    found = [*(point for point in run.trace if point[0] < run.limit), (min(run.seconds, run.limit), run.cost)]
    costs = np.array([np.nan, *(cost for _, cost in found)])
    best = costs[np.searchsorted([when for when, _ in found], times, side="right")]
    return np.asarray(100 * (best / (run.reference or np.nan) - 1))

"""What a suite's runs can be asked to achieve. Targets are on the mean of the seeds, unless they say otherwise."""

from collections.abc import Callable
from functools import partial
from statistics import mean

from benchmarks.common import HALF_A_CENT, gap
from benchmarks.compare.results import BASELINE, PRODUCT, Run, by_instance, cost_of, excess_over, gap_of

Finding = tuple[str, str, bool | None]
"""What is asked, what was measured, and whether that meets it: None where nothing can be said."""
Target = Callable[[list[Run]], Finding]

_HALF_A_TENTH = 0.05


def mean_gap(most: float) -> Target:
    return partial(_mean_gap, most)


def worst_gap(most: float) -> Target:
    return partial(_worst_gap, most)


def _mean_gap(most: float, runs: list[Run]) -> Finding:
    value = mean(map(gap_of, by_instance(runs, PRODUCT).values()))
    return f"mean gap ≤ {most:g}%", f"{value:z.3f}%", value <= most


def _worst_gap(most: float, runs: list[Run]) -> Finding:
    worst = max(by_instance(runs, PRODUCT).values(), key=gap_of)
    return f"each gap ≤ {most:g}%", f"{gap_of(worst):z.3f}% ({worst[0].instance})", gap_of(worst) <= most


def mean_cost(runs: list[Run]) -> Finding:
    ours = by_instance(runs, PRODUCT).values()
    cost, reference = mean(map(cost_of, ours)), mean(each[0].reference for each in ours)
    return "mean cost ≤ the reference", f"{gap(cost, reference):+z.3f}%", cost <= reference + HALF_A_CENT


def each_at_reference(runs: list[Run]) -> Finding:
    """For references that are listed to one decimal."""
    ours = by_instance(runs, PRODUCT)
    above = [name for name, each in ours.items() if cost_of(each) > each[0].reference + _HALF_A_TENTH]
    return "each ≤ its reference", _listed(f"{len(above)} of {len(ours)} above", above), not above


def proven_optima(runs: list[Run]) -> Finding:
    proven = [run for each in by_instance(runs, PRODUCT).values() for run in each if run.proven]
    above = [run.instance for run in proven if run.cost > run.reference + HALF_A_CENT]
    measured = _listed(f"{len(above)} of {len(proven)} runs above", above)
    return "every proven optimum, in every run", measured, not above if proven else None


def no_more_vehicles(runs: list[Run]) -> Finding:
    ours = [run for each in by_instance(runs, PRODUCT).values() for run in each]
    more = [run.instance for run in ours if run.vehicles > (run.reference_vehicles or 0)]
    return "never more vehicles than the reference", _listed(f"{len(more)} of {len(ours)} runs", more), not more


def below_pyvrp(runs: list[Run]) -> Finding:
    excess = excess_over(by_instance(runs, PRODUCT), by_instance(runs, "pyvrp"))
    return "cost below PyVRP's", _mean_excess(excess), mean(excess) < 0 if excess else None


def no_worse(runs: list[Run]) -> Finding:
    excess = excess_over(by_instance(runs, PRODUCT), by_instance(runs, BASELINE))
    return "cost ≤ the baseline's", _mean_excess(excess), mean(excess) <= 1e-9 if excess else None


def _mean_excess(excess: list[float]) -> str:
    return f"{mean(excess):+z.3f}% on {len(excess)} instances" if excess else "not measured"


def _listed(count: str, names: list[str]) -> str:
    return f"{count} ({', '.join(dict.fromkeys(names))})" if names else count

"""Time, memory and speed on synthetic cities of growing size, and re-planning.

python -m benchmarks.scale [--parts sizes replan long]
"""

import argparse
import math
import resource
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from benchmarks.common import gap, table, verdict, warm_pool, with_options
from solver.model import Instance
from solver.replan.amend import amend
from solver.solution import Solution
from solver.solve import solve
from solver.synthetic.generate import city
from solver.validation import parse_instance

_Result = TypeVar("_Result")
_Target = tuple[str, str, str]
_DAY, _CITY, _LARGEST = 1000, 10_000, 50_000
_GRACE = 0.5
"""Seconds by which a run may pass its limit and still have kept it."""
_SHORT, _LONG = 60, 600


@dataclass(frozen=True)
class Measured:
    served_after: float
    """Seconds until a solution that serves everybody is published. Infinite if none is."""
    seconds: float
    overrun: float
    megabytes: float
    iterations: int
    cost: float
    unserved: int

    @property
    def rate(self) -> float:
        return self.iterations / self.seconds


def _in_own_process(function: Callable[..., _Result], *arguments: object) -> _Result:
    with warm_pool(1, "anneal") as pool:
        return pool.submit(function, *arguments).result()


def _timed(instance: Instance) -> Measured:
    served: list[float] = []

    def on_best(best: Solution) -> None:
        if not best.unserved:
            served.append(time.monotonic() - began)

    began = time.monotonic()
    solution = solve(instance, on_best=on_best)
    seconds = time.monotonic() - began
    on_best(solution)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Measured(
        served_after=min(served, default=math.inf),
        seconds=seconds,
        overrun=seconds - (instance.options.seconds or 0),
        megabytes=peak / 1e6,
        iterations=solution.iterations or 0,
        cost=solution.cost.total,
        unserved=len(solution.unserved),
    )


def _solve_city(residents: int, seconds: float) -> Measured:
    return _timed(with_options(parse_instance(city(residents)), seconds))


def _sizes(arguments: argparse.Namespace) -> Iterator[_Target]:
    runs = {size: _in_own_process(_solve_city, size, arguments.seconds) for size in arguments.residents}
    rows = [
        (f"{size:,}", _served(run), f"{run.megabytes:,.0f} MB", f"{run.rate:,.0f}", f"{run.overrun:+z.2f} s")
        for size, run in runs.items()
    ]
    overrun = f"Overrun of {arguments.seconds:g} s"
    print(table(["Residents", "All served after", "Peak memory", "Iterations a second", overrun], rows, 0), end="\n\n")
    if run := runs.get(_CITY):
        yield "10,000: everybody served within 5 s", _served(run), verdict(run.served_after <= 5)
        yield "10,000: under 1 GB", f"{run.megabytes:,.0f} MB", verdict(run.megabytes < 1000)
        if _DAY in runs:
            share = run.rate / runs[_DAY].rate
            yield "10,000: at least half the iterations a second of 1,000", f"{share:.2f}", verdict(share >= 0.5)
    if run := runs.get(_LARGEST):
        yield "50,000: everybody served", _served(run), verdict(not run.unserved)
        yield "50,000: within 3 GB", f"{run.megabytes:,.0f} MB", verdict(run.megabytes <= 3000)
        yield f"50,000: ends within {_GRACE} s of the limit", f"{run.overrun:+z.2f} s", verdict(run.overrun <= _GRACE)


def _served(run: Measured) -> str:
    return f"never ({run.unserved:,} left)" if run.unserved else f"{run.served_after:.2f} s"


def _long(arguments: argparse.Namespace) -> Iterator[_Target]:
    limits = _SHORT * arguments.long_seconds / _LONG, arguments.long_seconds
    short, long = (_in_own_process(_solve_city, _CITY, seconds) for seconds in limits)
    excess, unserved = gap(short.cost, long.cost), short.unserved + long.unserved
    yield (
        f"10,000: the {limits[0]:g} s cost within 2% of the {limits[1]:g} s cost",
        f"{excess:+z.2f}% ({short.cost:,.0f} against {long.cost:,.0f}, {unserved} unserved)",
        verdict(excess <= 2 and not unserved, arguments.long_seconds == _LONG),
    )


def _add_five(seconds: float) -> tuple[float, int]:
    """Seconds from the amendment to the checked plan of a one-second search, and how many it leaves unserved."""
    day = city(_DAY + 5)
    added = [resident | {"service": "pickup"} for resident in day["residents"][_DAY:]]
    instance = with_options(parse_instance(day | {"residents": day["residents"][:_DAY]}), seconds)
    solved = solve(instance)
    began = time.monotonic()
    revised = solve(parse_instance(amend(instance, solved, {"add": added, "options": {"time_limit": 1}})))
    return time.monotonic() - began, len(revised.unserved)


def _replan(arguments: argparse.Namespace) -> Iterator[_Target]:
    seconds, unserved = _in_own_process(_add_five, arguments.seconds)
    measured = f"{seconds:.2f} s, {unserved} unserved"
    yield (
        "5 residents added to a solved day of 1,000: a valid plan in 2 s",
        measured,
        verdict(seconds <= 2 and not unserved),
    )


_PARTS = {"sizes": _sizes, "replan": _replan, "long": _long}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", nargs="+", choices=_PARTS, default=["sizes", "replan"])
    parser.add_argument("--residents", type=int, nargs="+", default=[200, _DAY, 2000, _CITY, 20_000, _LARGEST])
    parser.add_argument("--seconds", type=float, default=20, help="for each size, and for the day that is re-planned")
    parser.add_argument("--long-seconds", type=float, default=_LONG, help="the part `long` sets it against a tenth")
    arguments = parser.parse_args()
    targets = [target for part in arguments.parts for target in _PARTS[part](arguments)]
    if targets:
        print(table(["Target", "Measured", "Result"], targets, 3))


if __name__ == "__main__":
    main()

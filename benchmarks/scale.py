"""Time and memory on large synthetic days and weeks, and re-planning. Each run has a process of its own.

python -m benchmarks.scale DATA_FOLDER [--parts first-plan week kerbside sizes replan long]
"""

import argparse
import json
import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from benchmarks.common import (
    RESULTS,
    Json,
    checker_fault,
    gap,
    table,
    tool,
    verdict,
    warm_pool,
    with_options,
    write_csv,
)
from benchmarks.measure import Measured, timed
from benchmarks.suites import from_tool, shuffled
from solver.replan.amend import amend
from solver.solve import solve
from solver.synthetic import door_to_door
from solver.synthetic.generate import city
from solver.validation import parse_instance

_Result = TypeVar("_Result")
_Finding = tuple[str, str, bool | None]
"""What is asked, what was measured, and whether that meets it: None where only a figure is asked for."""
_Make = Callable[[], Json]

_DAY, _CITY, _LARGEST = 1000, 10_000, 50_000
_SIZES = (200, _DAY, 2000, _CITY, 20_000, _LARGEST)
_GRACE = 0.5
"""Seconds by which a run may pass its limit and still have kept it."""


def _in_own_process(function: Callable[..., _Result], *arguments: object) -> _Result:
    with warm_pool(1, "anneal") as pool:
        return pool.submit(function, *arguments).result()


def _checked(make: _Make, seconds: float, checker: Path, picture: Path | None) -> Measured:
    """The instance is made again for the checker, so that the peak of memory is the solver's."""
    solution, measured = timed(with_options(parse_instance(shuffled(make(), 0)), seconds))
    instance = make()
    if fault := checker_fault(checker, json.dumps(instance), solution.model_dump_json()):
        raise ValueError(fault)
    if picture:
        from benchmarks.compare.plot import plot_plan

        plot_plan(instance, solution, picture)
    return measured


def _run(name: str, make: _Make, seconds: float, flags: argparse.Namespace) -> Measured:
    seconds *= flags.time_factor
    picture = flags.maps and flags.maps / f"{name}-{seconds:g}s.png"
    return _in_own_process(_checked, make, seconds, tool(flags.data, "check_solution"), picture)


def _served(run: Measured) -> str:
    return f"never ({run.unserved:,} left)" if run.unserved else f"{run.served_after:.2f} s"


def _served_within(name: str, run: Measured, seconds: float) -> _Finding:
    return f"{name}: everybody served within {seconds:g} s", _served(run), run.served_after <= seconds


def _fits(name: str, run: Measured, gigabytes: int) -> _Finding:
    return f"{name}: within {gigabytes} GB", f"{run.megabytes:,.0f} MB", run.megabytes <= 1000 * gigabytes


def _costs(run: Measured, other: Measured) -> str:
    return " against ".join(
        f"{each.cost:,.0f} with {len(each.vehicles)} routes" + (f", {each.unserved} unserved" if each.unserved else "")
        for each in (run, other)
    )


def _many_types() -> Json:
    """Twenty types of growing size, price and speed, at each of 500 banks."""
    instance = city(_LARGEST, 500)
    [cart] = instance["vehicles"]
    vehicles = [
        cart
        | {"id": f"type-{size}", "capacity": 20 * size, "speed_factor": 0.8 + size / 50}
        | {"fixed_cost": 40_000 + 4500 * size, "distance_cost": 750 + 50 * size}
        for size in range(3, 23)
    ]
    return instance | {"vehicles": vehicles}


def _first_plan(flags: argparse.Namespace) -> Iterator[_Finding]:
    run = _run("many-types", _many_types, 2, flags)
    yield _served_within(f"50,000 residents, 500 banks, 20 types, limit {run.limit:g} s", run, 5)
    yield "Its end, peak memory and warnings", f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB, {run.warnings}", None


def _district_days() -> Json:
    """The usual way to plan a week: six sectors of whole districts, about equal in size, each with its own day.

    A second or third visit is spread evenly from that day.
    """
    week = door_to_door.week(_CITY)
    days, districts = week["days"], defaultdict(list)
    for resident in week["residents"]:
        districts[door_to_door.district_of(resident["id"])].append(resident)
    middle = _centre(week["residents"])

    def bearing(residents: list[Json]) -> float:
        way = _centre(residents) - middle
        return math.atan2(way.imag, way.real)

    for rank, residents in enumerate(sorted(districts.values(), key=bearing)):
        first = rank * len(days) // len(districts)
        for resident in residents:
            wait = len(days) // resident.pop("visits")
            resident["day_patterns"] = [days[first % wait :: wait]]
    return week


def _centre(residents: list[Json]) -> complex:
    return sum(complex(each["location"]["x"], each["location"]["y"]) for each in residents) / len(residents)


def _week(flags: argparse.Namespace) -> Iterator[_Finding]:
    name, free = "A week of 10,000", _run("week", partial(door_to_door.week, _CITY), 60, flags)
    yield _served_within(name, free, 5)
    yield _fits(name, free, 1)
    fixed = _run("district-days", _district_days, 60, flags)
    saving = f"{-gap(free.cost, fixed.cost):z.2f}% ({_costs(free, fixed)})"
    yield f"{name}: saving against fixing each district's days first", saving, None


def _against_ten_times(name: str, short: Measured, long: Measured, most: float) -> _Finding:
    excess = gap(short.cost, long.cost)
    asked = f"{name}: the {short.limit:g} s cost within {most:g}% of the {long.limit:g} s cost"
    return asked, f"{excess:+z.2f}% ({_costs(short, long)})", excess <= most and not short.unserved + long.unserved


def _kerbside(flags: argparse.Namespace) -> Iterator[_Finding]:
    name, make = "Kerbside 40,000", partial(from_tool, tool(flags.data, "kerbside"), "kerbside", 40_000, 1, "shift")
    short = _run("kerbside-40000", make, 100, flags)
    yield f"{name}: first plan; cost after {short.limit:g} s", f"{_served(short)}; {short.cost:,.0f}", None
    yield _fits(name, short, 1)
    yield _against_ten_times(name, short, _run("kerbside-40000", make, 1000, flags), 1.5)


def _long(flags: argparse.Namespace) -> Iterator[_Finding]:
    short, long = (_run("city-10000", partial(city, _CITY), seconds, flags) for seconds in (60, 600))
    yield _against_ten_times("10,000", short, long, 2)


def _sizes(flags: argparse.Namespace) -> Iterator[_Finding]:
    runs = {size: _run(f"city-{size}", partial(city, size), 20, flags) for size in _SIZES}
    for size, run in runs.items():
        figures = f"{_served(run)}, {run.megabytes:,.0f} MB, {run.rate:,.0f}, {run.overrun:+z.2f} s"
        yield f"{size:,}: first plan, peak memory, moves a second, overrun of {run.limit:g} s", figures, None
    yield _served_within("10,000", runs[_CITY], 5)
    yield _fits("10,000", runs[_CITY], 1)
    share = runs[_CITY].rate / (runs[_DAY].rate or math.nan)
    yield "10,000: at least half the moves a second of 1,000", f"{share:.2f}", share >= 0.5
    yield _fits("50,000", largest := runs[_LARGEST], 3)
    yield f"50,000: ends within {_GRACE} s of the limit", f"{largest.overrun:+z.2f} s", largest.overrun <= _GRACE


def _add_five(seconds: float) -> tuple[float, int]:
    """Seconds from the amendment to the checked plan of a one-second search, and how many it leaves unserved."""
    day = city(_DAY + 5)
    added = [resident | {"service": "pickup"} for resident in day["residents"][_DAY:]]
    instance = with_options(parse_instance(day | {"residents": day["residents"][:_DAY]}), seconds)
    solved = solve(instance)
    began = time.monotonic()
    revised = solve(parse_instance(amend(instance, solved, {"add": added, "options": {"time_limit": 1}})))
    return time.monotonic() - began, len(revised.unserved)


def _replan(flags: argparse.Namespace) -> Iterator[_Finding]:
    seconds, unserved = _in_own_process(_add_five, 20 * flags.time_factor)
    asked = "5 residents added to a solved day of 1,000: a valid plan in 2 s"
    yield asked, f"{seconds:.2f} s, {unserved} unserved", seconds <= 2 and not unserved


_PARTS = {
    "first-plan": _first_plan,
    "week": _week,
    "sizes": _sizes,
    "replan": _replan,
    "kerbside": _kerbside,
    "long": _long,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("data", type=Path, help="the data folder, for the tools/ beside it")
    add("--parts", nargs="+", choices=_PARTS, default=["first-plan", "week", "sizes", "replan"])
    add("--time-factor", type=float, default=1, help="multiplies each time limit")
    add("--results", type=Path, default=RESULTS, help="the folder of CSV files; each figure is kept as it comes")
    add("--maps", type=Path, metavar="FOLDER", help="draw each plan there")
    flags = parser.parse_args()
    headings, as_specified = ["Figure", "Measured", "Result"], flags.time_factor == 1
    print(table(headings, [], 3))
    try:
        for part in flags.parts:
            path, rows = flags.results / f"scale-{part}{'' if as_specified else f'-x{flags.time_factor:g}'}.csv", []
            for asked, measured, met in _PARTS[part](flags):
                rows.append([asked, measured, "" if met is None else verdict(met, as_specified)])
                write_csv(path, headings, rows)
                print(table(headings, rows).splitlines()[-1], flush=True)
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()

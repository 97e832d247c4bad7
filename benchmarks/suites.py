"""The sets of instances that solvers are compared on, with their reference costs, time limits and targets."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import Literal, cast

from benchmarks import dispatch_instances, malaga
from benchmarks.common import Json, module_at, rows_in, tool
from benchmarks.compare import targets
from solver.formats import read_document
from solver.solution import Solution

HALVES = ("tuning", "held-out")

_KERBSIDE_REFERENCES = {("plain", 1): 1068.1, ("plain", 2): 1040.5, ("shift", 1): 1853.8, ("shift", 2): 1768.2}
"""Of 4,000 households: groups of about 12 were routed, each trip ordered by LKH, and the plan annealed for 30 s."""
_KIM_LUNCH = (660 - 1e-4, 720 + 1e-4)


@dataclass(frozen=True)
class Case:
    name: str
    make: Callable[[], Json]
    """Called in the process that solves it."""
    reference: float | None = None
    reference_vehicles: int | None = None
    proven: bool = False
    beyond_pyvrp: bool = False
    half: str = HALVES[0]


@dataclass(frozen=True)
class Suite:
    load: Callable[[Path], Iterable[Case]]
    seconds: float
    aims: Sequence[targets.Target] = ()
    pyvrp: Literal["pyvrp-default", "pyvrp-fitted"] | None = None
    """Its defaults on the sets that it is developed on. None where it cannot state the rules."""
    threads: int = 1
    seeds: int = 3
    """How many its targets are stated for."""
    remark: Callable[[Solution], str | None] | None = None
    """What a reader of the cost should also know."""

    def cases(self, data: Path, halves: Sequence[str] = HALVES, patterns: Sequence[str] = ("*",)) -> list[Case]:
        """In order of name, the first, third and so on are for tuning."""
        by_name = sorted(self.load(data), key=lambda case: case.name)
        cases = [replace(case, half=HALVES[number % 2]) for number, case in enumerate(by_name)]
        return [case for case in cases if case.half in halves and any(fnmatch(case.name, each) for each in patterns)]


def shuffled(instance: Json, seed: int) -> Json:
    """With the residents in random order: a file's own order can give a good route away."""
    residents, banks = instance["residents"], len(instance["banks"])
    order = random.Random(seed).sample(range(len(residents)), len(residents))
    travel = dict(instance.get("travel", {}))
    for name in ("distances", "durations"):
        if table := travel.get(name):
            places = [*range(banks), *(banks + each for each in order), *range(banks + len(order), len(table))]
            travel[name] = [[row[target] for target in places] for row in (table[origin] for origin in places)]
    return instance | {"travel": travel, "residents": [residents[each] for each in order]}


def from_tool(script: Path, function: str, *arguments: object) -> Json:
    return dict(getattr(module_at(script), function)(*arguments))


def from_file(path: Path) -> Json:
    return cast(Json, read_document(path.read_bytes(), path.name))


def _public(folder: str, data: Path) -> Iterator[Case]:
    for row in rows_in(data / "public" / "reference.csv"):
        if row["set"] == folder:
            path = data / "public" / folder / row["file"]
            make = partial(from_tool, tool(data, "public_sets"), "read", path)
            yield Case(path.stem, make, float(row["cost"]), proven="proven" in row["source"])


def _kerbside(data: Path) -> Iterator[Case]:
    for (kind, seed), cost in _KERBSIDE_REFERENCES.items():
        yield Case(f"{kind}-{seed}", partial(from_tool, tool(data, "kerbside"), "kerbside", 4000, seed, kind), cost)


def _malaga(data: Path) -> Iterator[Case]:
    yield Case("refuse", partial(malaga.night, data / "real" / "malaga-trash.geojson.gz"))


def _multi_depot(folder: str, data: Path) -> Iterator[Case]:
    for row in rows_in(data / "best-known.csv"):
        if (path := data / f"{row['instance']}.txt").parent.name == folder:
            yield Case(path.stem, partial(from_file, path), float(row["best_known"]))


def _self_delivery(data: Path) -> Iterator[Case]:
    """PyVRP has no bank capacities, and they bind on all but `sdo-*`."""
    for row in rows_in(data / "sdo" / "reference.csv"):
        if "proven" not in row["status"]:
            name = row["instance"]
            make = partial(from_file, data / "sdo" / f"{name}.json")
            yield Case(name, make, float(row["cost"]), int(row["vehicles"]), beyond_pyvrp=not name.startswith("sdo-"))


def _dispatch(_data: Path) -> Iterator[Case]:
    return (Case(name, partial(dict, day)) for name, day in dispatch_instances.instances().items())


def _routes_without_lunch(solution: Solution) -> str | None:
    """Kim's rules demand lunch of a route that starts within its window, and ours do not."""
    late = [route for route in solution.routes if _KIM_LUNCH[0] <= route.start <= _KIM_LUNCH[1]]
    count = sum(all(stop.type != "break" for stop in route.stops) for route in late)
    return f"Routes that start between 11:00 and 12:00 and take no lunch: {count}." if count else None


_cordeau, _vidal = partial(_multi_depot, "cordeau"), partial(_multi_depot, "vidal")
_mean_gap, _worst_gap = targets.mean_gap, targets.worst_gap

SUITES = {
    "kerbside": Suite(_kerbside, 10, [targets.each_at_reference]),
    "tours": Suite(partial(_public, "tours"), 10, [_mean_gap(0.7)], "pyvrp-default"),
    "belgium": Suite(partial(_public, "belgium"), 60, [_mean_gap(1.3)], "pyvrp-default"),
    "windows": Suite(partial(_public, "windows"), 30, [_mean_gap(1.0)], "pyvrp-default"),
    "cvrp": Suite(partial(_public, "cvrp"), 30, [_mean_gap(0.4)], "pyvrp-default"),
    "fleets": Suite(partial(_public, "fleets"), 30, [_mean_gap(0.5)], "pyvrp-default"),
    "prizes": Suite(partial(_public, "prizes"), 30, [_mean_gap(0.7), targets.below_pyvrp], "pyvrp-default"),
    "compartments": Suite(partial(_public, "compartments"), 10, [targets.each_at_reference], "pyvrp-fitted"),
    "kim": Suite(
        partial(_public, "kim"), 60, [_mean_gap(0), targets.mean_cost, _worst_gap(1)], remark=_routes_without_lunch
    ),
    "pvrpif": Suite(partial(_public, "pvrpif"), 10, [_mean_gap(0.1), targets.proven_optima]),
    "pvrp": Suite(partial(_public, "pvrp"), 30, [_mean_gap(0.3)]),
    "malaga": Suite(_malaga, 60, seeds=1),
    "cordeau-1s": Suite(_cordeau, 1, [_mean_gap(0.7)], "pyvrp-fitted"),
    "cordeau": Suite(_cordeau, 10, [_mean_gap(0.15), _worst_gap(0.6)], "pyvrp-fitted"),
    "cordeau-60s": Suite(_cordeau, 60, [_mean_gap(0.05)], threads=2, seeds=1),
    "vidal": Suite(_vidal, 30, [_mean_gap(1.0)], "pyvrp-fitted"),
    "sdo": Suite(_self_delivery, 10, [targets.mean_cost, targets.no_more_vehicles], "pyvrp-fitted"),
    "dispatch": Suite(_dispatch, 10, [targets.below_pyvrp], "pyvrp-fitted"),
}

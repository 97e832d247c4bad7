"""The sets of instances that solvers are compared on, with their reference costs and time limits."""

from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

from benchmarks import dispatch_instances
from benchmarks.common import instance_in, rows_in
from solver.model import Instance
from solver.validation import parse_instance


@dataclass(frozen=True)
class Case:
    name: str
    instance: Instance
    reference: float | None = None
    reference_vehicles: int | None = None


@dataclass(frozen=True)
class Suite:
    load: Callable[[Path], list[Case]]
    size: int
    seconds: float
    threads: int = 1
    seeds: int = 3
    """How many its target is stated for."""

    def cases(self, data: Path, patterns: list[str]) -> list[Case]:
        return [case for case in self.load(data) if any(fnmatch(case.name, pattern) for pattern in patterns)]


def _published(folder: str, data: Path) -> list[Case]:
    known = {Path(row["instance"]): float(row["best_known"]) for row in rows_in(data / "best-known.csv")}
    return [
        Case(path.name, instance_in(data / f"{path}.txt"), cost)
        for path, cost in known.items()
        if path.parent.name == folder
    ]


def _self_delivery(data: Path) -> list[Case]:
    return [
        Case(
            row["instance"],
            instance_in(data / "sdo" / f"{row['instance']}.json"),
            float(row["cost"]),
            int(row["vehicles"]),
        )
        for row in rows_in(data / "sdo" / "reference.csv")
        if "proven" not in row["status"]
    ]


def _dispatch(_data: Path) -> list[Case]:
    return [Case(name, parse_instance(day)) for name, day in dispatch_instances.instances().items()]


SUITES = {
    "cordeau-1s": Suite(partial(_published, "cordeau"), size=20, seconds=1),
    "cordeau-10s": Suite(partial(_published, "cordeau"), size=20, seconds=10),
    "cordeau-60s": Suite(partial(_published, "cordeau"), size=20, seconds=60, threads=2, seeds=1),
    "vidal-30s": Suite(partial(_published, "vidal"), size=8, seconds=30),
    "sdo-10s": Suite(_self_delivery, size=29, seconds=10),
    "dispatch": Suite(_dispatch, size=8, seconds=10),
}

"""Named measures are the user's own words, so a slip of the pen would silently lift a limit or a rate."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from solver.errors import Fault
from solver.model import Instance
from solver.model.faults import path_of, shown
from solver.model.fields import MAX_MEASURES

_Mention = tuple[tuple[int | str, ...], Mapping[str, float]]
"""The steps of a path, and the measures there."""


def measure_faults(instance: Instance) -> Iterator[Fault]:
    if len(names := instance.measures) > MAX_MEASURES:
        name, path = list(_first_paths([*_limits(instance), *_amounts(instance)]).items())[MAX_MEASURES]
        message = f"{shown(name)} is one of {len(names):,} named measures, and there may be at most {MAX_MEASURES}"
        yield Fault(path, "too_large", message)


def measure_warnings(instance: Instance) -> Iterator[str]:
    """Names that look alike are let be if they stand side by side both in amounts and in limits or rates."""
    amounts, limits = _amounts(instance), _limits(instance)
    paths, yielded = _first_paths([*limits, *amounts]), _first_paths(amounts)
    suspects: set[str] = set()
    for one, other in combinations(paths, 2):
        if _alike(one, other) and not all(_side_by_side(one, other, mentions) for mentions in (limits, amounts)):
            suspects |= {one, other}
            yield (
                f"{paths[other]}: {shown(other)} looks like {shown(one)} in {paths[one]}, "
                "but they count as different measures."
            )
    for name, path in paths.items():
        if name not in yielded and name not in suspects:
            yield f"{path} has no effect: no resident has {shown(name)} among their amounts."


def _amounts(instance: Instance) -> list[_Mention]:
    return [(("residents", i, "amounts"), it.amounts) for i, it in enumerate(instance.residents) if it.amounts]


def _limits(instance: Instance) -> list[_Mention]:
    holders = [
        ((name, i, "capacities"), holder.capacities)
        for name in ("vehicles", "banks", "dumps")
        for i, holder in enumerate(getattr(instance, name))
    ]
    return [*holders, (("self_delivery", "rates"), instance.self_delivery.rates)]


def _first_paths(mentions: list[_Mention]) -> dict[str, str]:
    paths: dict[str, str] = {}
    for steps, measures in mentions:
        paths.update((name, path_of((*steps, name))) for name in measures if name not in paths)
    return paths


def _side_by_side(one: str, other: str, mentions: list[_Mention]) -> bool:
    return any(one in measures and other in measures for _, measures in mentions)


def _alike(one: str, other: str) -> bool:
    """The same but for case, and for one letter that is added, changed, or swapped with the next."""
    a, b = one.casefold(), other.casefold()
    same = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])

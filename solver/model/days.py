"""The sets of days on which a resident may be served."""

import functools
import math
from collections.abc import Sequence
from itertools import accumulate, combinations, pairwise

from solver.model.instance import Resident

Pattern = tuple[int, ...]
"""Positions in the instance's `days`, rising."""
_MOST_EVEN_PATTERNS = 64


def patterns(resident: Resident, days: Sequence[str] | None) -> tuple[Pattern, ...]:
    """Those that the search chooses from. Without `days` it is the one day, `((0,),)`.

    Where `visits` can be spread evenly in over 64 ways, only the most regular of them is kept, begun on each day.
    """
    if days and resident.day_patterns:
        return _listed(tuple(map(tuple, resident.day_patterns)), tuple(days))
    return _even(resident.visits, len(days) if days else 1)


def thinned(visits: int, day_count: int) -> bool:
    """Whether there are more even spreads than `patterns` gives."""
    return day_count * math.comb(visits, day_count % visits) > _MOST_EVEN_PATTERNS * visits


def allows(resident: Resident, days: Sequence[str] | None, pattern: Pattern) -> bool:
    """Whether the resident may be served on just these days, be they among `patterns` or not."""
    if not days or resident.day_patterns:
        return pattern in patterns(resident, days)
    if len(pattern) != resident.visits:
        return False
    waits = [later - earlier for earlier, later in pairwise((*pattern, pattern[0] + len(days)))]
    return min(waits) >= max(1, max(waits) - 1)


@functools.lru_cache(maxsize=4096)
def _listed(listed: tuple[tuple[str, ...], ...], days: tuple[str, ...]) -> tuple[Pattern, ...]:
    return tuple(dict.fromkeys(tuple(i for i, day in enumerate(days) if day in names) for names in listed))


@functools.cache
def _even(visits: int, day_count: int) -> tuple[Pattern, ...]:
    wait, longer = divmod(day_count, visits)
    if not thinned(visits, day_count):
        rhythms = [
            list(accumulate(wait + (i in long_waits) for i in range(visits)))
            for long_waits in combinations(range(visits), longer)
        ]
    else:
        rhythms = [[i * day_count // visits for i in range(visits)]]
    begun = (sorted((first + day) % day_count for day in rhythm) for rhythm in rhythms for first in range(day_count))
    return tuple(sorted(set(map(tuple, begun))))

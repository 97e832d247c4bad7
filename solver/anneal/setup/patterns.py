"""The residents' patterns of days, all at once. A pattern has a bit for each day."""

from collections.abc import Iterator

import numpy as np

from solver.anneal.kernels.records import City
from solver.anneal.kernels.structs import Flags, Integers


def each_pattern(city: City) -> Iterator[Integers]:
    """Every resident's first, then their second, and so on. Those who have fewer repeat their last."""
    residents = city.stops[: city.facts.residents]
    for i in range((residents.last_pattern - residents.first_pattern).max(initial=0) + 1):
        yield city.patterns[np.minimum(residents.first_pattern + i, residents.last_pattern)]


def has_a_pattern(city: City, possible: Flags) -> Flags:
    """For each resident, whether some pattern has only possible stops."""
    days = (1 << np.arange(city.facts.days)) @ possible.reshape(city.facts.days, -1)
    return np.asarray(np.any([pattern & ~days == 0 for pattern in each_pattern(city)], axis=0))

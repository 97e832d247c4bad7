"""Of equally cheap plans, the one that a driver would follow."""

import random

import pytest

from tests.solver.anneal.support import solved_in
from tests.solver.street import cart, resident, street


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("addresses", [3, 15, 50])
def test_a_street_is_served_in_one_direction_with_each_address_together(seed, addresses):
    homes = [resident(f"{x}{flat}", 10 * x, service_time=1) for x in range(1, addresses + 1) for flat in "ab"]
    random.Random(seed).shuffle(homes)
    [route] = solved_in(street(homes, [cart(capacity=1000)]), 3000, seed=seed).routes
    numbers = [int(stop.resident[:-1]) for stop in route.stops]
    assert numbers in (sorted(numbers), sorted(numbers, reverse=True))


def test_windows_may_keep_the_stops_of_an_address_apart():
    windows = {"early": (5, 0, 10), "far": (9, 20, 30), "late": (5, 60, 70)}
    homes = [resident(name, x, time_windows=[window]) for name, (x, *window) in windows.items()]
    [route] = solved_in(street(homes), 1000).routes
    assert [stop.resident for stop in route.stops] == ["early", "far", "late"]

"""Which kinds of vehicle the search spends time on."""

import pytest

from solver.anneal.stages.bulk_choices import has_bulk_choices
from tests.solver.anneal.support import solved_in, threads_for
from tests.solver.street import cart, resident, street

HOMES = [resident(f"R{x}", x) for x in range(1, 51)]
CARTS = cart(capacity=5, count=12, fixed_cost=100)


@pytest.mark.parametrize(
    ("other", "is_tried"),
    [
        ({"capacity": 50, "fixed_cost": 1300}, True),
        ({"capacity": 50, "fixed_cost": 13_000}, False),
        ({"capacity": 5, "fixed_cost": 110}, True),
        ({"capacity": 5, "fixed_cost": 5000, "distance_cost": 0.1}, False),
        ({"capacity": 5, "fixed_cost": 0, "distance_cost": 500}, False),
    ],
)
def test_an_idle_kind_is_tried_in_bulk_only_if_it_might_pay(other, is_tried):
    threads = threads_for(street(HOMES, [CARTS, cart("other", **other)]))
    assert has_bulk_choices(threads) == is_tried


def test_a_hopeless_kind_still_serves_those_whom_no_other_can():
    vehicles = [CARTS, cart("crane", 50, fixed_cost=13_000)]
    solution = solved_in(street([*HOMES, resident("heavy", 60, 30)], vehicles), 5000)
    assert not solution.unserved
    assert "crane" in [route.vehicle for route in solution.routes]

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


@pytest.mark.parametrize("dear", [{"duration_cost": 1000}, {"distance_cost": 500}, {"fixed_cost": 50_000}])
def test_a_dear_spare_changes_neither_the_temperature_nor_the_weights(dear):
    alone, with_spare = (
        threads_for(street(HOMES, [CARTS, *spare])).scales for spare in ([], [cart("spare", 5, count=12, **dear)])
    )
    assert (with_spare.step, *with_spare.least_weights) == pytest.approx((alone.step, *alone.least_weights))


def test_a_dear_kind_that_is_needed_does_count():
    few = CARTS | {"count": 5}
    alone, with_more = (
        threads_for(street(HOMES, [few, *more])).scales for more in ([], [cart("hired", 5, count=5, distance_cost=500)])
    )
    assert with_more.step > 100 * alone.step

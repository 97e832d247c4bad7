"""Dumps, measures, limits and weeks on one street, where the best plan can be worked out on paper."""

import pytest

from tests.solver.anneal.support import solved_in
from tests.solver.street import bank, cart, dump, resident, street

WEEK = ["Mon", "Tue", "Wed", "Thu"]


def sites_of(solution):
    return [stop.site for route in solution.routes for stop in route.stops if stop.type == "unload"]


@pytest.mark.parametrize(
    ("near", "expected"),
    [
        ({}, "near"),
        ({"fee_per_amount": 5}, "far"),
        ({"hours": [0, 5]}, "far"),
        ({"capacity": 9}, "far"),
        ({"hours": [95, 99]}, "far"),
    ],
)
def test_the_load_goes_to_the_cheapest_dump_that_is_open_and_has_room(near, expected):
    dumps = [dump("near", 12, **near), dump("far", 20)]
    data = street([resident("R", 10, 10)], [cart(unload_at=["near", "far"], shift=[0, 100])], dumps=dumps)
    assert sites_of(solved_in(data, 1000)) == [expected]


def test_each_material_goes_to_the_site_that_takes_it():
    homes = [resident(name, x, amounts={name: 1}) for name, x in (("glass", 3), ("paper", 4))]
    dumps = [dump("kiln", 5, capacities={"paper": 0}), dump("mill", 6, capacities={"glass": 0})]
    solution = solved_in(street(homes, [cart(unload_at=["kiln", "mill"], max_trips=2)], dumps=dumps), 3000)
    assert (sorted(sites_of(solution)), solution.cost.total) == (["kiln", "mill"], 14)


def test_a_price_on_the_longest_route_evens_out_the_crews():
    homes = [resident(f"R{i}", 1, service_time=10) for i in range(8)]
    solution = solved_in(street(homes, [cart(count=2)], prices={"longest_route": 1}), 5000)
    assert [len(route.stops) for route in solution.routes] == [4, 4]


def test_a_price_on_co2_brings_out_the_clean_vehicle():
    vehicles = [cart("diesel", co2_per_distance=1), cart("electric", distance_cost=2, co2_per_distance=0)]
    chosen = [solved_in(street([resident("R", 5)], vehicles, prices={"co2": it}), 1000).routes[0] for it in (0.5, 2)]
    assert [route.vehicle for route in chosen] == ["diesel", "electric"]


@pytest.mark.parametrize("seed", range(3))
def test_each_village_gets_a_day_of_its_own(seed):
    homes = [resident(f"R{x}", x) for village in (-100, 100) for x in range(village, village + 10)]
    data = street(homes, [cart()], [bank()], days=WEEK)
    solution = solved_in(data, 20_000, seed=seed)
    assert (len(solution.routes), solution.cost.total) == (2, 2 * 100 + 2 * 109)


@pytest.mark.parametrize("seed", range(3))
def test_those_who_need_one_visit_share_the_days_of_those_who_need_two(seed):
    homes = [resident(f"R{x}", x, visits=1 + x % 2) for x in range(50, 62)]
    solution = solved_in(street(homes, [cart(fixed_cost=100)], days=WEEK), 20_000, seed=seed)
    assert sorted(route.day for route in solution.routes) in (["Mon", "Wed"], ["Thu", "Tue"])

"""The legs of a town that can be worked out on paper, in blocks."""

import itertools
import random

import numba
import numpy as np
import pytest

from solver.anneal.kernels import network
from solver.anneal.setup.network import network_of, points_of
from solver.evaluator.travel import Travel
from solver.problem.geography import Geography
from solver.roads import Roads, Stopped, layout, survey
from solver.roads.map_router import MapRouter
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.roads.streets import (
    BLOCK_KM,
    BRAZIL,
    ISLAND,
    JAVA,
    NO_TURN,
    ONE_WAY_ROW,
    SIDE,
    blocks_along,
    town,
    town_map,
    travel_in,
)

KERB = {"metric": "road", "approach": "kerb"}


def blocks(count):
    return pytest.approx(count * BLOCK_KM, rel=0.01, abs=0.005)


def fleet(*profiles):
    return [{"id": profile, "capacity": 1000, "profile": profile} for profile in profiles]


def scattered(count, seed=0):
    rng = random.Random(seed)
    return {
        f"R{seed}-{r}": (rng.uniform(0, SIDE - 1), rng.randrange(SIDE) + rng.choice((-0.03, 0.03)))
        for r in range(count)
    }


def all_legs(data, roads):
    return np.array(Geography.of(survey(parse_instance(data), roads).instance).tables())


def test_a_one_way_street_is_longer_against_the_traffic(either):
    travel = travel_in(town({"a": (2.2, ONE_WAY_ROW), "b": (2.7, ONE_WAY_ROW), "c": (4.2, ONE_WAY_ROW)}), either)
    assert [travel.drive(*leg)[0] for leg in [(1, 2), (2, 1), (1, 3), (3, 1)]] == list(map(blocks, [0.5, 3.5, 2, 6]))
    assert travel.drive(1, 2)[1] == pytest.approx(0.5 * BLOCK_KM / 25 * 60, rel=0.03)


def test_a_turn_restriction_holds(either):
    x, y = NO_TURN
    travel = travel_in(town({"west": (x - 0.2, y), "north": (x, y + 0.2)}), either)
    assert (travel.drive(2, 1)[0], travel.drive(1, 2)[0]) == (blocks(0.4), blocks(4))


def test_there_is_no_way_to_an_island(either):
    distances, _ = all_legs(town({"a": (ISLAND + 1, 1), "b": (ISLAND + 2, 1)}), either)
    assert np.isinf(distances).tolist() == [[False, True, True], [True, False, False], [True, False, False]]


@pytest.mark.parametrize(("west", "near_side"), [(JAVA, 1), (BRAZIL, 2)])
@pytest.mark.parametrize("source", ["map", "server"])
def test_the_kerb_is_on_the_side_where_traffic_keeps(tmp_path, west, near_side, source):
    """Eastwards from the bank, the north side is on the left. The other is reached round the block."""
    (tmp_path / "town.osm").write_text(town_map(west))
    day = town({"north": (4.6, 2.03), "south": (4.6, 1.97)}, [(4.2, 2)], west, travel=KERB)
    with (roads := Roads(map=tmp_path / "town.osm")).server("car") as server:
        travel = travel_in(day, roads if source == "map" else Roads(server.url))
    assert (travel.drive(0, near_side)[0], travel.drive(0, 3 - near_side)[0]) == (blocks(0.4), blocks(3.6))
    assert travel.drive(near_side, 0)[0] == blocks(3.6), "it drives on, and does not turn round"


def test_a_truck_drives_on_where_a_car_turns_round(roads):
    day = town({"R": (4.6, 2)}, [(4.2, 2)], vehicles=fleet("car", "truck"))
    travel = travel_in(day, roads)
    there_and_back = [travel.drive(0, 1, profile)[0] + travel.drive(1, 0, profile)[0] for profile in ("car", "truck")]
    assert there_and_back == [blocks(0.8), blocks(4)]


def test_a_truck_serves_a_block_in_one_round(roads):
    homes = {"south": (4.5, 2), "east": (5, 2.5), "north": (4.5, 3), "west": (4, 2.5)}
    [route] = solve(parse_instance(town(homes, [(4.2, 2)], vehicles=fleet("truck"))), roads=roads).routes
    assert route.distance == blocks(4)


@pytest.mark.parametrize("order", [["south", "east", "north", "west"], ["west", "north", "east", "south"]])
def test_in_a_replan_a_truck_keeps_the_directions_of_its_earlier_route(roads, order):
    homes = {"south": (4.5, 2), "east": (5, 2.5), "north": (4.5, 3), "west": (4, 2.5)}
    earlier = {"routes": [{"bank": "B1", "vehicle": "truck", "stops": [{"resident": key} for key in ["gone", *order]]}]}
    travel = travel_in(town(homes, [(4.2, 2)], vehicles=fleet("truck"), replan={"solution": earlier}), roads)
    tour = [0, *(1 + list(homes).index(key) for key in order), 0]
    assert sum(travel.drive(*leg, "truck")[0] for leg in itertools.pairwise(tour)) == blocks(4)


def test_each_profile_has_its_own_lanes(roads):
    homes = {"footway": (2.5, 2.5), "alley": (2.5, 7.5), "street": (1.5, 0)}
    travel = travel_in(town(homes, vehicles=fleet("truck", "motorcycle", "cart")), roads)
    served = {p: [travel.drive(0, place, p)[0] < np.inf for place in (1, 2, 3)] for p in travel.roads.profiles}
    assert served == {"truck": [False, False, True], "motorcycle": [False, True, True], "cart": [True, True, True]}
    assert travel.drive(0, 3, "cart")[1] > 3 * travel.drive(0, 3, "motorcycle")[1]


def test_a_lane_goes_to_the_cart_although_the_truck_is_cheaper(roads):
    truck, cart = fleet("truck", "cart")
    day = town({"footway": (2.5, 2.5), "street": (8.5, 0)}, vehicles=[truck, cart | {"distance_cost": 9}])
    routes = solve(parse_instance(day), roads=roads).routes
    assert {route.vehicle: route.stops[0].resident for route in routes} == {"cart": "footway", "truck": "street"}


@pytest.mark.parametrize(("profile", "length"), [("car", 2.4), ("foot", 0.4 + 2**0.5)])
def test_a_drop_off_is_measured_as_the_resident_travels(roads, profile, length):
    day = town({"R": (1.8, 2)}, [(3.2, 3)], self_delivery={"profile": profile, "rate_per_distance": 1})
    day["residents"][0]["service"] = "self_delivery"
    [drop_off] = solve(parse_instance(day), roads=roads).self_deliveries
    assert drop_off.distance == drop_off.compensation == blocks(length)


@pytest.mark.parametrize("approach", ["any", "kerb"])
def test_legs_from_segments_are_those_between_the_places_themselves(roads, osrm_url, approach):
    day = town(scattered(120), [(0.5, 0)], travel={"metric": "road", "approach": approach})
    ours, engines = all_legs(day, roads), all_legs(day, Roads(osrm_url))
    stops = survey(parse_instance(day), roads).instance.road_tables.points
    apart = np.abs(stops[:, None] - stops).max(axis=2) > 3e-5
    assert ours[1][apart] == pytest.approx(engines[1][apart], abs=1 / 60)


def test_another_job_fetches_only_what_is_new(roads, cells_fetched):
    homes = scattered(150)
    first = all_legs(town(homes), roads)
    segments, fetched = round(sum(cells_fetched) ** 0.5), sum(cells_fetched)
    assert segments < 180, "there are no more segments than that, and 302 headings"
    assert all_legs(town(dict(reversed(homes.items()))), roads)[:, :0:-1, :0:-1].tolist() == first[:, 1:, 1:].tolist()
    assert sum(cells_fetched) == fetched
    more = all_legs(town(homes | {"new": (4, 4.5)}), roads)
    assert sum(cells_fetched) == (segments + 2) ** 2
    assert more[:, :-1, :-1].tolist() == first.tolist()


def test_a_job_that_was_stopped_keeps_what_it_had(roads, cells_fetched, monkeypatch):
    monkeypatch.setattr(MapRouter, "side", 40)
    day, shares = parse_instance(town(scattered(80))), []
    roads.network("car").build()
    with pytest.raises(Stopped):
        survey(day, roads, lambda: len(shares) > 4, shares.append)
    whole = sum(cells_fetched)
    assert not np.isnan(survey(day, roads).instance.road_tables.legs).any()
    assert whole < sum(cells_fetched) < 2 * whole


@pytest.mark.parametrize("damage", [lambda data: data[:-40], lambda data: data[:-900] + b"\x55" * 8 + data[-892:]])
def test_damaged_tables_are_fetched_again(roads, damage):
    day = town(scattered(20))
    first = all_legs(day, roads)
    [kept] = roads.network("car").tables.glob("*.npz")
    kept.write_bytes(damage(kept.read_bytes()))
    assert all_legs(day, roads).tolist() == first.tolist()
    assert not kept.exists()


@pytest.fixture
def by_hubs(monkeypatch):
    def cut():
        for name, value in {"MOST_CELLS": 100, "NARROWEST_BAND": 60, "HUBS": 20}.items():
            monkeypatch.setattr(layout, name, value)

    return cut


def test_far_legs_by_hubs_are_never_too_quick_and_the_others_are_exact(roads, by_hubs):
    day = town(homes := scattered(150))
    exact = all_legs(day, roads)[1]
    by_hubs()
    excess = all_legs(day, roads)[1] - exact
    places = np.array([(0, 0), *homes.values()])
    near = np.abs(places[:, None] - places).max(axis=2) < 0.5
    assert excess.min() > -1 / 60 and 1 < excess.max() < np.inf
    assert not excess[near].any() and not excess[0].any() and not excess[:, 0].any()


def test_a_finished_plan_has_the_true_legs_in_place_of_those_by_hubs(roads, by_hubs):
    homes = scattered(150)
    day = town(homes, options={"max_iterations": 1})
    for number, resident in enumerate(day["residents"]):
        resident["time_windows"] = [[60 * number, 60 * number + 1]]
    by_hubs()
    [route] = solve(parse_instance(day), roads=roads).routes
    tour = np.arange(len(homes) + 1)
    assert route.distance == pytest.approx(blocks_along(route.geometry) * BLOCK_KM, rel=0.005)
    assert route.distance < 0.98 * all_legs(day, roads)[0][tour, np.roll(tour, -1)].sum()


@numba.njit
def _kernel_legs(roads, points, legs):
    for profile in range(legs.shape[0]):
        for a in range(len(points)):
            for b in range(len(points)):
                legs[profile, a, b, 0] = network.distance(roads, profile, points[a], points[b])
                legs[profile, a, b, 1] = network.minutes(roads, profile, points[a], points[b], 0.0)


def test_the_search_and_the_evaluator_read_the_same_legs(roads, by_hubs):
    by_hubs()
    homes = scattered(60) | {"footway": (2.5, 2.5), "island": (ISLAND, 1), "sea": (3, -40)}
    instance = survey(parse_instance(town(homes, vehicles=fleet("truck", "cart"))), roads).instance
    geography, travel, places = Geography.of(instance), Travel(instance), range(len(homes) + 1)
    evaluated = np.array([[[travel.drive(a, b, p) for b in places] for a in places] for p in ("truck", "cart")])
    searched = np.zeros_like(evaluated)
    _kernel_legs(network_of(geography, 1e6), points_of(geography), searched)
    no_way = np.isinf(evaluated[..., 0])
    assert no_way.any() and (searched[no_way][:, 1] > 1e6).all()
    assert searched[~no_way].tolist() == evaluated[~no_way].tolist()
    for vehicle, legs in zip(instance.vehicles, evaluated, strict=True):
        assert np.dstack(geography.for_vehicle(vehicle).tables()).tolist() == legs.tolist()

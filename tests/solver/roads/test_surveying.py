import itertools
import math

import pytest

from solver.errors import InputError, SolveError
from solver.roads import Roads, survey
from solver.roads.geometry import fetch_lines
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.roads.streets import BLOCK_KM, ISLAND, ISLET, ONE_WAY_ROW, STEP, at, town


def planned(url, *arguments, **more):
    return solve(parse_instance(town(*arguments, **more)), roads=Roads(url, pauses=()))


def kilometres(line):
    return sum(math.dist(*leg) for leg in itertools.pairwise(line)) / STEP * BLOCK_KM


def test_a_route_follows_the_one_way_street_and_its_line_is_as_long_as_it_says(osrm_url):
    residents = {"east": (4.5, ONE_WAY_ROW), "west": (2.5, ONE_WAY_ROW)}
    [route] = planned(osrm_url, residents, banks=[(0, ONE_WAY_ROW - 0.5)]).routes
    assert [stop.resident for stop in route.stops] == ["west", "east"]
    assert route.distance == pytest.approx(12 * BLOCK_KM, rel=0.01)
    assert kilometres(route.geometry) == pytest.approx(route.distance, rel=0.01)
    home = at(0, ONE_WAY_ROW - 0.5)
    assert route.geometry[0] == route.geometry[-1] == pytest.approx((home["lon"], home["lat"]), abs=1e-5)


def test_the_line_goes_back_to_the_bank_between_trips(osrm_url):
    cart = {"id": "cart", "capacity": 1, "max_trips": 2}
    [route] = planned(osrm_url, {"R1": (3.5, 0), "R2": (4.5, 0)}, banks=[(0.5, 0)], vehicles=[cart]).routes
    assert kilometres(route.geometry) == pytest.approx(14 * BLOCK_KM, rel=0.01)


def test_a_line_through_more_points_than_one_request_may_hold_is_whole(osrm_url):
    calls = [(at(column, 0)["lon"], at(column, 0)["lat"]) for column in [0.5, 1.5] * 300]
    [line] = fetch_lines(Roads(osrm_url), [calls], lambda: False)
    assert kilometres(line) == pytest.approx(599 * BLOCK_KM, rel=0.01)


def test_residents_off_the_banks_network_are_unreachable_and_those_far_from_a_road_are_named(osrm_url):
    residents = {"near": (3, 3), "lane": (3, -1), "island": (ISLAND + 1, 1), "islet": (ISLET, 0), "sea": (3, -40)}
    solution = planned(osrm_url, residents)
    assert {stop.resident for stop in solution.routes[0].stops} == {"near", "lane"}
    unserved = {each.resident: each for each in solution.unserved}
    assert [unserved[key].reason for key in ("island", "islet", "sea")] == ["unreachable"] * 3
    assert "nearest road is 8.8 km away" in unserved["sea"].message
    assert [warning for warning in solution.warnings if "any road" in warning] == [
        "Residents more than 500 m from any road are not served: islet (2.2 km), sea (8.8 km)",
        "Residents more than 100 m from any road are reached at the roadside: lane (221 m)",
    ]


def test_an_island_with_a_bank_is_served_from_it_and_a_bank_off_the_map_is_not_used(osrm_url):
    solution = planned(osrm_url, {"R1": (1, 0), "R2": (ISLAND + 1, 1)}, banks=[(1, -5), (9, 9), (ISLAND, 0)])
    assert {(route.bank, route.stops[0].resident) for route in solution.routes} == {("B2", "R1"), ("B3", "R2")}
    assert "Banks more than 500 m from any road are not used: B1 (1.1 km)" in solution.warnings


def test_without_tables_there_is_no_plan(relay):
    relay.mishap = lambda number, path: (503, b"")
    with pytest.raises(SolveError, match="HTTP 503"):
        planned(relay.url, {"R1": (1, 1)})


def test_without_geometry_the_plan_is_kept(relay):
    relay.mishap = lambda number, path: (503, b"") if path.startswith("/route") else None
    solution = planned(relay.url, {"R1": (1, 1)})
    assert solution.routes[0].geometry is None
    assert any("no geometry" in warning and "HTTP 503" in warning for warning in solution.warnings)


def test_a_cancel_does_not_wait_for_geometry(relay):
    relay.mishap = lambda number, path: "hang" if path.startswith("/route") else None
    instance = parse_instance(town({"R1": (1, 1)}))
    solution = solve(instance, roads=Roads(relay.url), should_stop=lambda: len(relay.paths) > 1)
    assert len(solution.routes) == 1
    assert any("no geometry. The job was stopped" in warning for warning in solution.warnings)


def test_other_metrics_need_no_server():
    instance = parse_instance(town({"R1": (1, 1)}, travel={"metric": "manhattan"}))
    assert survey(instance, None).instance is instance


def test_roads_without_a_server_are_refused():
    with pytest.raises(InputError) as refusal:
        solve(parse_instance(town({"R1": (1, 1)})))
    [fault] = refusal.value.faults
    assert fault.path == "travel.metric" and "WASTEBANK_OSRM_URL" in fault.message


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (town({f"R{r}": (1, 1) for r in range(2000)}), "2,000"),
        (town({}) | {"banks": [{"id": "B", "location": {"x": 0, "y": 0}}]}, "lat and lon"),
    ],
)
def test_what_roads_cannot_take_is_refused(data, words):
    with pytest.raises(InputError) as refusal:
        parse_instance(data)
    [fault] = refusal.value.faults
    assert words in fault.message

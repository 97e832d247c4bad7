import time
from types import SimpleNamespace

import pytest

import solver.solve
from solver.errors import InputError, SolveError
from solver.problem.algorithm import Outcome
from solver.roads import Roads, survey
from solver.solve import solve
from solver.validation import parse_instance
from solver.validation.evaluation import read_request
from solver.validation.on_roads import review_on_roads
from tests.solver.roads.streets import BLOCK_KM, ISLAND, ISLET, ONE_WAY_ROW, at, blocks_along, town


def planned(roads, *arguments, **more):
    return solve(parse_instance(town(*arguments, **more)), roads=roads)


def reviewed(data, plan, roads):
    return review_on_roads(*read_request({"instance": data, "solution": plan}), roads)


def kilometres(line):
    return blocks_along(line) * BLOCK_KM


def test_a_route_follows_the_one_way_street_and_its_line_is_as_long_as_it_says(either):
    residents = {"east": (4.5, ONE_WAY_ROW), "west": (2.5, ONE_WAY_ROW)}
    [route] = planned(either, residents, banks=[(0, ONE_WAY_ROW - 0.5)]).routes
    assert [stop.resident for stop in route.stops] == ["west", "east"]
    assert route.distance == pytest.approx(12 * BLOCK_KM, rel=0.01)
    assert kilometres(route.geometry) == pytest.approx(route.distance, rel=0.01)
    home = at(0, ONE_WAY_ROW - 0.5)
    assert route.geometry[0] == route.geometry[-1] == pytest.approx((home["lon"], home["lat"]), abs=2e-5)


def test_the_line_goes_back_to_the_bank_between_trips(either):
    cart = {"id": "cart", "capacity": 1, "max_trips": 2}
    [route] = planned(either, {"R1": (3.5, 0), "R2": (4.5, 0)}, banks=[(0.5, 0)], vehicles=[cart]).routes
    assert kilometres(route.geometry) == pytest.approx(14 * BLOCK_KM, rel=0.01)


def test_the_line_goes_by_a_dump(either):
    dumps, cart = [{"id": "D", "location": at(6.5, 0)}], {"id": "cart", "capacity": 1, "unload_at": ["D"]}
    stops = [{"type": "pickup", "resident": "R1"}, {"type": "unload", "site": "D"}]
    plan = {"routes": [{"bank": "B1", "vehicle": "cart", "stops": stops}]}
    verdict = reviewed(town({"R1": (3.5, 0)}, banks=[(0.5, 0)], dumps=dumps, vehicles=[cart]), plan, either)
    [route] = verdict.solution.routes
    assert verdict.valid and kilometres(route.geometry) == pytest.approx(12 * BLOCK_KM, rel=0.01)
    assert route.distance == pytest.approx(12 * BLOCK_KM, rel=0.01)


def test_a_line_through_more_points_than_one_request_may_hold_is_whole(either):
    residents = {f"R{r}": (1.5 - r % 2, 0) for r in range(600)}
    plan = {"routes": [{"bank": "B1", "vehicle": "cart", "stops": [{"resident": key} for key in residents]}]}
    [route] = reviewed(town(residents, banks=[(0.5, 0)]), plan, either).solution.routes
    assert kilometres(route.geometry) == pytest.approx(600 * BLOCK_KM, rel=0.01)


def test_roads_are_a_phase_and_leave_the_search_half_its_time(roads, monkeypatch):
    phases, budgets = [], []

    def on_phase(phase, share):
        if not phases:
            monkeypatch.setattr(solver.solve, "time", SimpleNamespace(monotonic=lambda: time.monotonic() + 5000))
        phases.append((phase, share))

    def search(problem, options, publisher, quality, budget, should_stop):
        budgets.append(budget.seconds_left - 5000)
        return Outcome("converged")

    monkeypatch.setattr(solver.solve, "_search", search)
    solve(parse_instance(town({"R1": (1, 1)}, options={"time_limit": 1000})), roads=roads, on_phase=on_phase)
    assert phases[-2:] == [("roads", 1), ("search", 0)]
    assert budgets == [pytest.approx(500, abs=100)]


def test_residents_off_the_banks_network_are_unreachable_and_those_far_from_a_road_are_named(either):
    residents = {"near": (3, 3), "lane": (3, -1), "island": (ISLAND + 1, 1), "islet": (ISLET, 0), "sea": (3, -40)}
    solution = planned(either, residents)
    assert {stop.resident for stop in solution.routes[0].stops} == {"near", "lane"}
    unserved = {each.resident: each for each in solution.unserved}
    assert [unserved[key].reason for key in ("island", "islet", "sea")] == ["unreachable"] * 3
    assert "nearest road is 8.8 km away" in unserved["sea"].message
    assert [warning for warning in solution.warnings if "any road" in warning] == [
        "Residents more than 500 m from any road are not served: sea (8.8 km)",
        "Residents more than 100 m from any road are reached at the roadside: lane (221 m)",
    ]


def test_an_island_with_a_bank_is_served_from_it_and_a_bank_off_the_map_is_not_used(either):
    solution = planned(either, {"R1": (1, 0), "R2": (ISLAND + 1, 1)}, banks=[(1, -5), (9, 9), (ISLAND, 0)])
    assert {(route.bank, route.stops[0].resident) for route in solution.routes} == {("B2", "R1"), ("B3", "R2")}
    assert "Banks more than 500 m from any road are not used: B1 (1.1 km)" in solution.warnings


def test_without_tables_there_is_no_plan(relay):
    relay.mishap = lambda number, path: (503, b"")
    with pytest.raises(SolveError, match="HTTP 503"):
        planned(Roads(relay.url, pauses=()), {"R1": (1, 1)})


def test_without_geometry_the_plan_is_kept(relay):
    relay.mishap = lambda number, path: (503, b"") if path.startswith("/route") else None
    solution = planned(Roads(relay.url, pauses=()), {"R1": (1, 1)})
    assert solution.routes[0].geometry is None
    assert any("no geometry" in warning and "HTTP 503" in warning for warning in solution.warnings)


def test_a_cancel_does_not_wait_for_geometry(relay):
    relay.mishap = lambda number, path: "hang" if path.startswith("/route") else None
    instance = parse_instance(town({"R1": (1, 1)}))
    solution = solve(instance, roads=Roads(relay.url), should_stop=lambda: "/route" in "".join(relay.paths))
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


def test_roads_need_latitudes():
    with pytest.raises(InputError, match="lat and lon"):
        parse_instance(town({}) | {"banks": [{"id": "B", "location": {"x": 0, "y": 0}}]})


@pytest.mark.parametrize(
    ("data", "path"),
    [
        (town({f"R{r}": (1, 1) for r in range(2000)}), "travel.metric"),
        (town({}, vehicles=[{"id": "V", "capacity": 1, "profile": "truck"}]), "vehicles[0].profile"),
    ],
)
def test_what_only_a_map_can_do_is_refused_with_a_server(data, path):
    with pytest.raises(InputError) as refusal:
        survey(parse_instance(data), Roads("http://127.0.0.1:9"))
    [fault] = refusal.value.faults
    assert fault.path == path and "--map" in fault.message

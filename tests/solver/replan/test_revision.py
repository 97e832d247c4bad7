"""One cart leaves bank B at 0 and picks up P at 10, Q at 25 and R at 40, five minutes each. It is back at 75."""

import pytest

from solver.problem.plan import UNLOAD, Underway
from solver.replan import revision_of
from solver.validation import parse_instance
from tests.solver.checks import solved
from tests.solver.street import bank, cart, driven, faults_of, resident, street, visits

P, Q, R = (resident(name, x, 2, service_time=5) for name, x in zip("PQR", (10, 20, 30), strict=True))
EARLIER = driven(street([P, Q, R]), 0, 1, 2).model_dump()


def day(residents=(P, Q, R), vehicles=None, banks=None, solution=EARLIER, **terms):
    return street(list(residents), vehicles, banks, replan={"solution": solution, **terms})


def tour(data):
    [only] = revision_of(parse_instance(data)).commitments.tours
    return only


def changed(solution):
    return {change.resident: change.kind for change in solution.changes}


@pytest.mark.parametrize(
    ("now", "made", "place", "ready"),
    [(5, (0,), 1, 15), (12, (0,), 1, 15), (15, (0,), 1, 15), (16, (0, 1), 2, 30), (45, (0, 1, 2), 3, 45)],
)
def test_stops_made_or_being_driven_to(now, made, place, ready):
    found = tour(day(now=now))
    assert (found.made, found.made + found.rest, found.closed) == (made, (0, 1, 2), False)
    assert found.underway == Underway(0, place, ready, 2 * len(made), 2 * len(made), 1, False, driven=10 * len(made))


def test_before_the_day_nothing_is_made():
    assert (tour(day()).underway, tour(day(now=0)).rest) == (None, (0, 1, 2))


def test_heading_home_ends_the_day_unless_trips_are_left():
    assert tour(day(now=50)).closed
    again = tour(day(vehicles=[cart(max_trips=2)], banks=[bank(unload_time=4)], now=50))
    assert (again.made, again.underway) == ((0, 1, 2, UNLOAD), Underway(0, 0, 79, 0, 6, 1, False, driven=60))
    assert tour(day(vehicles=[cart(max_trips=2, max_duration=90)], now=100)).closed


def test_a_vehicle_that_is_back_goes_out_again_only_if_needed():
    vehicles = [cart(max_trips=2)]
    [same] = solved(day(vehicles=vehicles, now=100)).routes
    assert (visits(same), same.end) == (["P", "Q", "R"], 75)
    [route] = solved(day([P, Q, R, resident("new", 3)], vehicles, now=100)).routes
    assert [(stop.type, stop.arrival) for stop in route.stops[3:]] == [("unload", 75), ("pickup", 103)]


def test_a_new_resident_joins_after_the_made_stops():
    solution = solved(day([resident("new", 5), P, Q, R], now=16))
    assert visits(solution.routes[0])[:2] == ["P", "Q"]
    assert [stop.start for stop in solution.routes[0].stops[:2]] == [10, 25]
    assert (solution.cost.total, changed(solution)["new"]) == (60, "added")


def test_nothing_new_happens_in_the_past():
    solution = solved(
        day([P, Q, R, resident("late", 1, time_windows=[[0, 50]]), resident("new", 2)], [cart(count=2)], now=60)
    )
    assert (solution.routes[1].start, solution.routes[1].earlier_route) == (60, None)
    assert [(each.resident, each.reason) for each in solution.unserved] == [("late", "time_window")]


def test_cancelling_the_stop_being_driven_to():
    solution = solved(day([P, R], now=20))
    assert [stop.start for stop in solution.routes[0].stops] == [10, 40]
    assert changed(solution) == {"Q": "cancelled"}


def test_the_stop_being_driven_to_is_given_up_if_it_has_become_impossible():
    solution = solved(day([P, Q | {"time_windows": [[100, 110]]}, R], now=20))
    assert (visits(solution.routes[0])[0], changed(solution)["Q"]) == ("P", "retimed")


def test_a_vehicle_out_of_service_goes_home_and_another_takes_over():
    solution = solved(day(vehicles=[cart(count=2)], now=20, out_of_service=[{"route": 0}], move_cost=7))
    assert [sorted(visits(route)) for route in solution.routes] == [["P"], ["Q", "R"]]
    assert (changed(solution), solution.move_cost) == ({"Q": "moved", "R": "moved"}, 0)


def test_a_vehicle_out_of_service_is_not_handed_out_again():
    solution = solved(day(out_of_service=[{"vehicle": "cart"}]))
    assert {each.reason for each in solution.unserved} == {"no_vehicle"}
    assert set(changed(solution).values()) == {"now_unserved"}
    spare = solved(day([P, Q, R, resident("big", 1, 10)], [cart(count=2)], out_of_service=[{"vehicle": "cart"}]))
    assert len(spare.routes) == 1


@pytest.mark.parametrize(("move_cost", "vehicle", "rank"), [(1, "cheap", 33), (11, "cart", 60)])
def test_the_cost_of_moves_keeps_a_plan_stable(move_cost, vehicle, rank):
    solution = solved(day(vehicles=[cart(), cart("cheap", distance_cost=0.5)], move_cost=move_cost))
    assert ([route.vehicle for route in solution.routes], solution.rank) == ([vehicle], (0, rank))
    assert solution.cost.total == solution.cost.travel


def test_a_promised_pickup_is_not_given_up_for_a_slightly_cheaper_one():
    solution = solved(day([P, Q, R, resident("new", 1, 2)], [cart(capacity=6)], move_cost=50))
    assert [each.resident for each in solution.unserved] == ["new"]


def test_locked_stops_keep_their_vehicle_and_order():
    data = day(
        vehicles=[cart(), cart("free", distance_cost=0)], solution=driven(street([P, Q, R]), 1, 0, 2).model_dump()
    )
    data["replan"]["locked"] = ["P", "Q"]
    assert {route.vehicle: visits(route) for route in solved(data).routes} == {"cart": ["Q", "P"], "free": ["R"]}


@pytest.mark.parametrize(
    ("terms", "sent_to"),
    [
        ({}, "far"),
        ({"released": ["P"]}, "B"),
        ({"keep_drop_offs": False}, "B"),
        ({"keep_drop_offs": False, "locked": ["P"]}, "far"),
    ],
)
def test_a_resident_who_was_told_keeps_their_bank(terms, sent_to):
    earlier = {"self_deliveries": [{"resident": "P", "bank": "far"}]}
    data = day([P | {"service": "self_delivery"}], [], [bank(), bank("far", 50)], earlier, **terms)
    assert solved(data | {"self_delivery": {"rate_per_distance": 1}}).self_deliveries[0].bank == sent_to


def test_a_plan_for_a_fleet_that_has_since_changed_is_only_a_start():
    routes = [
        {"bank": "B", "vehicle": name, "stops": [{"resident": key}]}
        for name, key in (("cart", "P"), ("cart", "Q"), ("sold", "R"))
    ]
    [route] = solved(day(solution={"routes": routes})).routes
    assert sorted(visits(route)) == ["P", "Q", "R"]


UNTIMED = {"routes": [{"bank": "B", "vehicle": "cart", "stops": [{"resident": "P"}]}]}
TOLD = {"self_deliveries": [{"resident": "P", "bank": "gone"}]}


@pytest.mark.parametrize(
    ("data", "path", "words"),
    [
        (day([Q, R], now=20), "replan.solution.routes[0].stops[0].resident", "was visited at 00:10"),
        (day([P | {"amount": 11}, Q, R], now=20), "replan.solution.routes[0]", "over its capacity"),
        (day([P, Q, R | {"time_windows": [[0, 5]]}], locked=["R"]), "replan.solution.routes[0]", "outside"),
        (day(banks=[bank(capacity=3)], now=27), "banks[0].capacity", "gets 4"),
        (day(vehicles=[cart("van")], now=5), "replan.solution.routes[0]", "has set off"),
        (day(locked=["R"], out_of_service=[{"route": 0}]), "replan.locked[0]", "out of service"),
        (day(locked=["Z"]), "replan.locked[0]", "no resident"),
        (day(solution=UNTIMED, locked=["Q"]), "replan.locked[0]", "not served"),
        (day(out_of_service=[{"route": 1}]), "replan.out_of_service[0]", "no route 1"),
        (day(out_of_service=[{}]), "replan.out_of_service[0]", "must name"),
        (day(solution=UNTIMED, now=5), "replan.solution.routes[0].start", "is needed"),
        (
            day(solution=UNTIMED | {"unserved": [{"resident": "P"}]}),
            "replan.solution.unserved[0].resident",
            "more than once",
        ),
        (day([P | {"service": "flexible"}], solution=TOLD), "replan.solution.self_deliveries[0]", "released"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_the_cause(data, path, words):
    assert words in faults_of(data)[path].message

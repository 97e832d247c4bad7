"""What an earlier plan with dumps or days binds a re-plan to, and the plan that is there before any search."""

import pytest

from solver.evaluator import Evaluator
from solver.problem.plan import Plan, Tour, unload_at
from solver.replan import revision_of
from solver.replan.amend import amend
from solver.validation import parse_instance
from tests.solver.checks import assert_valid
from tests.solver.street import cart, driven, dump, faults_of, resident, street, visits

TIP = unload_at(1)
ROUND = street(
    [resident("P", 10, 2), resident("Q", 20, 2)],
    [cart(unload_at=["tip", "far"], max_trips=2)],
    dumps=[dump("tip", 30, unload_time=5), dump("far", 50)],
)
WEEK = street(
    [resident("market", 10, visits=4), resident("school", 20, visits=2), resident("home", 5)],
    days=["Mon", "Tue", "Wed", "Thu"],
)
WEEKLY = Plan(tuple(Tour(0, 0, stops, day=day) for day, stops in enumerate([(0,), (0, 1), (2, 0), (0, 1)])))
STANDING = Evaluator(parse_instance(WEEK)).solution(WEEKLY)


def fallback(data):
    instance = parse_instance(data)
    revision = revision_of(instance)
    solution = Evaluator(instance, revision).solution(revision.fallback)
    assert_valid(instance, solution)
    return revision.commitments, solution


def round_at(now, data=ROUND, **terms):
    return data | {"replan": {"solution": driven(ROUND, 0, 1, TIP).model_dump(), "now": now, **terms}}


def week(**changes):
    return amend(parse_instance(WEEK), STANDING, changes)


def days_of(solution, key):
    return [route.day for route in solution.routes if key in visits(route)]


def test_a_vehicle_that_drives_to_a_dump_is_next_free_there_and_empty():
    [tour] = fallback(round_at(25))[0].tours
    underway = tour.underway
    assert (tour.made, tour.closed) == ((0, 1, TIP), False)
    assert (underway.place, underway.ready, underway.on_board, underway.trips_left) == (3, 35, 0, 1)
    assert (underway.collected, underway.driven) == (4, 30)


def test_its_day_is_over_once_it_heads_home_empty():
    commitments, solution = fallback(round_at(40))
    assert (commitments.tours[0].closed, solution.routes[0].end) == (True, 65)


@pytest.mark.parametrize(("hours", "site"), [(None, "tip"), ([0, 5], "far")])
def test_a_vehicle_out_of_service_unloads_before_it_goes_home(hours, site):
    data = ROUND | {"dumps": [dump("tip", 30, hours=hours), dump("far", 50)]}
    commitments, solution = fallback(round_at(12, data, out_of_service=[{"route": 0}]))
    assert [stop.resident or stop.site for stop in solution.routes[0].stops] == ["P", site]
    assert len(commitments.tours[0].made) == 2


def test_locked_stops_find_another_dump_when_theirs_has_closed():
    data = ROUND | {"dumps": [dump("far", 50)], "vehicles": [cart(unload_at=["far"])]}
    _, solution = fallback(round_at(5, data, locked=["Q"]))
    assert [stop.resident or stop.site for stop in solution.routes[0].stops] == ["P", "Q", "far"]
    assert (
        "must still have that site" in faults_of(round_at(32, data))["replan.solution.routes[0].stops[2].site"].message
    )


def test_a_dump_that_cannot_hold_what_it_has_got_is_named():
    data = ROUND | {"dumps": [dump("tip", 30, capacity=3), dump("far", 50)]}
    assert "dump tip gets 4" in faults_of(round_at(32, data))["dumps[0].capacity"].message


def test_a_dump_that_has_filled_up_gives_way_to_one_with_room():
    data = ROUND | {"dumps": [dump("tip", 30, capacity=1), dump("far", 50)]}
    for now, terms in (12, {}), (25, {}), (12, {"out_of_service": [{"route": 0}]}):
        _, solution = fallback(round_at(now, data, **terms))
        assert solution.routes[0].stops[-1].site == "far"


def test_made_stops_can_be_counted_whatever_the_clock_says():
    data = round_at(25)
    data["replan"]["solution"]["routes"][0]["made"] = 1
    [tour] = fallback(data)[0].tours
    assert (tour.made, tour.rest, tour.underway.ready) == ((0,), (1, TIP), 25)


def test_earlier_days_stay_and_residents_keep_their_days():
    commitments, solution = fallback(week(day="Wed", now=2))
    assert [(tour.day, tour.made, tour.closed) for tour in commitments.tours] == [
        (0, (0,), True),
        (1, (0, 1), True),
        (2, (2,), False),
        (3, (), False),
    ]
    assert commitments.patterns == {0: ((0, 1, 2, 3),), 1: ((1, 3),), 2: ((2,),)}
    assert (solution.changes, solution.cost.total) == ([], STANDING.cost.total)


def test_a_released_resident_may_have_any_pattern_that_agrees_with_the_past():
    assert fallback(week(released=["school", "home"]))[0].patterns.keys() == {0}
    assert fallback(week(day="Wed", released=["school", "home"]))[0].patterns == {0: ((0, 1, 2, 3),), 1: ((1, 3),)}


def test_a_resident_whose_visits_change_is_planned_anew():
    commitments, solution = fallback(week(change=[{"id": "home", "visits": 2}]))
    assert (2 in commitments.patterns, days_of(solution, "home")) == (False, [])
    assert [(change.kind, change.before.day) for change in solution.changes] == [("now_unserved", "Wed")]


def test_a_lost_day_does_not_cost_the_later_visits():
    commitments, solution = fallback(week(day="Wed", out_of_service=[{"vehicle": "cart"}]))
    assert (commitments.patterns[0], days_of(solution, "market")) == (((0, 1, 3),), ["Mon", "Tue", "Thu"])
    assert [(left.resident, left.reason) for left in solution.unserved] == [
        ("market", "no_room"),
        ("home", "no_vehicle"),
    ]
    assert "on Wed" in solution.unserved[1].message


def test_a_new_resident_cannot_have_days_that_are_over():
    [left] = fallback(week(day="Thu", add=[resident("new", 1, visits=2)]))[1].unserved
    assert (left.reason, "is over" in left.message) == ("time_window", True)


@pytest.mark.parametrize(
    ("tours", "rule"),
    [
        ((Tour(0, 0, (0,), 2, 2), Tour(0, 0, (0, 1, 2), 3, 3)), "kept_days"),
        ((Tour(0, 0, (2, 0), 2, 2), Tour(0, 0, (0, 1), 3, 3), Tour(0, 0, (3,), day=0)), "in_the_past"),
    ],
)
def test_the_audit_holds_a_plan_to_its_days(tours, rule):
    instance = parse_instance(week(day="Wed", add=[resident("new", 1)]) | {"vehicles": [cart(count=2)]})
    assert [broken.rule for broken in Evaluator(instance, revision_of(instance)).judge(Plan(tours))[1]] == [rule]


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"day": "Sun"}, "replan.day", "the days are Mon, Tue, Wed, Thu"),
        ({"out_of_service": [{"route": 0, "day": "Tue"}]}, "replan.out_of_service[0]", "is on Mon"),
        ({"day": "Wed", "cancel": ["school"]}, "replan.solution.routes[1].stops[1].resident", "visited on Tue"),
        ({"day": "Wed", "change": [{"id": "market", "visits": 1}]}, "residents[0]", "fit none of their patterns"),
    ],
)
def test_what_a_week_cannot_honour(changes, path, words):
    assert words in faults_of(week(**changes))[path].message


def test_the_rest_of_a_residents_visits_are_called_off_by_a_pattern():
    _, solution = fallback(week(day="Wed", change=[{"id": "school", "visits": None, "day_patterns": [["Tue"]]}]))
    assert (days_of(solution, "school"), solution.unserved) == (["Tue"], [])


def test_a_second_replan_goes_on_from_the_day_of_the_first():
    first = week(day="Tue", now=500)
    instance, solution = parse_instance(first), fallback(first)[1]
    same, later = (amend(instance, solution, changes)["replan"] for changes in ({}, {"day": "Wed"}))
    assert [(terms["day"], terms.get("now")) for terms in (same, later)] == [("Tue", 500), ("Wed", None)]
    assert faults_of({"day": "Mon"}, lambda changes: amend(instance, solution, changes)).keys() == {"day"}


def test_cancelling_keeps_the_dumps_in_a_matrix():
    distances = [[10 * i + j for j in range(5)] for i in range(5)]
    data = ROUND | {"travel": {"metric": "matrix", "distances": distances}}
    cut = amend(parse_instance(data), driven(data, 0, 1, TIP), {"cancel": ["P"]})["travel"]["distances"]
    assert cut[0] == [0, 2, 3, 4]

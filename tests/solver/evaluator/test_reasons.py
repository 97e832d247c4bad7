import numpy as np
import pytest

from solver.evaluator import Evaluator
from solver.evaluator.context import Context
from solver.evaluator.ways import Ways
from solver.problem.plan import Plan
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force, brute_force_plan
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance
from tests.solver.street import bank, cart, dump, resident, street


def unserved(data):
    return Evaluator(parse_instance(data)).solution(Plan()).unserved


@pytest.mark.parametrize(
    ("fields", "vehicles", "banks", "reason", "words"),
    [
        ({}, [], None, "no_vehicle", "no vehicle"),
        ({"allowed_vehicles": ["bike"]}, [cart(), cart("bike", count=0)], None, "no_vehicle", "no allowed vehicle"),
        (
            {"amount": 140},
            [cart(capacity=100)],
            None,
            "over_vehicle_capacity",
            "140 is more than the largest vehicle's 100",
        ),
        ({"amount": 5, "allowed_vehicles": ["bike"]}, [cart(), cart("bike", 2)], None, "over_vehicle_capacity", "'s 2"),
        ({"amount": 5}, [cart(bank="B")], [bank(capacity=4), bank("C")], "over_bank_capacity", "5 is more"),
        ({"amount": 5, "service": "self_delivery"}, [], [bank(capacity=4)], "over_bank_capacity", "in range"),
        (
            {"time_windows": [[0, 20]]},
            None,
            None,
            "time_window",
            "00:30 at the earliest, and the window closes at 00:20",
        ),
        ({}, [cart(max_duration=59)], None, "time_window", "needs 60 minutes"),
        ({}, None, [bank(hours=[0, 50])], "time_window", "back at 01:00"),
        (
            {"time_windows": [[30, 30]]},
            [cart(driver_break={"window": [5, 9], "duration": 1})],
            None,
            "time_window",
            "break",
        ),
        ({"amount": 11, "service": "flexible"}, None, None, "no_room", "alone"),
        ({"amount": 11, "service": "flexible"}, None, [bank(capacity=5)], "over_vehicle_capacity", "no drop-off: 11"),
        ({}, None, [bank(hours=[0, 50]), bank("far", 90)], "no_room", "alone"),
    ],
)
def test_reason_and_message(fields, vehicles, banks, reason, words):
    [found] = unserved(street([resident("R", 30) | fields], vehicles, banks))
    assert found.reason == reason
    assert words in found.message


@pytest.mark.parametrize(
    ("vehicles", "tip", "reason", "words"),
    [
        ([cart(capacities={"tin": 0})], {}, "over_vehicle_capacity", "2 of tin is more than the largest vehicle's 0"),
        ([cart(capacities={"tin": 1}), cart("bike", 4)], {}, "over_vehicle_capacity", "all their measures"),
        ([cart(max_amount=4)], {}, "over_vehicle_capacity", "max_amount"),
        ([cart(max_stops=0)], {}, "no_vehicle", "no vehicle"),
        ([cart(max_distance=99, unload_at=["tip"])], {}, "unreachable", "max_distance"),
        ([cart(unload_at=["tip"])], {"capacities": {"tin": 0}}, "over_bank_capacity", "2 of tin is more than any site"),
        ([cart(unload_at=["tip"])], {"hours": [0, 49]}, "time_window", "a site's hours"),
        ([cart(unload_at=["tip", "B"])], {"hours": [0, 49]}, "no_room", "alone"),
        ([cart(driver_break={"window": [0, 99], "duration": 5, "max_work": 29})], {}, "time_window", "max_work"),
        ([cart(days=["Mon", "Tue"])], {}, "no_vehicle", "on Wed, no vehicle"),
        ([cart(days=["Mon"]), cart("bike", 4)], {}, "over_vehicle_capacity", "on Wed, 5 is more"),
        ([cart(days=["Tue"]), cart("van", days=["Thu"])], {}, "no_room", "alone"),
    ],
)
def test_reasons_with_measures_dumps_and_days(vehicles, tip, reason, words):
    school = resident("R", 30, 5, amounts={"tin": 2}, visits=2)
    [found] = unserved(street([school], vehicles, dumps=[dump("tip", 50, **tip)], days=["Mon", "Tue", "Wed", "Thu"]))
    assert found.reason == reason
    assert words in found.message


@pytest.mark.parametrize("seed", range(30))
def test_nobody_is_hopeless_whom_some_plan_serves(seed):
    instance = parse_instance(random_instance(seed, 4, 2, random_features(seed, ALL_FEATURES) | {"matrix"}))
    plan = brute_force_plan(instance)[1]
    served = {stop for tour in plan.tours for stop in tour.stops if stop >= 0}.union(*plan.daily_drop_offs)
    assert not [i for i in served if Evaluator(instance).reasons.hopeless([i])]


def test_a_resident_who_is_reached_by_way_of_another_is_not_given_up():
    data = {
        "travel": {"metric": "matrix", "distances": [[0, 1, None, 9], [1, 0, 1, 9], [1, 1, 0, 9], [9, 9, 9, 0]]},
        "banks": [{"id": "B"}],
        "vehicles": [cart(max_duration=10)],
        "residents": [{"id": name, "amount": 1} for name in ("gate", "yard", "far")],
    }
    assert [each.reason for each in unserved(data)] == ["no_room", "unreachable", "time_window"]
    reasons = Evaluator(parse_instance(data)).reasons
    assert [reasons.hopeless([i]) for i in range(3)] == [False, False, True]


@pytest.mark.parametrize("seed", range(80))
def test_no_room_is_for_exactly_those_who_could_be_served_alone(seed):
    data = random_instance(seed, 12, 3, random_features(seed, ALL_FEATURES - {"skips"}))
    for i, found in enumerate(unserved(data)):
        places, travel = [0, 1, 2, 3 + i, *range(15, 15 + len(data.get("dumps", [])))], dict(data["travel"])
        for name in travel.keys() & {"distances", "durations"}:
            travel[name] = [[travel[name][a][b] for b in places] for a in places]
        alone = parse_instance(data | {"residents": [data["residents"][i]], "travel": travel})
        assert (found.reason == "no_room") == (brute_force(alone)[0] == 0)


@pytest.mark.parametrize("features", [set(), {"on_earth"}, {"manhattan"}, {"on_earth", "manhattan"}])
def test_the_nearest_of_very_many_banks(features):
    context = Context(parse_instance(random_instance(0, 1100, 1000, frozenset(features))))
    nearest = Ways(context).nearest(np.arange(1100), np.arange(1000))
    for i in range(0, 1100, 50):
        assert nearest[i] == min(range(1000), key=lambda bank: context.walk(i, bank))

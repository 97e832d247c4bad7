"""Chains of random re-plans, with random combinations of features."""

import random

import pytest

from solver.errors import InputError
from solver.replan.amend import amend
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.checks import assert_valid
from tests.solver.random_instances import ALL_FEATURES, random_features, random_instance


def pickups(instance, solution):
    """The route and the stop of each, by resident and day."""
    days = instance.days or [None]
    return {
        (stop.resident, days.index(route.day)): (i, stop)
        for i, route in enumerate(solution.routes)
        for stop in route.stops
        if stop.resident
    }


def random_amendment(rng, instance, solution, day, now):
    """Changes that a dispatcher could make at that time, all of which some plan can honour."""
    visits, days = pickups(instance, solution), instance.days or [None]
    begun = {key for (key, on), (_, stop) in visits.items() if (on, stop.start) <= (day, now)}
    ahead = sorted({key for key, _ in visits} - begun)
    rng.shuffle(ahead)
    todays = [i for i, route in enumerate(solution.routes) if route.day == days[day]]
    broken = rng.sample(todays, min(len(todays), rng.random() < 0.3))
    stranded = {stop.resident for i in broken for stop in solution.routes[i].stops}
    added = [] if instance.metric == "matrix" else rng.sample(instance.residents, 3)
    return {
        "now": now,
        "day": days[day],
        "cancel": ahead[:1],
        "locked": [key for key in ahead[1:5] if key not in stranded],
        "released": [resident.id for resident in rng.sample(instance.residents, 3) if resident.id not in ahead[:1]],
        "add": [resident.model_dump() | {"id": f"{resident.id} again at {day} {now}"} for resident in added],
        "out_of_service": [{"route": i} for i in broken],
        "move_cost": rng.choice([0, 20]),
    }


def assert_commitments_kept(instance, before, after, amendment, time):
    """Judged from the two solutions alone."""
    earlier, later = pickups(instance, before), pickups(instance, after)
    for (key, day), (route, stop) in earlier.items():
        if (day, stop.start) < time or key in amendment["locked"]:
            assert after.routes[later[key, day][0]].earlier_route == route
        if (day, stop.start) < time:
            assert later[key, day][1].start == stop.start
    keeping_days = {key for key, _ in earlier} - {*amendment["released"], *(left.resident for left in before.unserved)}
    for (key, day), (route, stop) in later.items():
        unchanged = (key, day) in earlier and earlier[key, day][1].start == stop.start
        assert unchanged or (day, stop.arrival + 1e-6) >= time
        assert (key, day) in earlier or key not in keeping_days
        if {"route": after.routes[route].earlier_route} in amendment["out_of_service"]:
            assert (day, stop.start) < time
    told = [drop for drop in before.self_deliveries if drop.resident not in amendment["released"]]
    assert [drop for drop in told if drop not in after.self_deliveries] == []


@pytest.mark.parametrize("seed", range(40))
def test_replans_are_valid_and_keep_commitments(seed):
    rng, features = random.Random(seed), random_features(seed, ALL_FEATURES)
    instance = parse_instance(random_instance(seed, 16, 2, features) | {"options": {"max_iterations": 300}})
    solution = solve(instance)
    for time in sorted((rng.randrange(instance.day_count), now) for now in rng.sample(range(1, 240), 3)):
        amendment = random_amendment(rng, instance, solution, *time)
        try:
            instance = parse_instance(amend(instance, solution, amendment))
        except InputError as error:
            # Leaving out a stop can make a route impossible only where shortcuts and breaks depend on that stop.
            assert {fault.code for fault in error.faults} == {"impossible_commitment"}
            assert features & {"matrix", "breaks", "max_work"}
            continue
        published = []
        before, solution = solution, solve(instance, on_best=published.append)
        for each in (*published, solution):
            assert_valid(instance, each)
        assert_commitments_kept(instance, before, solution, amendment, time)
        resumed = solve(instance, start=solution, should_stop=lambda: True)
        assert resumed.rank <= solution.rank
        assert not [warning for warning in resumed.warnings if "set aside" in warning]

"""The default algorithm on seeded random instances, with random combinations of features."""

import random

import pytest

from solver.errors import InputError
from solver.replan.amend import amend
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force
from tests.solver.checks import assert_valid
from tests.solver.random_instances import random_features, random_instance


def instance_for(seed, residents, banks, iterations):
    data = random_instance(seed, residents, banks, random_features(seed))
    return parse_instance(data | {"options": {"max_iterations": iterations, "seed": seed}})


def checked_solve(instance):
    published = []
    solution = solve(instance, on_best=published.append)
    for each in (*published, solution):
        assert_valid(instance, each)
    return solution


@pytest.mark.parametrize("seed", range(40))
def test_solutions_are_valid(seed):
    solution = checked_solve(instance_for(seed, 10 + seed, 1 + seed % 4, 500))
    assert solution.routes or solution.self_deliveries


@pytest.mark.parametrize("seed", range(60))
def test_tiny_instances_match_brute_force(seed):
    instance = instance_for(seed, 5, 2, 20_000)
    solution, optimum = checked_solve(instance), brute_force(instance)
    assert solution.rank == pytest.approx(optimum)
    assert (solution.lower_bound or 0) <= optimum[1] + 1e-6


def random_amendment(rng, instance, solution, now):
    """Changes that a dispatcher could make at `now`, all of which some plan can honour."""
    ahead = [stop.resident for route in solution.routes for stop in route.stops if stop.resident and stop.start > now]
    broken = rng.sample(range(len(solution.routes)), min(len(solution.routes), rng.random() < 0.3))
    stranded = {stop.resident for i in broken for stop in solution.routes[i].stops}
    rng.shuffle(ahead)
    added = [] if instance.metric == "matrix" else rng.sample(instance.residents, 3)
    return {
        "now": now,
        "cancel": ahead[:1],
        "locked": [key for key in ahead[1:5] if key not in stranded],
        "add": [resident.model_dump() | {"id": f"{resident.id} again at {now}"} for resident in added],
        "out_of_service": [{"route": i} for i in broken],
        "move_cost": rng.choice([0, 20]),
    }


def pickups(solution):
    return {
        stop.resident: (i, stop) for i, route in enumerate(solution.routes) for stop in route.stops if stop.resident
    }


def assert_commitments_kept(before, after, amendment):
    """Judged from the two solutions alone."""
    now, earlier, later = amendment["now"], pickups(before), pickups(after)
    for key, (route, stop) in earlier.items():
        if stop.start < now or key in amendment["locked"]:
            assert after.routes[later[key][0]].earlier_route == route
        if stop.start < now:
            assert later[key][1].start == stop.start
    for key, (route, stop) in later.items():
        unchanged = key in earlier and earlier[key][1].start == stop.start
        assert unchanged or stop.arrival >= now - 1e-6
        if {"route": after.routes[route].earlier_route} in amendment["out_of_service"]:
            assert stop.start < now
    told = {(delivery.resident, delivery.bank) for delivery in before.self_deliveries}
    assert told <= {(delivery.resident, delivery.bank) for delivery in after.self_deliveries}


@pytest.mark.parametrize("seed", range(40))
def test_replans_are_valid_and_keep_commitments(seed):
    rng = random.Random(seed)
    instance = instance_for(seed, 16, 2, 300)
    solution = solve(instance)
    for now in sorted(rng.sample(range(1, 240), 3)):
        amendment = random_amendment(rng, instance, solution, now)
        try:
            instance = parse_instance(amend(instance, solution, amendment))
        except InputError as error:
            # Leaving out a stop can make a route impossible only where shortcuts and breaks depend on that stop.
            assert {fault.code for fault in error.faults} == {"impossible_commitment"}
            assert random_features(seed) & {"matrix", "breaks"}
            continue
        before, solution = solution, checked_solve(instance)
        assert_commitments_kept(before, solution, amendment)
        resumed = solve(instance, start=solution, should_stop=lambda: True)
        assert resumed.rank <= solution.rank
        assert resumed.warnings == solution.warnings

"""Tiny re-plans against trying everything, with the evaluator as the judge of each try."""

import contextlib
import functools
import itertools
import random

import pytest

from solver.evaluator import BrokenPlanError, Evaluator
from solver.evaluator.replay import replay
from solver.evaluator.timing import tidy, timetable
from solver.problem import Problem
from solver.problem.plan import UNLOAD, Plan, Tour
from solver.replan import revision_of
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force_plan
from tests.solver.checks import assert_valid
from tests.solver.random_instances import FEATURES, random_features, random_instance


def tiny_replan(seed):
    """A day of three residents, to which a fourth is added at some time."""
    rng, data = random.Random(seed), random_instance(seed, 4, 1, random_features(seed, FEATURES - {"matrix"}))
    morning = parse_instance(data | {"residents": data["residents"][:3]})
    earlier = Evaluator(morning).solution(brute_force_plan(morning)[1])
    picked = [stop.resident for route in earlier.routes for stop in route.stops if stop.resident]
    replan = {
        "solution": earlier.model_dump(),
        "now": rng.randint(0, 150),
        "locked": [key for key in picked if rng.random() < 0.3],
        "move_cost": rng.choice([0, 5, 50]),
        "keep_drop_offs": rng.random() < 0.5,
    }
    return data | {"replan": replan, "options": {"max_iterations": 2000}}


def best_rank(instance):
    revision = revision_of(instance)
    evaluator, earlier, locked = Evaluator(instance, revision), revision.commitments.tours, revision.commitments.locked
    vehicles = [(tour.bank, tour.vehicle, k) for k, tour in enumerate(earlier) if not tour.closed]
    for fleet in Problem.of(instance).fleets:
        taken = sum((tour.bank, tour.vehicle) == (fleet.bank, fleet.vehicle) for tour in earlier)
        vehicles += [(fleet.bank, fleet.vehicle, None)] * (fleet.spec.count - taken)

    @functools.cache
    def cheapest_tour(bank, vehicle, continues, residents):
        order = [stop for stop in earlier[continues].rest if stop in locked] if continues is not None else []
        underway = continues is not None and earlier[continues].underway
        found = []
        for stops, unloads in itertools.product(
            itertools.permutations(residents), itertools.product(((), (UNLOAD,)), repeat=len(residents))
        ):
            if [stop for stop in stops if stop in locked] == order:
                calls = [call for stop, unload in zip(stops, unloads, strict=True) for call in (*unload, stop)]
                tour = Tour(bank, vehicle, tidy(calls, bool(underway) and underway.place != bank), continues)
                driven = replay(evaluator.context, timetable(evaluator.context, tour))
                found += [] if driven.violations else [(driven.travel_cost, tour)]
        return min(found, key=lambda each: each[0])[1] if found else None

    free = [i for i in range(len(instance.residents)) if not any(i in tour.made for tour in earlier)]
    ranks = []
    for choices in itertools.product([*range(len(vehicles)), "drop-off", "unserved"], repeat=len(free)):
        groups = {choice: tuple(i for i, c in zip(free, choices, strict=True) if c == choice) for choice in choices}
        tours = [cheapest_tour(*vehicle, groups[v]) for v, vehicle in enumerate(vehicles) if v in groups]
        if all(tours):
            with contextlib.suppress(BrokenPlanError):
                ranks.append(evaluator.solution(Plan(tuple(tours), dict.fromkeys(groups.get("drop-off", ()), 0))).rank)
    return min(ranks)


@pytest.mark.parametrize("seed", range(40))
def test_tiny_replans_match_brute_force(seed):
    instance = parse_instance(tiny_replan(seed))
    solution = solve(instance)
    assert_valid(instance, solution)
    assert solution.rank == pytest.approx(best_rank(instance))

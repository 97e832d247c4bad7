"""`algorithm: paper` from instance to checked solution."""

import numpy as np
import pytest

from solver.errors import InputError
from solver.evaluator import Evaluator
from solver.paper.chain import CURRENT, Chain, walk
from solver.paper.coding import Coding
from solver.paper.decoder import decode
from solver.paper.search import paper
from solver.paper.start import construct
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Plan
from solver.solve import solve
from solver.synthetic.generate import city, medium, small
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force
from tests.solver.checks import assert_valid
from tests.solver.random_instances import PAPER_FEATURES, random_instance


def with_paper(data, seed=0, max_iterations=10**9, **parameters):
    options = {"algorithm": "paper", "seed": seed, "max_iterations": max_iterations, "paper": parameters}
    return parse_instance(data | {"options": options})


def reports(instance, budget=None, start=None):
    """Each reported plan as the evaluator costs it, and the outcome."""
    plans = []
    problem = Problem.of(instance, start=start)
    outcome = paper(problem, instance.options, plans.append, budget or Budget())
    return [Evaluator(instance).solution(plan()) for plan in plans], outcome


@pytest.mark.parametrize("seed", range(60))
def test_every_report_is_valid_and_better_than_the_last(seed):
    data = random_instance(seed, residents=12, banks=3, features=PAPER_FEATURES)
    instance = with_paper(data, seed, 3000, moves_per_temperature=100)

    solutions, _ = reports(instance)

    for solution in solutions:
        assert_valid(instance, solution)
    ranks = [(len(solution.unserved), round(solution.cost.total, 6)) for solution in solutions]
    assert ranks == sorted(ranks, reverse=True)


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_the_optimum_of_a_tiny_city(seed):
    instance = with_paper(city(5, 2, seed), initial_temperature=20_000, cooling_rate=0.8, moves_per_temperature=500)

    solutions, _ = reports(instance)

    assert solutions[-1].rank == pytest.approx(brute_force(instance))


def test_the_running_value_is_that_of_the_current_solution():
    coding = Coding.of(Problem.of(with_paper(medium())))
    chain = Chain.of(coding.network, coding.services, coding.sigma(construct(coding, Plan())), 1000)
    nodes = sorted(chain.current.order)

    walk(coding.network, coding.services, chain, 5000.0, np.random.default_rng(1).random((5000, 4)), np.inf)

    cost, violation = decode(coding.network, coding.services, chain.current, chain.tally)
    assert chain.values[CURRENT] == cost + 1000 * violation
    assert cost == pytest.approx(coding.rank(coding.plan(chain.current))[1])
    assert sorted(chain.current.order) == nodes


@pytest.mark.parametrize(("scaled", "moves"), [(False, 7 * 30), (True, 7 * 30 * 3)])
def test_with_nothing_to_improve_it_ends_after_the_non_improving_temperatures(scaled, moves):
    data = {
        "banks": [{"id": "b", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "v", "capacity": 2}],
        "residents": [{"id": x, "location": {"x": x, "y": 0}, "amount": 1} for x in (1, 2)],
    }
    instance = with_paper(data, non_improving_limit=7, moves_per_temperature=30, moves_scale_with_size=scaled)
    budget = Budget()

    _, outcome = reports(instance, budget)

    assert (outcome.stop_reason, budget.iterations) == ("converged", moves)


def test_a_seed_repeats_and_another_differs():
    first, again, other = (solve(with_paper(city(60), seed, 20_001)) for seed in (1, 1, 2))

    assert first == again
    assert first.routes != other.routes
    assert (first.stop_reason, first.iterations) == ("max_iterations", 20_001)


@pytest.mark.parametrize(
    ("budget", "reason"), [({"deadline": 0}, "time_limit"), ({"cancelled": lambda: True}, "cancelled")]
)
def test_stopped_at_once_it_still_gives_the_initial_solution(budget, reason):
    [solution], outcome = reports(with_paper(small()), Budget(**budget))

    assert (outcome.stop_reason, solution.unserved) == (reason, [])


def test_it_can_be_cancelled_within_one_temperature():
    budget = Budget(cancelled=lambda: budget.iterations > 0)

    _, outcome = reports(with_paper(small(), moves_per_temperature=10**9), budget)

    assert outcome.stop_reason == "cancelled"
    assert budget.iterations < 100_000


def test_it_goes_on_from_a_stored_best():
    instance = with_paper(city(60), max_iterations=50_000)
    stored = reports(instance)[0][-1]

    solutions, _ = reports(with_paper(city(60), max_iterations=1), start=Evaluator(instance).plan(stored))

    assert solutions[0].rank == pytest.approx(stored.rank)


def test_those_who_cannot_be_served_leave_the_rest_a_plan():
    home = {"location": {"x": 3, "y": 4}, "amount": 4}
    data = {
        "self_delivery": {"max_distance": 1},
        "banks": [{"id": "b", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "v", "capacity": 8}],
        "residents": [
            home | {"id": "heavy", "amount": 9},
            home | {"id": "early", "time_windows": [[0, 1]]},
            home | {"id": "far", "service": "self_delivery"},
            home | {"id": "crowding", "amount": 7},
            home | {"id": "a"},
            home | {"id": "b"},
        ],
    }

    solution = solve(with_paper(data, max_iterations=20_000))

    assert {each.resident: each.reason for each in solution.unserved} == {
        "heavy": "over_vehicle_capacity",
        "early": "time_window",
        "far": "no_bank_in_range",
        "crowding": "no_room",
    }


def test_a_leg_with_no_way_through_is_avoided():
    data = {
        "travel": {"metric": "matrix", "distances": [[0, 1, 5], [5, 0, None], [1, 2, 0]]},
        "banks": [{"id": "b"}],
        "vehicles": [{"id": "v", "capacity": 2, "distance_cost": 0}],
        "residents": [{"id": "x", "amount": 1}, {"id": "y", "amount": 1}],
    }

    [route] = solve(with_paper(data, max_iterations=20_000)).routes

    assert [stop.resident for stop in route.stops] == ["y", "x"]


def test_features_beyond_the_paper_are_refused_by_name():
    data = small()
    data["vehicles"] += [{"id": "truck", "bank": "B2", "capacity": 500, "max_trips": 2}]

    with pytest.raises(InputError) as refused:
        with_paper(data)

    trips, fleet = refused.value.faults
    assert (trips.path, fleet.path) == ("vehicles[1].max_trips", "vehicles[1]")
    assert "mixed fleet at bank 'B2'" in fleet.message


def test_each_bank_may_have_its_own_type_of_vehicle_or_none():
    data = small()
    data["vehicles"] = [data["vehicles"][0] | {"id": f"cart at {bank}", "bank": bank} for bank in ("B2", "B4")]

    solution = solve(with_paper(data, max_iterations=5000))

    assert solution.routes
    assert all(route.vehicle == f"cart at {route.bank}" for route in solution.routes)


def test_too_large_an_instance_is_refused():
    with pytest.raises(InputError, match="at most 2,500 banks and residents, not 2,501"):
        with_paper(city(2500, 1))

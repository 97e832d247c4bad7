"""The decoder, the start and the acceptance rule, on instances along a line where a minute is a unit of distance."""

import math

import numpy as np
import pytest

from solver.paper.chain import BEST, BEST_FEASIBLE, CURRENT, Chain, walk
from solver.paper.coding import Coding
from solver.paper.decoder import ZERO, Sigma, Tally, decode
from solver.paper.repair import make_valid
from solver.paper.start import construct
from solver.problem import Problem
from solver.problem.plan import Plan, Tour
from solver.validation import parse_instance


def at(x, **fields):
    return {"location": {"x": x, "y": 0}, **fields}


def line(residents, banks=None, reach=None, **vehicle):
    instance = {
        "self_delivery": {"max_distance": reach},
        "banks": [{"id": i, **bank} for i, bank in enumerate(banks or [at(0)])],
        "vehicles": [{"id": "cart", "count": 2, "capacity": 10, **vehicle}],
        "residents": [{"id": i, "amount": 1, **resident} for i, resident in enumerate(residents)],
    }
    return Coding.of(Problem.of(parse_instance(instance)))


def sigma_of(coding, order):
    return Sigma(np.array(order), np.zeros(len(coding.network.homes), np.int64))


def decoded(coding, order):
    return decode(coding.network, coding.services, sigma_of(coding, order), Tally.of(coding.network))


def routes(plan):
    return [(tour.bank, *tour.stops) for tour in plan.tours]


@pytest.mark.parametrize(
    ("first", "second", "terms"),
    [
        pytest.param({"amount": 6}, {"amount": 5}, {}, id="load"),
        pytest.param({"service_time": 9}, {"time_windows": [[0, 10]]}, {}, id="window"),
        pytest.param({"service_time": 5}, {"service_time": 5}, {"max_duration": 13}, id="duration"),
        pytest.param({"time_windows": [[0, 5]]}, {"time_windows": [[50, 60]]}, {"max_duration": 47}, id="waiting"),
        pytest.param({"service_time": 5}, {"service_time": 5}, {"banks": [at(0, hours=[0, 13])]}, id="hours"),
    ],
)
def test_a_resident_who_would_break_a_limit_begins_a_new_route(first, second, terms):
    coding = line([at(1, **first), at(2, **second)], **terms)

    assert routes(coding.plan(sigma_of(coding, [0, 1, 2, ZERO]))) == [(0, 0), (0, 1)]


def test_a_vehicle_leaves_late_to_keep_its_duration():
    coding = line([at(1, time_windows=[[0, 5]]), at(2, time_windows=[[50, 60]])], max_duration=48)

    assert routes(coding.plan(sigma_of(coding, [0, 1, 2, ZERO]))) == [(0, 0, 1)]


def test_the_violation_is_extra_vehicles_plus_extra_load():
    coding = line([at(1, amount=6)] * 3, [at(0, capacity=15.5)], count=1, fixed_cost=100)

    assert decoded(coding, [0, 1, 2, 3]) == (306, 2 + 2.5)


def test_a_resident_behind_a_bank_that_cannot_fetch_them_costs_infinity():
    coding = line([at(1, time_windows=[[0, 10]])], [at(0), at(50)], count=1)

    assert decoded(coding, [0, 2, 1]) == (2, 0)
    assert decoded(coding, [0, 1, 2])[0] == math.inf


def test_the_start_places_those_with_one_bank_then_other_deliverers_then_the_flexible():
    residents = [at(1, service="flexible"), at(2, service="self_delivery"), at(-3, service="self_delivery")]
    coding = line(residents, [at(0, capacity=1), at(6, capacity=1), at(30)], reach=5)

    plan = construct(coding, Plan())

    assert plan.drop_offs == {2: 0, 1: 1}
    assert routes(plan) == [(2, 0)]


def test_the_start_takes_whoever_can_be_served_earliest_bank_by_bank():
    residents = [at(1, time_windows=[[40, 99]]), at(9), at(5), at(2, time_windows=[[60, 99]]), at(3, amount=2)]
    coding = line(residents, [at(0), at(20)], count=1, capacity=4)

    assert routes(construct(coding, Plan())) == [(0, 4, 2, 1), (1, 0, 3)]


def test_a_deliverer_with_no_room_overfills_a_bank_in_range_not_one_beyond_it():
    coding = line([at(1, service="self_delivery")] * 2, [at(0, capacity=1), at(50)], reach=5)

    assert coding.plan(coding.sigma(construct(coding, Plan()))).drop_offs == {0: 0, 1: 0}


def test_an_infeasible_plan_is_cut_to_the_limits_and_the_rest_moved_to_another_bank():
    coding = line([at(1), at(2), at(3), at(4)], [at(0, capacity=2), at(9)], count=1)

    plan = make_valid(coding, Plan((Tour(0, 0, (3,)), Tour(0, 0, (0, 1, 2)))))

    assert routes(plan) == [(0, 0, 1), (1, 3, 2)]


def test_a_resident_who_is_cut_joins_a_route_at_the_cheapest_place_that_keeps_the_windows():
    coding = line([at(1), at(5, time_windows=[[0, 5]]), at(2, service_time=1), at(0)], count=1)

    plan = make_valid(coding, Plan((Tour(0, 0, (0, 1, 3)), Tour(0, 0, (2,)))))

    assert routes(plan) == [(0, 0, 1, 2, 3)]


@pytest.mark.parametrize(("die", "value"), [(0.36, 6), (0.37, 4)])
def test_a_rise_as_large_as_the_temperature_is_accepted_once_in_e_times(die, value):
    coding = line([at(1), at(2)])
    chain = Chain.of(coding.network, coding.services, sigma_of(coding, [0, 1, 2, ZERO]), 1000)
    swap_the_last_two = [0, 0.5, 0.9]

    walk(coding.network, coding.services, chain, 2.0, np.array([[*swap_the_last_two, die]]), np.inf)

    assert chain.values[[CURRENT, BEST]].tolist() == [value, 4]


def test_the_best_feasible_solution_is_kept_apart_from_the_least_penalised():
    coding = line([at(1, amount=6), at(2, amount=6)], [at(0), at(1000)], count=1)
    chain = Chain.of(coding.network, coding.services, coding.sigma(construct(coding, Plan())), 1000)

    walk(coding.network, coding.services, chain, 100.0, np.random.default_rng(0).random((500, 4)), np.inf)

    assert chain.values[[BEST, BEST_FEASIBLE]].tolist() == [6 + 1000, 2 + 1996]
    assert sorted(routes(coding.plan(chain.best_feasible))) == [(0, 0), (1, 1)]

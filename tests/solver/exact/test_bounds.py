import tracemalloc

import numpy as np
import pytest

from solver.exact import bounds as bounds_module
from solver.exact.bounds import Bounds, lower_bounds
from solver.exact.prover import Limits, Prover
from solver.exact.proximity import least_distances
from solver.problem import Problem
from solver.problem.algorithm import Budget
from solver.problem.plan import Commitments, Plan
from solver.synthetic.generate import city
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force_plan
from tests.solver.exact.cases import IN_SCOPE, on_a_line
from tests.solver.random_instances import random_features, random_instance


def bounds_of(*arguments, **more):
    return lower_bounds(Problem.of(parse_instance(on_a_line(*arguments, **more))))


def assert_below(problem, plan, cost):
    served = {*plan.drop_offs, *(stop for tour in plan.tours for stop in tour.stops)}
    bounds = lower_bounds(problem, set(range(problem.resident_count)) - served)
    assert bounds.cost <= cost * (1 + 1e-9)
    assert bounds.vehicles <= len(plan.tours)


@pytest.mark.parametrize("seed", range(150))
def test_it_never_exceeds_the_optimum_whatever_the_features(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(bounds_module, "_EXACT_DROP_OFF_PAIRS", 0)
    instance = parse_instance(random_instance(seed, 1 + seed % 5, 1 + seed % 2, random_features(seed)))
    (_, cost), plan = brute_force_plan(instance)
    assert_below(Problem.of(instance), plan, cost)


@pytest.mark.parametrize("seed", range(12))
def test_it_never_exceeds_the_optimum_with_more_residents_than_neighbours_listed(seed, monkeypatch):
    monkeypatch.setattr("solver.exact.prover.lower_bounds", lambda *_: None)
    problem = Problem.of(parse_instance(random_instance(seed, 10, 2, random_features(seed, IN_SCOPE))))
    prover = Prover(problem, Plan(), Limits(labels=10**6))
    prover.run(Budget())
    assert prover.proven
    assert_below(problem, prover.best, prover.bound)


@pytest.mark.parametrize(
    ("residents", "vehicle", "vehicles"),
    [
        pytest.param([(1, 1)] * 21, {}, 3, id="total load"),
        pytest.param([(1, 1)] * 21, {"max_trips": 2}, 2, id="repeat trips"),
        pytest.param([(1, 0.1)] * 3, {"capacity": 0.3}, 1, id="rounding"),
        pytest.param([(1, 4)] * 5, {}, 3, id="two to a vehicle"),
        pytest.param([(1, 0, {"service_time": 10})] * 7, {"max_duration": 32}, 3, id="total time"),
        pytest.param([(1, 0, {"service_time": 10, "time_windows": [[60, 70]]})] * 7, {}, 4, id="a rush hour"),
        pytest.param([(x, 0, {"time_windows": [[60, 65]]}) for x in (-20, -19, 9, 10, 30)], {}, 3, id="far apart"),
        pytest.param([(1, 9, {"service": "flexible"})] * 5, {}, 0, id="all can self-deliver"),
    ],
)
def test_each_reason_for_more_vehicles_is_seen(residents, vehicle, vehicles):
    assert bounds_of(residents, {"count": 9, **vehicle}).vehicles == vehicles


def test_full_loads_cost_their_round_trips_and_their_vehicles():
    assert bounds_of([(10, 10), (-20, 10)], {"count": 5, "fixed_cost": 100}) == Bounds(pytest.approx(260), 2)


def test_flexible_residents_for_whom_there_is_no_room_are_paid():
    residents = [(0, 6), (0, 4, {"service": "flexible"}), (0, 4, {"service": "flexible"})]
    bounds = bounds_of(residents, {"count": 2, "fixed_cost": 100}, self_delivery={"rate_per_amount": 2})
    assert bounds == Bounds(pytest.approx(108), 1)


def test_a_resident_who_may_be_skipped_costs_no_more_than_that_and_opens_no_bank():
    assert bounds_of([(10, 1, {"skip_cost": 3})], {"fixed_cost": 100}, {"opening_cost": 50}) == Bounds(3, 0)


def test_loads_that_go_to_a_dump_neither_fill_the_bank_nor_return_to_it():
    dumps = [{"id": "D", "location": {"x": 100, "y": 0}}]
    bounds = bounds_of([(100, 10)] * 3, {"max_trips": 3, "unload_at": ["D"]}, {"capacity": 0}, dumps=dumps)
    assert bounds.cost <= 200 and bounds.vehicles == 1


def test_there_is_none_over_several_days():
    assert bounds_of([(1, 1)], days=["Mon", "Tue"]) is None


def test_there_is_none_where_the_fleet_is_plainly_too_small_or_an_earlier_plan_binds():
    assert bounds_of([(1, 6), (1, 6)]) is None
    assert lower_bounds(Problem.of(parse_instance(on_a_line([(1, 1)])), Commitments(now=5))) is None


@pytest.mark.parametrize("metric", ["haversine", "manhattan"])
@pytest.mark.parametrize(("lat", "lon", "spread"), [(-7.8, 110.4, 0.1), (70, 180, 2), (0, 0, 89)])
def test_distances_on_the_earth_are_never_overstated(metric, lat, lon, spread):
    offsets = np.random.default_rng(0).uniform(-spread, spread, (30, 2)).tolist()
    spots = [{"lat": lat + north, "lon": (lon + 2 * east + 180) % 360 - 180} for north, east in offsets]
    banks = [{"id": str(b), "location": spot} for b, spot in enumerate(spots)]
    geography = Problem.of(parse_instance({"travel": {"metric": metric}, "banks": banks, "residents": []})).geography
    least, true = least_distances(geography, np.arange(30)), geography.tables()[0]
    assert (least <= true + 1e-9).all()
    assert spread > 2 or (least >= 0.8 * true).all()


def test_a_large_city_needs_no_table_of_all_pairs():
    problem = Problem.of(parse_instance(city(10_000)))
    tracemalloc.start()
    bounds = lower_bounds(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert bounds.vehicles > 0 and bounds.cost > 0
    assert peak < 20e6

import csv
import threading

import pytest

from solver.errors import InputError
from solver.formats import read_instance
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.brute_force import brute_force
from tests.solver.checks import SHARED, assert_valid
from tests.solver.exact.cases import on_a_line, tiny
from tests.solver.random_instances import random_instance

SEEDS = range(100, 124)


def hard(**options):
    """Too many tours to list, and far beyond a proof."""
    data = random_instance(1, 70, 2, frozenset({"fixed_cost"}))
    data["vehicles"][0] |= {"capacity": 40, "count": 10}
    return parse_instance(data | {"options": {"algorithm": "exact", **options}})


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_the_annealer_and_brute_force_agree(seed):
    instance = tiny(seed, algorithm="exact", time_limit=300)
    solution = solve(instance)
    assert_valid(instance, solution)
    assert solution.rank == pytest.approx(brute_force(instance))
    assert solve(tiny(seed, max_iterations=3000)).rank == pytest.approx(solution.rank)
    assert (solution.proven_optimal, solution.gap, solution.lower_bound) == (True, 0, solution.cost.total)


def test_those_instances_include_some_where_not_everybody_can_be_served():
    assert 5 <= sum(brute_force(tiny(seed))[0] > 0 for seed in SEEDS) <= len(SEEDS) - 5


@pytest.mark.parametrize("name", ["s1", "s3", "m2", "m5"])
def test_it_proves_the_published_optima(name):
    folder = SHARED / "data" / "sdo"
    if not folder.exists():
        pytest.skip(f"the benchmark data is not at {folder}")
    with (folder / "reference.csv").open() as file:
        optimum = next(float(row["cost"]) for row in csv.DictReader(file) if row["instance"] == name)
    instance = read_instance((folder / f"{name}.json").read_bytes(), f"{name}.json")
    solution = solve(instance.model_copy(update={"options": hard(time_limit=300).options}))
    assert (solution.stop_reason, solution.rank) == ("proven_optimal", pytest.approx((0, optimum), abs=0.01))


def test_a_time_out_claims_no_proof():
    instance = hard(time_limit=2)
    solution = solve(instance)
    assert_valid(instance, solution)
    assert (solution.stop_reason, solution.proven_optimal) == ("time_limit", False)
    assert solution.lower_bound is None or solution.lower_bound < solution.cost.total


def test_a_cancel_during_the_proof_keeps_the_best_and_ends_the_work():
    provers, streamed = [], []

    def proving():
        new = set(threading.enumerate()) - earlier  # A thread is listed just before it starts.
        provers.extend(thread for thread in new if thread.name.startswith("exact") and thread.is_alive())
        return bool(provers)

    earlier = set(threading.enumerate())
    solution = solve(hard(max_iterations=2000), on_best=streamed.append, should_stop=proving)
    assert (solution.stop_reason, solution.proven_optimal) == ("cancelled", False)
    assert solution.rank == streamed[-1].rank and not solution.unserved
    provers[0].join(120)
    assert not provers[0].is_alive()


@pytest.mark.parametrize(
    ("data", "path", "words"),
    [
        (on_a_line([(1, 1)], {"max_trips": 2}), "vehicles[0].max_trips", "max_trips"),
        (on_a_line([(1, 1)], {"duration_cost": 2}), "vehicles[0].duration_cost", "duration_cost"),
        (on_a_line([], {"driver_break": {"window": [1, 2], "duration": 1}}), "vehicles[0].driver_break", "break"),
        (on_a_line([(1, 1, {"time_windows": [[1, 2], [4, 5]]})]), "residents[0].time_windows", "more than one window"),
        (on_a_line([], replan={"solution": {"routes": []}}), "replan", "re-planning"),
        (on_a_line([(1, 1)] * 1001), "options.algorithm", "at most 1,000 pickup and flexible residents, not 1,001"),
        (random_instance(0, 800, 20, frozenset()), "options.algorithm", "at most 10,000,000 legs"),
    ],
)
def test_what_it_cannot_handle_is_refused_by_name(data, path, words):
    with pytest.raises(InputError) as refusal:
        parse_instance(data | {"options": {"algorithm": "exact"}})
    [fault] = refusal.value.faults
    assert fault.path == path and words in fault.message

import gc
import subprocess
import sys
import threading

import pytest

from solver.solve import solve, warm_up
from solver.synthetic import generate
from solver.validation import parse_instance
from tests.solver.checks import assert_valid
from tests.solver.street import cart, driven, resident, street


def city(**options):
    return parse_instance(generate.city(40, 3) | {"options": options})


def test_the_stream_only_improves_and_ends_with_the_answer():
    instance, published = city(max_iterations=3000), []
    solution = solve(instance, on_best=published.append)
    ranks = [each.rank for each in published]
    assert ranks == sorted(set(ranks), reverse=True)
    assert (published[-1].routes, published[-1].stop_reason) == (solution.routes, None)
    assert (solution.stop_reason, solution.iterations) == ("max_iterations", 3000)
    assert 0 < solution.lower_bound < solution.cost.total
    assert solution.gap == pytest.approx(1 - solution.lower_bound / solution.cost.total)
    assert 0 < solution.min_vehicles <= len(solution.routes)


def test_garbage_is_collected_again_after_the_first_plan_and_after_a_failure():
    collecting = []
    solve(city(max_iterations=3000), on_best=lambda best: collecting.append(gc.isenabled()))
    assert collecting[1:] == [True] * max(1, len(collecting) - 1)
    with pytest.raises(ZeroDivisionError):
        solve(city(max_iterations=3000), should_stop=lambda: 1 / 0)
    assert gc.isenabled()


def test_a_seed_repeats():
    assert solve(city(max_iterations=1000, seed=4)) == solve(city(max_iterations=1000, seed=4))


def test_a_stop_keeps_the_best():
    instance, published = city(time_limit=3000), []
    solution = solve(instance, on_best=published.append, should_stop=lambda: bool(published))
    assert_valid(instance, solution)
    assert (solution.stop_reason, solution.rank) == ("cancelled", published[-1].rank)


def test_a_start_is_never_made_worse_and_spent_time_counts():
    start = solve(city(max_iterations=3000))
    solution = solve(city(time_limit=3000, seed=9), start=start, elapsed=3000)
    assert solution.stop_reason == "time_limit"
    assert solution.rank <= start.rank


def test_a_start_from_another_instance_is_set_aside():
    solution = solve(parse_instance(street([resident("A", 1)])), start=driven(street([resident("Z", 1)]), 0))
    assert (solution.unserved, "'Z'" in solution.warnings[0]) == ([], True)


def test_the_search_ends_when_it_meets_the_bound():
    residents = [resident("A", 5), resident("B", 5), resident("heavy", 1, 99)]
    solution = solve(parse_instance(street(residents, [cart(fixed_cost=100)], options={"max_iterations": 200_000})))
    assert (solution.stop_reason, solution.proven_optimal, solution.gap) == ("proven_optimal", True, 0)
    assert (solution.lower_bound, solution.min_vehicles) == (110, 1)


def test_nobody_can_be_served():
    solution = solve(parse_instance(street([resident("A", 5)], [], options={"max_iterations": 200_000})))
    assert (solution.stop_reason, len(solution.unserved)) == ("nothing_to_decide", 1)


def test_no_bound_is_claimed_while_somebody_is_crowded_out():
    data = street([resident(f"R{x}", x, 1) for x in range(1, 200)], options={"max_iterations": 50})
    solution = solve(parse_instance(data))
    assert (solution.lower_bound, solution.min_vehicles, solution.proven_optimal) == (None, None, False)


def test_warming_up_leaves_no_thread_behind():
    before = set(threading.enumerate())
    warm_up("exact")
    assert set(threading.enumerate()) <= before


def test_what_the_api_needs_does_not_import_numba():
    modules = "solver.solve, solver.validation.evaluation, solver.replan.amend, solver.formats"
    code = f"import sys, {modules}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

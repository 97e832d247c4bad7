import json
import subprocess
import sys

import pytest

import wastebank

TRIANGLE = {
    "banks": [{"id": "B", "location": {"x": 0, "y": 0}}],
    "vehicles": [{"id": "cart", "capacity": 10, "fixed_cost": 100}],
    "residents": [
        {"id": "a", "location": {"x": 3, "y": 0}, "amount": 4},
        {"id": "b", "location": {"x": 3, "y": 4}, "amount": 5},
    ],
    "options": {"max_iterations": 100},
}
"""Sides of 3, 4 and 5: the best plan costs 112."""


def test_a_file_is_read_solved_and_evaluated(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(TRIANGLE))
    instance = wastebank.read(tmp_path / "day.json")
    solution = wastebank.solve(instance)
    review = wastebank.evaluate(instance, solution)
    assert isinstance(instance, wastebank.Instance) and isinstance(solution, wastebank.Solution)
    assert review.valid and review.solution.cost.total == solution.cost.total == pytest.approx(112)


def test_a_column_that_matters_is_not_dropped_in_silence(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(TRIANGLE | {"residents": []}))
    (tmp_path / "homes.csv").write_text("id,x,y,amount,weight\na,3,0,4,7\nb,3,4,5,8\n")
    with pytest.warns(UserWarning, match="weight"):
        wastebank.read(tmp_path / "day.json", residents=tmp_path / "homes.csv")


def test_a_plan_of_ones_own_is_costed_and_its_broken_rules_named():
    routes = [{"bank": "B", "vehicle": "cart", "stops": [{"resident": name}]} for name in "ab"]
    review = wastebank.evaluate(TRIANGLE, {"routes": routes})
    assert review.solution.cost.total == pytest.approx(200 + 6 + 10)
    assert [violation.rule for violation in review.violations] == ["vehicle_count"]


def test_options_replace_the_instances_own_and_are_checked():
    with pytest.raises(wastebank.InputError) as refused:
        wastebank.solve(TRIANGLE, time_limit=-1, sead=1)
    assert {fault.path for fault in refused.value.faults} == {"options.time_limit", "options.sead"}
    assert TRIANGLE["options"] == {"max_iterations": 100}


def test_a_model_made_by_hand_is_checked_as_a_whole():
    instance = wastebank.Instance.model_validate(TRIANGLE)
    with pytest.raises(wastebank.InputError, match=r"residents\[2\].id"):
        wastebank.solve(instance.model_copy(update={"residents": instance.residents * 2}))


def in_a_new_process(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()


def test_kernels_are_loaded_before_the_clock_starts():
    program = f"""
import wastebank, solver.solve
from solver.anneal.kernels import loop
def loaded():
    return any(getattr(value, "signatures", None) for value in vars(loop).values())
def spy(instance, real=solver.solve.solve, **hooks):
    print(len(instance.residents), loaded())
    return real(instance, **hooks)
print(loaded())
solver.solve.solve = spy
wastebank.solve({TRIANGLE!r})
"""
    before, *_, residents, at_the_start = in_a_new_process(program)
    assert (before, residents, at_the_start) == ("False", "2", "True")


def test_importing_loads_nothing_and_reading_loads_no_compiler():
    heavy = "print(*sorted({'app', 'httpx', 'numba', 'pydantic', 'worker'} & set(sys.modules)), 'end')"
    program = f"import sys, wastebank; {heavy}; from wastebank import *; {heavy}"
    assert in_a_new_process(program) == ["end", "httpx", "pydantic", "end"]

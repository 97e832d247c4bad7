import json

import pytest

from solver.replan.amend import amend
from solver.solve import solve
from solver.validation import parse_instance
from tests.solver.street import cart, driven, faults_of, resident, street

DATA = street(
    [resident("P", 10, metadata={"phone": None}), resident("Q", 20, service_time=3), resident("R", 30)],
    [cart(count=3)],
    options={"algorithm": "paper", "seed": 5, "max_iterations": 500},
)
MATRIX = DATA | {"travel": {"metric": "matrix", "distances": [[10 * i + j for j in range(4)] for i in range(4)]}}


def amended(changes, data=DATA):
    return parse_instance(json.loads(json.dumps(amend(parse_instance(data), driven(data, 0, 1, 2), changes))))


def test_residents_are_added_changed_and_cancelled():
    change = {"id": "Q", "amount": 4, "service_time": None, "time_windows": [["1:00", "2:00"]]}
    instance = amended({"add": [resident(9, 5)], "change": [change], "cancel": ["R"], "now": "00:05"})
    p, q, new = instance.residents
    assert (p.metadata, new.id, instance.replan.now) == ({"phone": None}, "9", 5)
    assert (q.amount, q.service_time, q.time_windows, q.location.x) == (4, 0, [(60, 120)], 20)


def test_options_are_merged_and_the_algorithm_is_the_one_that_replans():
    options = amended({"options": {"time_limit": 2, "max_iterations": None}}).options
    assert (options.algorithm, options.seed, options.time_limit, options.max_iterations) == ("anneal", 5, 2, None)


def test_cancelling_cuts_a_matrix_and_adding_needs_a_new_one():
    assert amended({"cancel": ["Q"]}, MATRIX).travel.distances == [[0, 1, 3], [10, 11, 13], [30, 31, 33]]
    swap = {"add": [resident("S", 1)], "cancel": ["R"]}
    assert faults_of(swap, lambda changes: amended(changes, MATRIX)).keys() == {"travel"}
    assert amended(swap | {"travel": MATRIX["travel"]}, MATRIX).residents[2].id == "S"


def test_faults_have_paths_in_the_change_set():
    changes = {"add": [resident("P", 1)], "change": [{"id": "Z"}, {"id": "Q", "demand": 1}], "cancel": ["Y"]}
    assert faults_of(changes, amended).keys() == {"add[0].id", "change[0].id", "change[1].demand", "cancel[0]"}


@pytest.mark.parametrize("now", [0, 15])
def test_a_second_replan_remembers_the_first(now):
    first = amended({"now": now, "out_of_service": [{"route": 0}, {"vehicle": "cart"}], "move_cost": 2})
    solution = solve(first)
    second = parse_instance(amend(first, solution, {"add": [resident("full", 1, 10)]}))
    assert (second.replan.now, second.replan.move_cost) == (now, 2)
    again = solve(second)
    assert (len(again.routes), len(again.unserved)) == (len(solution.routes), 1)


def test_time_does_not_go_back():
    first = amended({"now": 15})
    assert faults_of({"now": 10}, lambda changes: amend(first, solve(first), changes)).keys() == {"now"}

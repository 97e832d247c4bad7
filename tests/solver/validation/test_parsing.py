import copy
import json
import math
import pickle
import random

import pytest

from solver.errors import Fault, InputError
from solver.evaluator import Evaluator
from solver.model import Instance
from solver.paper.scope import SCOPE as PAPER
from solver.problem.plan import Plan
from solver.validation import parse_instance, warnings_for
from tests.solver.brute_force import brute_force_plan
from tests.solver.random_instances import ALL_FEATURES, PAPER_FEATURES, random_features, random_instance
from tests.solver.street import bank, cart, faults_of, resident, street


def test_times_ids_and_whole_numbers_as_people_write_them():
    windows = [["8:00", "08:30:30"], [600.5, "26:00"]]
    instance = parse_instance(street([resident(7, 1, time_windows=windows, allowed_vehicles=[])], [cart(0, count=2.0)]))
    [only], [vehicle] = instance.residents, instance.vehicles
    assert (only.id, only.time_windows, only.allowed_vehicles) == ("7", [(480, 510.5), (600.5, 1560)], None)
    assert (vehicle.id, vehicle.count) == ("0", 2)


@pytest.mark.parametrize(
    ("field", "value", "code"),
    [
        ("amount", True, "wrong_type"),
        ("amount", "12", "wrong_type"),
        ("amount", None, "wrong_type"),
        ("amount", math.inf, "not_finite"),
        ("amount", 1e300, "out_of_range"),
        ("amount", 10**400, "out_of_range"),
        ("id", 1.5, "wrong_type"),
        ("id", True, "wrong_type"),
        ("id", "", "empty"),
        ("id", "x" * 201, "too_long"),
        ("id", "\ud800", "invalid_text"),
        ("service", "collect", "unknown_value"),
        ("location", None, "missing"),
        ("location", [1, 2], "wrong_type"),
        ("location", {"x": 1}, "invalid_location"),
        ("location", {"x": 1, "y": 1, "lat": 1, "lon": 1}, "invalid_location"),
        ("location", {"lat": 1, "lon": 1}, "mixed_locations"),
        ("metadata", {"a": [math.nan]}, "not_finite"),
        ("metadata", {"a": {"\udfff": 1}}, "invalid_text"),
        ("metadata", {"a": json.loads("[" * 40 + "]" * 40)}, "too_deep"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_bad_value(field, value, code):
    faults = faults_of(street([resident("R", 1) | {field: value}]))
    assert {path: fault.code for path, fault in faults.items()} == {f"residents[0].{field}": code}


@pytest.mark.parametrize("time", ["8", "8.30", "08:60", "-1:00", "nan:00", "8:00 AM", "", True, -1])
def test_a_bad_time(time):
    assert faults_of(street([], banks=[bank(hours=[time, 9000])])).keys() == {"banks[0].hours[0]"}


def test_a_window_that_is_not_in_a_list():
    faults = faults_of(street([resident("R", 1, time_windows=["09:00", "11:00"])]))
    assert "a start and an end" in faults["residents[0].time_windows[0]"].message


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("demand", "amount"), ("serviceTime", "service_time"), ("time_window", "time_windows"), ("address", "metadata")],
)
def test_an_unknown_field_names_the_nearest(typed, meant):
    assert f'"{meant}"' in faults_of(street([resident("R", 1, **{typed: 1})]))[f"residents[0].{typed}"].message


def test_an_integer_id_and_its_digits_are_the_same():
    assert faults_of(street([resident(1, 1), resident("1", 2)]))["residents[1].id"].code == "duplicate_id"


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"travel": {"distances": [[0]]}}, "travel.metric"),
        ({"travel": {"metric": "haversine"}}, "travel.metric"),
        ({"travel": {"metric": "matrix", "durations": [[0]]}}, "travel.distances"),
        ({"travel": {"metric": "matrix", "distances": [[-1]]}}, "travel.distances[0][0]"),
        ({"travel": {"speed": 0}}, "travel.speed"),
        ({"banks": []}, "banks"),
        ({"options": {"time_limit": 0}}, "options.time_limit"),
        ({"residents": [resident("R", 1, allowed_vehicles=["van"])]}, "residents[0].allowed_vehicles[0]"),
        ({"options": {"algorithm": "paper"}, "vehicles": [cart(max_trips=2)]}, "vehicles[0].max_trips"),
    ],
)
def test_fields_that_do_not_fit_together(change, path):
    assert faults_of(street([]) | change).keys() == {path}


@pytest.mark.parametrize("data", [None, [], "text", 3])
def test_not_an_object(data):
    assert "must be an object" in faults_of(data)[""].message


@pytest.mark.parametrize("seed", range(10))
def test_an_instance_survives_being_stored(seed):
    instance = parse_instance(random_instance(seed, features=random_features(seed)) | {"metadata": {"a": None}})
    for options in {}, {"exclude_none": True}, {"exclude_defaults": True}:
        assert parse_instance(json.loads(instance.model_dump_json(**options))) == instance


@pytest.mark.parametrize("seed", range(6))
def test_any_one_wrong_value_is_refused_cleanly_or_is_harmless(seed):
    rng, data = random.Random(seed), random_instance(seed, 4, 2, random_features(seed, ALL_FEATURES))
    instance = parse_instance(data)
    earlier = Evaluator(instance).solution(brute_force_plan(instance)[1]).model_dump()
    data["replan"] = {
        "solution": earlier,
        "now": 100,
        "locked": [],
        "out_of_service": [{"vehicle": "V0", "bank": "B0"}],
    }
    junk = [None, True, 0, -1, 1e-300, 1e9, 1e308, math.nan, 10**400, "", "R0", "\ud800", [], [[]], {}, {"\ud800": 1}]
    refused = 0
    for _ in range(300):
        part = spoilt = copy.deepcopy(data)
        while True:
            key = rng.choice(list(part) if isinstance(part, dict) else range(len(part)))
            if not (isinstance(part[key], dict | list) and part[key]) or rng.random() < 0.1:
                break
            part = part[key]
        part[key] = rng.choice(junk)
        try:
            instance = parse_instance(spoilt)
        except InputError as error:
            refused += bool("".join(map(str, error.faults)).encode())
        else:
            warnings_for(instance)
            assert Evaluator(instance).solution(Plan()).model_dump_json()
    assert refused > 100


def test_beyond_paper_names_each_use():
    assert PAPER.refusals(parse_instance(random_instance(0, features=PAPER_FEATURES))) == []
    data = street([resident("R", 1, time_windows=[[0, 1], [2, 3]])], [cart(speed_factor=1, shift=[0, 9])])
    faults = PAPER.refusals(parse_instance(data | {"banks": [bank(opening_cost=1)], "replan": {"solution": {}}}))
    paths = ["banks[0].opening_cost", "vehicles[0].shift", "residents[0].time_windows", "replan"]
    assert [fault.path for fault in faults] == paths


def test_the_schema_tells_that_ids_may_be_integers_and_times_strings():
    fields = Instance.model_json_schema()["$defs"]["Resident"]["properties"]
    assert [choice["type"] for choice in fields["id"]["anyOf"]] == ["string", "integer"]
    start = fields["time_windows"]["items"]["prefixItems"][0]
    assert [choice["type"] for choice in start["anyOf"]] == ["number", "string"]
    assert all("description" in field for field in fields.values())


def test_the_error_can_cross_processes_and_its_text_stays_short():
    error = pickle.loads(pickle.dumps(InputError(Fault(f"a[{i}]", "missing", "is required") for i in range(30))))
    assert len(error.faults) == 30
    assert str(error).splitlines()[::20] == ["a[0]: is required", "and 10 more"]

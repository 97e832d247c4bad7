import json

import pytest

from solver.formats import read_instance
from solver.formats.json_text import load_json
from tests.solver.street import faults_of, resident, street


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding(encoding):
    text = json.dumps(street([resident("José", 1)]), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert read_instance(text.encode(encoding), "day.txt").residents[0].id == "José"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \n", "empty"),
        (b'{\n"a": 1,}', "line 2"),
        (b'{"a": [1', "where the text ends"),
        ('{\n"a": "José"}'.encode("cp1252"), "line 2 is not UTF-8"),
        (b"[" * 200_000, "nested too deeply"),
        (b"1" * 5000, "digits"),
    ],
    ids=["empty", "comma", "cut", "code page", "deep", "long number"],
)
def test_what_is_not_json(data, words):
    assert words in faults_of(data, load_json)[""].message


def test_a_repeated_key_is_refused_by_path():
    faults = faults_of(b'{"residents": [{}, {"amount": 1, "amount": 2}], "name": "a", "name": "b"}', load_json)
    assert faults.keys() == {"residents[1].amount", "name"}


@pytest.mark.parametrize("number", ["NaN", "-Infinity", "1e999"])
def test_numbers_that_are_not_finite_are_reported_by_path(number):
    data = json.dumps(street([resident("R", 1, 12345)])).replace("12345", number).encode()
    assert faults_of(data, lambda data: read_instance(data, "a.json"))["residents[0].amount"].code == "not_finite"


@pytest.mark.parametrize(("name", "words"), [("a.csv", "a table is not"), ("a.txt", "not JSON"), ("a.json", "line 1")])
def test_a_file_in_no_known_format(name, words):
    assert words in faults_of(b"id,amount\n", lambda data: read_instance(data, name))[""].message

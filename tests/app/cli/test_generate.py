import json

import pytest

from solver.synthetic.generate import city, example, small
from tests.app.cli.running import run
from tests.solver.synthetic.test_generate import CORDEAU


@pytest.mark.parametrize(
    ("arguments", "instance"),
    [
        (["example"], example()),
        (["small", "--seed", 2], small(2)),
        (["city", "--residents", 30, "--banks", 3], city(30, 3)),
    ],
)
def test_it_prints_the_instance(arguments, instance):
    assert json.loads(run("generate", *arguments).stdout) == instance


def test_it_adds_types_to_a_cordeau_file(tmp_path):
    (tmp_path / "tiny.txt").write_bytes(CORDEAU)

    result = run("generate", "cordeau", tmp_path / "tiny.txt", "-o", tmp_path / "typed.json")

    assert "tiny with resident types, seed 0 (synthetic)" in result.stderr
    assert len({each["service"] for each in json.loads((tmp_path / "typed.json").read_text())["residents"]}) == 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["small", "--residents", 9], "--residents: does not apply"),
        (["cordeau"], "name the Cordeau file"),
        (["cordeau", "absent.txt"], "cannot be read"),
        (["cordeau", "same.txt", "-o", "same.txt"], "would overwrite"),
        (["city", "--residents", 50_001], "50000"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    result = run("generate", *arguments)

    assert result.exit_code == 2
    assert cause in result.stderr

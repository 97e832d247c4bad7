"""The files in examples/ can be solved as their README says."""

import json
from pathlib import Path

import pytest

from solver.synthetic.generate import small
from tests.app.cli.running import run

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    "arguments",
    [
        "small.json",
        "dispatch.json",
        "day.xlsx",
        "settings.json --residents residents.csv --banks banks.csv",
        "--residents residents.csv --banks banks.csv --vehicles vehicles.csv",
    ],
)
def test_everybody_is_served(arguments, monkeypatch):
    monkeypatch.chdir(EXAMPLES)

    solution = json.loads(run("solve", *arguments.split(), "--max-iterations", 300, "-o", "-").stdout)

    assert solution["routes"]
    assert (solution["unserved"], solution["warnings"]) == ([], [])


def test_the_small_instance_is_the_generators():
    assert json.loads((EXAMPLES / "small.json").read_text()) == small()

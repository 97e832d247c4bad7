import json
import signal
import subprocess
from pathlib import Path

import pytest

from tests.app.cli.running import WASTEBANK, run
from tests.services import alive, children_of, until

EXAMPLES = Path(__file__).parents[3] / "examples"
STUDY = ["study", EXAMPLES / "small.json", "--scenarios", EXAMPLES / "scenarios.json"]
BRIEFLY = ["--max-iterations", 200, "--seeds", 2]


def figures(study):
    return [{name: value for name, value in row.items() if name != "jobs"} for row in study["rows"]]


def test_this_machine_and_a_service_give_the_same_table(service, tmp_path):
    here = run(*STUDY, *BRIEFLY, "-o", tmp_path / "a.json", "-o", tmp_path / "a.csv", "-o", tmp_path / "a.svg")
    there = run(*STUDY, *BRIEFLY, "--url", service.url, "-o", "-")

    assert (here.exit_code, there.exit_code) == (0, 0)
    study = json.loads((tmp_path / "a.json").read_text())
    assert figures(study) == figures(json.loads(there.stdout))
    for row in study["rows"]:
        assert row["runs"] == 2
        assert f"{row['total']['mean']:,.0f} ±" in here.stdout
        assert row["scenario"] in (tmp_path / "a.csv").read_text()
        assert row["scenario"] in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_it_and_ctrl_c_still_writes_the_results(tmp_path, number):
    endless = {"algorithm": "paper", "time_limit": 600, "paper": {"non_improving_limit": 10**6}}
    instance = json.loads((EXAMPLES / "small.json").read_text()) | {"options": endless}
    (tmp_path / "day.json").write_text(json.dumps(instance))
    command = [*WASTEBANK, "study", "day.json", "--preset", "resident_mix", "--workers", "1", "-o", "out.json"]
    with subprocess.Popen(command, cwd=tmp_path) as process:
        try:
            children = until(lambda: len(found := children_of(process.pid)) == 2 and found, 240)  # with the tracker
            process.send_signal(number)
            process.wait(120)
        finally:
            process.kill()

    until(lambda: not any(map(alive, children)), 120)
    if number == signal.SIGINT:
        assert process.returncode == 0
        assert [row["runs"] for row in json.loads((tmp_path / "out.json").read_text())["rows"]] == [0] * 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (STUDY[:2], "--preset or --scenarios"),
        ([*STUDY, "--seeds", 0], "seeds"),
        ([*STUDY, "-o", "study.pdf"], ".json, .csv or .svg"),
        ([*STUDY, "-o", EXAMPLES / "small.json"], "would overwrite an input"),
        ([*STUDY[:3], EXAMPLES / "residents.csv"], "residents.csv"),
        ([*STUDY[:3], "absent.json"], "absent.json"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    result = run(*arguments)

    assert result.exit_code == 2
    assert cause in result.stderr

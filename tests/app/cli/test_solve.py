import json
import signal
import subprocess
import sys

import pytest

from solver.exports import EXPORTS
from solver.solution import Solution
from solver.synthetic.generate import city
from solver.validation import parse_instance
from tests.app.cli.running import SETTINGS, WASTEBANK, run, write_day
from tests.solver.checks import assert_valid

BRIEFLY = ["--max-iterations", 200]


def test_it_shows_progress_and_a_summary_in_which_text_stays_text(tmp_path):
    result = run("solve", *write_day(tmp_path), *BRIEFLY)
    assert result.exit_code == 0
    assert "cost 112.00  vehicles 1  unserved 1" in result.stderr
    for expected in [
        "[bold]Tuesday[/bold] :smile: \\x1b[31m",
        "vehicles 100.00, travel 12.00",
        "2 picked up, 0 self-delivering, 1 unserved",
        "[red]B1",
        "Unserved: [/]03 (over_vehicle_capacity)",
    ]:
        assert expected in result.stdout


def test_printed_json_has_standard_output_to_itself(tmp_path):
    result = run("solve", *write_day(tmp_path), *BRIEFLY, "-o", "-")
    assert json.loads(result.stdout)["cost"]["total"] == pytest.approx(112)
    assert "2 picked up" in result.stderr


def test_it_writes_the_files_asked_for(tmp_path):
    files = ["--report", tmp_path / "r.html", "--export", tmp_path / "a.xlsx", "--export", tmp_path / "a-stops.csv"]
    everything = tmp_path / "all" / "tuesday"
    result = run("solve", *write_day(tmp_path), *BRIEFLY, *files, "--export-dir", everything, "--language", "id", "-q")
    assert (result.exit_code, result.output) == (0, "")
    not_of_this_day = {"actuals.csv", "dumps.csv", "schedule.csv", "schedule.html", "skipped.csv"}
    assert {path.name for path in everything.iterdir()} == {"solution.json", *EXPORTS} - not_of_this_day
    assert "Total biaya" in (tmp_path / "r.html").read_text()
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")
    assert (tmp_path / "a-stops.csv").read_bytes() == (everything / "stops.csv").read_bytes()


@pytest.mark.parametrize(
    ("flag", "name", "problem"),
    [
        ("--output", "missing/plan.json", "its folder does not exist"),
        ("--report", ".", "it is a folder"),
        ("--export", "plan.pdf", "ends with one of"),
        ("--export-dir", "warga.csv", "exists"),
        ("--output", "warga.csv", "would overwrite an input"),
    ],
)
def test_an_unwritable_output_is_found_before_the_search(tmp_path, flag, name, problem):
    result = run("solve", *write_day(tmp_path), *BRIEFLY, flag, tmp_path / name)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("1 problem:")
    assert problem in result.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"settings.json", "warga.csv"}


def test_flags_replace_the_files_options_before_they_are_checked(tmp_path):
    day = write_day(tmp_path)
    trips = {"vehicles": [{"id": "cart", "capacity": 10, "max_trips": 2}], "options": {"algorithm": "paper"}}
    (tmp_path / "settings.json").write_text(json.dumps(SETTINGS | trips))
    assert "vehicles[0].max_trips" in run("solve", *day, *BRIEFLY).stderr
    assert run("solve", *day, *BRIEFLY, "--algorithm", "anneal").exit_code == 0
    refused = run("solve", *day, "--algorithm", "anneal", "--time-limit", -1, "--threads", 0)
    assert (refused.exit_code, refused.stderr.count("  options.")) == (2, 2)


@pytest.mark.parametrize(("flags", "problem"), [([], "needs --osrm-url"), (["--osrm-url", "osrm"], "--osrm-url: ")])
def test_roads_need_a_server(flags, problem):
    roads = json.dumps(city(3, 1) | {"travel": {"metric": "road"}})
    result = run("solve", "-", *flags, input=roads, env={"WASTEBANK_OSRM_URL": None})
    assert (result.exit_code, problem in result.stderr) == (2, True)


def test_ctrl_c_keeps_the_best(tmp_path):
    day, plan = tmp_path / "day.json", tmp_path / "plan.json"
    day.write_text(json.dumps(city(150)))
    command = [*WASTEBANK, "solve", day, "--time-limit", "500", "-o", plan]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert any(" cost " in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        summary, _ = process.communicate()
    assert (process.returncode, "on request" in summary) == (0, True)
    assert_valid(parse_instance(city(150)), Solution.model_validate_json(plan.read_text()))


def test_it_says_when_it_has_to_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("WASTEBANK_CACHE_DIR", str(tmp_path / "empty"))
    with subprocess.Popen([*WASTEBANK, "solve", *write_day(tmp_path)], stderr=subprocess.PIPE, text=True) as process:
        first = process.stderr.readline()
        process.kill()
    assert first.startswith("Compiling")


def test_the_command_line_starts_without_the_heavy_libraries():
    check = "import sys, app.cli; print({'numba', 'numpy', 'fastapi', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"

import json
from pathlib import Path

import pytest

from solver.formats import read_instance
from tests.app.cli.running import SETTINGS, run, write_day


def test_tables_become_json_that_reads_back_the_same(tmp_path):
    result = run("convert", *write_day(tmp_path))
    assert result.exit_code == 0
    assert json.loads(result.stdout)["residents"][0] == {"id": "01", "location": {"x": 3, "y": 0}, "amount": 4.5}
    assert run("convert", "-", input=result.stdout.encode("utf-16")).stdout == result.stdout


def test_a_cordeau_file_is_written_to_the_output(tmp_path):
    source, target = tmp_path / "one.txt", tmp_path / "one.json"
    source.write_text("2 1 1 1\n0 10\n1 3 4 0 5 1 1 1\n2 0 0 0 0 0 0\n")
    result = run("convert", source, "-o", target)
    assert (result.exit_code, result.stdout) == (0, "")
    assert read_instance(target.read_bytes(), target.name) == read_instance(source.read_bytes(), source.name)


def test_notes_go_to_standard_error(tmp_path):
    day = write_day(tmp_path)
    (tmp_path / "warga.csv").write_text("id;x;y;berat;RT\n1;3;0;1.250;02\n")
    assert "row 2, column D (berat)" in run("convert", *day).stderr
    result = run("convert", *day, "--decimal", "comma")
    assert json.loads(result.stdout)["residents"][0]["amount"] == 1250
    assert 'kept as metadata, with no effect on the plan: "RT"' in result.stderr


def test_every_unreadable_file_is_listed(tmp_path):
    result = run("convert", tmp_path / "gone.json", "--residents", tmp_path)
    assert result.exit_code == 2
    assert result.stderr.splitlines() == [
        "2 problems:",
        f"  {tmp_path}/gone.json: cannot be read: No such file or directory",
        f"  {tmp_path}: cannot be read: Is a directory",
    ]


@pytest.mark.parametrize(
    ("name", "text", "problem"),
    [
        ("a.json", "{", "a.json: not valid JSON"),
        ("a.json", "[]", "must be a JSON object"),
        ("a.csv", "id,amount", "a.csv: a table is not a whole instance"),
        ("a.json", json.dumps(SETTINGS | {"residents": [], "\x1b[2J": 1}), "[2J"),
    ],
)
def test_bad_input_is_explained(tmp_path, name, text, problem):
    (tmp_path / name).write_text(text)
    result = run("convert", tmp_path / name)
    assert (result.exit_code, result.stdout) == (2, "")
    assert problem in result.stderr
    assert "\x1b" not in result.stderr


def test_an_input_is_never_overwritten(tmp_path):
    day = write_day(tmp_path)
    result = run("convert", *day, "-o", day[0])
    assert (result.exit_code, "would overwrite an input" in result.stderr) == (2, True)
    assert json.loads((tmp_path / "settings.json").read_text()) == SETTINGS


def test_tables_alone_with_a_mapping_from_a_file_and_from_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("skips.csv").write_text("site,lat,lon,size\nMarket,-15.77,35.05,7\nSchool,-15.82,35.01,\n")
    Path("yard.csv").write_text("name,lat,lon\nYard,-15.8,35.03\n")
    Path("fleet.csv").write_text("vehicle,holds\nlorry,10\n")
    Path("mapping.json").write_text(json.dumps({"residents": {"columns": {"site": "id"}, "defaults": {"amount": 1}}}))
    tables = "--residents skips.csv --banks yard.csv --vehicles fleet.csv --mapping mapping.json"
    flags = (
        "--column size=amount --column vehicles.holds=capacity --default amount=5 --default vehicles.shift=6:00-14:00"
    )
    instance = json.loads(run("convert", *tables.split(), *flags.split()).stdout)
    assert [(resident["id"], resident["amount"]) for resident in instance["residents"]] == [
        ("Market", 7),
        ("School", 5),
    ]
    assert (instance["vehicles"][0]["capacity"], instance["vehicles"][0]["shift"]) == (10, [360, 840])
    assert "give it as a table" in run("convert", "--residents", "skips.csv", "--default", "amount=1").stderr
    assert "--residents" in run("convert").stderr

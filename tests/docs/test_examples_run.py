"""The manual's commands and programs do what it says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.app.cli.running import run

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page)


@pytest.fixture(autouse=True)
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def test_the_tutorial_leads_from_a_workbook_to_driver_sheets():
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    printed = ""
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line)
        if program == "cp":
            shutil.copy(*arguments)
        else:
            result = run(*arguments)
            assert (program, result.exit_code) == ("wastebank", 0), result.output
            printed += result.stdout

    [summary] = blocks(page, "text")
    assert [line for line in summary.splitlines() if " ".join(line.split()) not in " ".join(printed.split())] == []
    promised = re.findall(r"`(monday/\S+)`", page)
    assert promised and all(Path(name).stat().st_size for name in promised)
    assert "XX 0001 XX" in Path("monday/driver-sheets.html").read_text(encoding="utf-8")
    assert "Lembar pengemudi" in Path("senin-driver-sheets.html").read_text(encoding="utf-8")


def test_the_python_example_gets_the_same_plan_here_and_from_the_service(service, capsys):
    [program] = blocks((ROOT / "docs/api.md").read_text(encoding="utf-8"), "python")
    exec(program.replace("http://127.0.0.1:8000", service.url), {})
    here, valid, there = capsys.readouterr().out.split()
    assert (valid, float(here)) == ("True", pytest.approx(float(there)))

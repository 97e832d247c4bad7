"""A user's project often has an `app` and a `worker` of its own."""

import json
import os
import subprocess
import sys

import pytest

from tests.services import Service, environment
from tests.wastebank.test_planning import TRIANGLE

WASTEBANK = [sys.executable, "-m", "wastebank"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/__init__.py").write_text("OWNER = 'user'")
    (tmp_path / "worker.py").write_text("OWNER = 'user'")
    (tmp_path / "day.json").write_text(json.dumps(TRIANGLE))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", f".{os.pathsep}{tmp_path}")
    return tmp_path


def printed(*command):
    return subprocess.run(command, env=environment(), stdout=subprocess.PIPE, text=True, check=True).stdout


def test_the_library_works_and_leaves_the_users_packages_theirs(project, service):
    program = f"""
import wastebank
instance = wastebank.read("day.json")
print(wastebank.evaluate(instance, wastebank.solve(instance)).solution.cost.total)
with wastebank.Client({service.url!r}) as client:
    print(client.wait(client.submit(instance).id).best.cost)
import app, worker
print(app.OWNER, worker.OWNER)
"""
    assert printed(sys.executable, "-c", program).split() == ["112.0", "112.0", "user", "user"]


def test_the_command_solves(project):
    (project / "solver.py").write_text("OWNER = 'user'")
    assert json.loads(printed(*WASTEBANK, "solve", "day.json", "-q", "-o", "-"))["cost"]["total"] == 112


def test_the_service_runs_with_its_workers_and_helpers(project):
    service = Service(project / "service")
    service.command[:3] = WASTEBANK
    large_enough_for_a_helper = TRIANGLE | {"metadata": {"padding": "x" * 200_000}}
    with service:
        assert service.finished(service.submit(large_enough_for_a_helper))["best"]["cost"] == 112

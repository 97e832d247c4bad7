import json
import signal
import subprocess

import pytest

from solver.synthetic.generate import city
from tests.app.cli.running import WASTEBANK, run, write_day


def test_it_follows_a_job_and_writes_its_plan(service, tmp_path):
    plan = tmp_path / "plan.json"
    result = run("submit", *write_day(tmp_path), "--url", service.url, "--max-iterations", 200, "-o", plan)
    assert result.exit_code == 0
    assert f"{service.url}/#/jobs/" in result.stderr
    assert "cost 112.00" in result.stderr
    assert "2 picked up" in result.stdout
    assert json.loads(plan.read_text())["cost"]["total"] == pytest.approx(112)


def test_without_waiting_it_prints_only_the_id(service, tmp_path):
    flags = ["--url", service.url, "--max-iterations", 200, "--no-wait", "--idempotency-key", tmp_path.name]
    first, second = (run("submit", *write_day(tmp_path), *flags).stdout for _ in range(2))
    assert first == second
    assert service.finished(first.strip())["status"] == "completed"
    assert run("submit", *write_day(tmp_path), *flags, "-o", tmp_path / "plan.json").exit_code == 2


def test_the_services_own_limits_are_listed_as_problems(service, tmp_path):
    result = run("submit", *write_day(tmp_path), "--url", service.url, "--time-limit", 7200)
    assert (result.exit_code, "options.time_limit" in result.stderr) == (2, True)


def test_a_wrong_address_is_a_failure_with_its_cause(tmp_path):
    result = run("submit", *write_day(tmp_path), "--url", "not-a-url")
    assert (result.exit_code, "must start with http" in result.stderr) == (1, True)


def test_ctrl_c_cancels_the_job_and_keeps_its_best(service, tmp_path):
    day, plan = tmp_path / "day.json", tmp_path / "plan.json"
    day.write_text(json.dumps(city(150)))
    command = [*WASTEBANK, "submit", day, "--url", service.url, "--time-limit", "500", "-o", plan]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        job_id = process.stderr.readline().strip().rpartition("/")[2]
        assert any(" cost " in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        process.communicate()
    job = service.job(job_id)
    assert (process.returncode, job["status"]) == (0, "cancelled")
    assert json.loads(plan.read_text())["cost"]["total"] == job["best"]["cost"]

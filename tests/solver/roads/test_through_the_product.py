"""Roads as users meet them: on the command line, and in a service with a worker."""

import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from solver.roads import Roads, cache
from tests.services import Service, environment
from tests.solver.roads.streets import BLOCK_KM, ONE_WAY_ROW, town, town_map

DAY = town({"east": (4.5, ONE_WAY_ROW), "west": (2.5, ONE_WAY_ROW)}, banks=[(0, ONE_WAY_ROW - 0.5)])
USUAL_HOME = cache.home()


@pytest.fixture
def city(tmp_path):
    """A map that nobody has built. Other processes keep it in the usual cache, beside the search's kernels."""
    path = tmp_path / "city.osm"
    path.write_text(f"{town_map()}<!-- {os.urandom(8).hex()} -->")
    yield path
    shutil.rmtree(USUAL_HOME / Roads(map=path).map_file.digest, ignore_errors=True)


def assert_on_the_streets(solution):
    [route] = solution["routes"]
    assert route["distance"] == pytest.approx(12 * BLOCK_KM, rel=0.01)
    assert len(route["geometry"]) > 10


@pytest.mark.parametrize("algorithm", ["anneal", "exact"])
def test_the_command_line(osrm_url, tmp_path, algorithm):
    (tmp_path / "day.json").write_text(json.dumps(DAY))
    flags = ["--osrm-url", osrm_url, "--algorithm", algorithm, "--output", tmp_path / "plan.json"]
    subprocess.run([sys.executable, "-m", "app", "solve", tmp_path / "day.json", *flags], env=environment(), check=True)
    assert_on_the_streets(json.loads((tmp_path / "plan.json").read_text()))


def test_the_command_line_with_a_map(city, tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(DAY))
    command = [sys.executable, "-m", "app", "solve", tmp_path / "day.json", "--map", city, "--export-dir", tmp_path]
    printed = subprocess.run(command, env=environment(), check=True, capture_output=True, text=True).stderr
    assert "Building the road network for car" in printed and "roads prepared" in printed
    assert_on_the_streets(json.loads((tmp_path / "solution.json").read_text()))
    for name in "driver-sheets.html", "report.html":
        assert all(words in (tmp_path / name).read_text() for words in (">Row 5</text>", "OpenStreetMap contributors"))
    assert "<b>Row 5</b>" in (tmp_path / "driver-sheets.html").read_text()


def test_the_service_with_a_map(city, tmp_path):
    with Service(tmp_path, map=city) as service:
        first = service.pid_of("road-engine")
        os.kill(first, signal.SIGKILL)
        service.wait_for(lambda: service.pid_of("road-engine") != first)
        job_id = service.submit(DAY)
        assert service.finished(job_id)["status"] == "completed"
        solution = service.http.get(f"/v1/jobs/{job_id}/solution").json()
        assert_on_the_streets(solution)
        assert service.http.post("/v1/evaluate", json={"instance": DAY, "solution": solution}).json()["valid"]
        assert ">Row 5</text>" in service.http.get(f"/v1/jobs/{job_id}/exports/driver-sheets.html").text

        by_cart = DAY | {"vehicles": [{"id": "cart", "capacity": 9, "profile": "cart"}]}
        assert service.finished(service.submit(by_cart))["best"]["unserved"] == 0

        page = service.http.get("/page/settings.json").json()
        assert page["roads"] and "OpenStreetMap" in page["map_attribution"]
        assert "Row 0" in service.http.get(page["map_tiles"].format(z=17, x=105714, y=68384)).text
        assert service.http.get(page["map_tiles"].format(z=1, x=2, y=0)).status_code == 404


def test_the_service_with_a_server(relay, tmp_path):
    with Service(tmp_path, osrm_url=relay.url) as service:
        job_id = service.submit(DAY)
        assert service.finished(job_id)["status"] == "completed"
        solution = service.http.get(f"/v1/jobs/{job_id}/solution").json()
        assert_on_the_streets(solution)

        verdict = service.http.post("/v1/evaluate", json={"instance": DAY, "solution": solution}).json()
        assert verdict["valid"]
        assert_on_the_streets(verdict["solution"])

        relay.mishap = lambda number, path: "hang"
        asked, job_id = len(relay.paths), service.submit(DAY)
        service.wait_for(lambda: len(relay.paths) > asked)
        service.http.post(f"/v1/jobs/{job_id}/cancel")
        assert service.finished(job_id)["status"] == "cancelled"

        relay.mishap = lambda number, path: (400, b'{"code": "TooBig", "message": "Too many table coordinates"}')
        job = service.finished(service.submit(DAY))
        assert (job["status"], job["best"]) == ("failed", None) and "TooBig" in job["error"]
        refusal = service.http.post("/v1/evaluate", json={"instance": DAY, "solution": solution})
        assert refusal.status_code == 502 and "TooBig" in refusal.text

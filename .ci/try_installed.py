"""Checks that the wastebank installed beside this Python works, in a project with its own app and worker."""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx

import wastebank
from solver.exports import EXPORTS
from solver.synthetic import on_streets
from solver.synthetic.generate import example

COMMAND = str(Path(sys.executable).with_name("wastebank"))
INSTANCE = example() | {"options": {"max_iterations": 200}}
PAGE_SOURCES = Path(__file__).resolve().parents[1] / "app/web/static"


def try_library():
    assert wastebank.evaluate(INSTANCE, wastebank.solve(INSTANCE)).valid


def try_streets():
    """Where pip could not bring the road engine, the refusal says what to run."""
    roads = wastebank.Roads(map=on_streets.street_map_file())
    instance = on_streets.day(roads.streets, 30)
    try:
        solution = wastebank.solve(instance, roads=roads, max_iterations=200)
    except (wastebank.InputError, wastebank.SolveError) as refusal:
        assert sys.version_info < (3, 12), refusal
        subprocess.run([*shlex.split(str(refusal).partition("Run: ")[2]), "--quiet"], check=True)
        solution = wastebank.solve(instance, roads=roads, max_iterations=200)
    assert solution.routes[0].geometry and not solution.unserved


def try_command():
    Path("instance.json").write_text(json.dumps(INSTANCE))
    subprocess.run([COMMAND, "solve", "instance.json", "--output", "solution.json", "-q"], check=True, timeout=900)
    assert json.loads(Path("solution.json").read_text())["routes"]


def try_service():
    command = [COMMAND, "serve", "--port", "0", "--workers", "1", "--data-dir", "data"]
    quiet = os.environ | {"WASTEBANK_LOG_LEVEL": "WARNING"}
    with subprocess.Popen(command, env=quiet, stdout=subprocess.PIPE, text=True) as server:
        try:
            greeting = re.search(r"serving on (\S+) ", server.stdout.readline())
            assert greeting, "serve did not start"
            try_job(greeting[1])
            try_pages(greeting[1])
        finally:
            server.terminate()


def try_job(url):
    with wastebank.Client(url) as client:
        job = client.wait(client.submit(INSTANCE).id, timeout=900)
        assert job.status == "completed", job
        assert client.solution(job.id).routes
        assert all(client.export(job.id, name) for name in EXPORTS)


def try_pages(url):
    assets = [f"/page/{file.relative_to(PAGE_SOURCES)}" for file in PAGE_SOURCES.rglob("*.*")]
    assert assets
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as http:
        for path in ("/", "/docs", *assets):
            http.get(path).raise_for_status()
        assert http.get("/v1/jobs/none?lang=id").json()["title"] == "Tidak Ditemukan"


if __name__ == "__main__":
    assert Path(wastebank.__file__).is_relative_to(sys.prefix), f"{wastebank.__file__} is not an installed copy"
    with tempfile.TemporaryDirectory() as project:
        os.chdir(project)
        os.environ["PYTHONPATH"] = "."
        for module in ("app.py", "worker.py"):
            Path(module).write_text("raise SystemExit('a module of the user stood in for ours')")
        for part in sys.argv[1:]:
            globals()[f"try_{part}"]()
            print(f"Python {sys.version.split()[0]}: {part} passed.")

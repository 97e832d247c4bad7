"""Checks that the wastebank installed beside this Python solves and serves. Run it in an empty folder."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import httpx

import app
from solver.exports import EXPORTS
from solver.synthetic.generate import example
from wastebank.client import Client

COMMAND = str(Path(sys.executable).with_name("wastebank"))
INSTANCE = example() | {"options": {"max_iterations": 200}}
PAGE_SOURCES = Path(__file__).parents[1] / "app/web/static"


def try_solving():
    Path("instance.json").write_text(json.dumps(INSTANCE))
    subprocess.run([COMMAND, "solve", "instance.json", "--output", "solution.json"], check=True, timeout=900)
    assert json.loads(Path("solution.json").read_text())["routes"]


def try_serving():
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
    with Client(url) as client:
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


if __name__ == "__main__":
    assert Path(app.__file__).is_relative_to(sys.prefix), f"{app.__file__} is not an installed copy"
    try_solving()
    try_serving()
    print("The installed copy solves and serves.")

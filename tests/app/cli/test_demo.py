import re
import signal

import httpx

from tests.app.cli.running import WASTEBANK
from tests.services import Process


def test_it_solves_the_example_over_http_and_keeps_serving(tmp_path):
    command = [*WASTEBANK, "demo", "--port", "0", "--data-dir", str(tmp_path / "data"), "--time-limit", "1"]
    with Process(command, tmp_path / "demo.log") as demo:
        demo.wait_for(lambda: "Still serving" in demo.log(), timeout=500)
        url, job_id = re.search(r"The plan on a map: +(\S+)/#/jobs/(\S+)", demo.log()).groups()
        job = httpx.get(f"{url}/v1/jobs/{job_id}", trust_env=False).json()
        assert (job["status"], job["banks"], job["residents"], job["best"]["unserved"]) == ("completed", 55, 201, 0)
        assert f" s  cost {job['best']['cost']:,.2f}" in demo.log()
        assert "synthetic" in demo.log()
        assert demo.stop(signal.SIGINT) == 0

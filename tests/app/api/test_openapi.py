import re
import subprocess
import sys
from pathlib import Path

import httpx

from tests.services import Service


def test_the_docs_load_everything_from_the_service_itself(keyed):
    page = httpx.get(f"{keyed.url}/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(links) >= 2 and "://" not in page
    assert {httpx.get(keyed.url + link).status_code for link in links} == {200}


def example(service, path):
    operation = service.http.get("/openapi.json").json()["paths"][path]["post"]
    return operation["requestBody"]["content"]["application/json"]["example"]


def test_the_examples_in_the_docs_run(service):
    job = service.finished(service.submit(example(service, "/v1/jobs")))
    assert (job["status"], job["best"]["unserved"]) == ("completed", 0)
    assert service.http.post("/v1/evaluate", json=example(service, "/v1/evaluate")).json()["valid"]
    revised = service.http.post(f"/v1/jobs/{job['id']}/replan", json=example(service, "/v1/jobs/{job_id}/replan"))
    assert service.finished(revised.json()["id"])["best"]["unserved"] == 0


def test_the_schema_tells_the_truth(tmp_path):
    """Schemathesis against a service of its own: no 5xx, and no answer that the schema does not describe."""
    checks = [
        "not_a_server_error",
        "status_code_conformance",
        "content_type_conformance",
        "response_headers_conformance",
        "response_schema_conformance",
    ]
    with Service(tmp_path / "service", api_keys="key", max_time_limit=10) as service:
        known = service.finished(service.submit(example(service, "/v1/jobs")))["id"]
        (tmp_path / "schemathesis.toml").write_text(
            f'[[operations]]\ninclude-path-regex = "job_id./(solution|instance|history|exports|replan|events)"\n'
            f'parameters = {{ job_id = "{known}" }}\n'
            '[[operations]]\ninclude-operation-id = "get_job"\nparameters = { wait = 0 }\n'
            '[[operations]]\ninclude-operation-id = "delete_job"\nparameters = { job_id = "unknown" }\n'
        )
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{service.url}/openapi.json"]
        options = ["--seed=1", "--max-examples=10", "--phases=examples,fuzzing", "--generation-database=none"]
        options += ["--header=Authorization: Bearer key", "--suppress-health-check=all", f"--checks={','.join(checks)}"]
        options += ["--request-timeout=120"]  # a helper process starts slowly on a busy machine
        run = subprocess.run(command + options, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr

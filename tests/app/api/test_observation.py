import json

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from app.api.application import create_app
from app.settings import Settings
from tests.app.api.support import KEY, day, problem, resident
from tests.services import until


def sample(service, name, **labels):
    families = text_string_to_metric_families(service.http.get("/metrics").text)
    return sum(s.value for family in families for s in family.samples if s.name == name and s.labels == labels)


def log_lines(service, request_id):
    return [json.loads(line) for line in service.log().splitlines() if f'"{request_id}"' in line]


def test_metrics_count_requests_by_route_and_jobs_by_priority(keyed):
    labels = {"method": "GET", "route": "/v1/jobs/{job_id}", "status": "200"}
    before = sample(keyed, "wastebank_http_requests_total", **labels)
    job_id = keyed.submit(day())
    keyed.http.get(f"/v1/jobs/{job_id}")
    assert sample(keyed, "wastebank_http_requests_total", **labels) == before + 1
    assert sample(keyed, "wastebank_jobs_queued", priority="normal") == 1
    assert sample(keyed, "wastebank_jobs_submitted_total") >= 1
    assert job_id not in keyed.http.get("/metrics").text


def test_a_log_line_ties_the_request_to_its_job(keyed):
    answer = keyed.http.post("/v1/jobs", json=day(), headers={"X-Request-Id": "night-run.7"})
    assert answer.headers["x-request-id"] == "night-run.7"
    [line] = until(lambda: log_lines(keyed, "night-run.7"))
    assert (line["job_id"], line["route"], line["status"]) == (answer.json()["id"], "/v1/jobs", 202)
    assert "127.0.0.1" not in json.dumps(line)


def test_an_odd_request_id_is_replaced(keyed):
    assert keyed.http.get("/healthz", headers={"X-Request-Id": "a b"}).headers["x-request-id"].isalnum()


def test_logs_hold_no_address_and_no_key(keyed):
    home = {"metadata": {"address": "Jalan Kenari"}}
    keyed.submit(day(residents=[resident("A", 1, 1, **home)]))
    keyed.http.post("/v1/jobs", json=day(residents=[resident("A", 1, 1, amount="Jalan Kenari")]))
    keyed.http.get("/v1/jobs", headers={"Authorization": "Bearer mistyped-key"})
    last = keyed.http.get(f"/Jalan Kenari?key={KEY}")
    until(lambda: log_lines(keyed, last.headers["x-request-id"]))
    assert not [secret for secret in ("Kenari", KEY, "mistyped-key") if secret in keyed.log()]


@pytest.mark.anyio
@pytest.mark.parametrize("anyio_backend", ["asyncio"])
async def test_a_bug_gets_a_problem_document_that_gives_nothing_away(anyio_backend, caplog):
    app = create_app(Settings())
    app.get("/bug")(lambda: int("Jalan Kenari"))
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost") as client:
        document = problem(await client.get("/bug"), 500)
    assert "Kenari" not in str(document)
    assert [record.request_id for record in caplog.records if record.exc_info] == [document["request_id"]]

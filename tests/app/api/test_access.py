import httpx
import pytest

from app.settings import Settings
from solver.errors import InputError
from tests.app.api.support import KEY, OTHER_KEY, bearer, day, problem
from tests.services import Service

OPEN = {
    "/healthz",
    "/readyz",
    "/metrics",
    "/v1/example",
    "/v1/templates/{name}",
    "/d/{token}",
}  # a token is its own key


def operations(service):
    paths = service.http.get("/openapi.json").json()["paths"]
    return [(method, path) for path, methods in paths.items() for method in methods]


@pytest.mark.parametrize("headers", [{}, bearer("wrong"), bearer(KEY[:-1]), {"Authorization": f"Basic {KEY}"}])
def test_every_route_with_data_needs_a_key(keyed, headers):
    with httpx.Client(base_url=keyed.url, headers=headers, timeout=60) as stranger:
        answers = {(method, path): stranger.request(method, path) for method, path in operations(keyed)}
    assert {path for (_, path), answer in answers.items() if answer.status_code != 401} == OPEN
    assert problem(answers["post", "/v1/jobs"], 401)["code"] == "unauthorized"
    assert answers["post", "/v1/jobs"].headers["www-authenticate"] == "Bearer"


def test_another_keys_job_is_like_one_that_does_not_exist(keyed):
    job_id = keyed.submit(day())
    routes = [(method, path) for method, path in operations(keyed) if "{job_id}" in path]
    others = {"name": "stops.csv", "route": 0}
    assert len(routes) >= 9
    for method, path in routes:
        theirs, unknown = (
            keyed.http.request(method, path.format(job_id=each, **others), json={}, headers=bearer(OTHER_KEY))
            for each in (job_id, "0" * 32)
        )
        assert problem(theirs, 404)["detail"] == problem(unknown, 404)["detail"]
    assert keyed.http.get("/v1/jobs", headers=bearer(OTHER_KEY)).json()["jobs"] == []
    assert keyed.http.get(f"/v1/jobs/{job_id}").json()["status"] == "queued"


@pytest.mark.parametrize("host", ["site.example", "localhost.site.example:8000", "192.0.2.1", "[::1"])
def test_without_keys_a_foreign_host_header_is_refused(service, host):
    assert problem(service.http.get("/v1/jobs", headers={"Host": host}), 403)["code"] == "foreign_host"


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8000", "127.0.0.1:1", "[::1]:8000"])
def test_loopback_goes_by_several_names(service, host):
    assert service.http.get("/v1/jobs", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://site.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_without_keys_another_sites_post_is_refused(service, headers):
    assert problem(service.http.post("/v1/validate", json=day(), headers=headers), 403)["code"] == "cross_site"


def test_our_own_page_may_post_and_any_page_may_link(service):
    assert service.http.post("/v1/validate", json=day(), headers={"Origin": service.url}).status_code == 200
    assert service.http.get("/docs", headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200


def test_with_keys_any_host_header_will_do(keyed):
    assert keyed.http.get("/v1/jobs", headers={"Host": "plans.example"}).status_code == 200


def test_an_open_service_answers_to_addresses_and_to_the_operators_names(tmp_path):
    with Service(tmp_path, workers=0, allow_anonymous=True, allowed_hosts="Plans.example") as service:
        hosts = ["plans.example:8000", "192.0.2.1", "site.example"]
        assert [service.http.get("/v1/jobs", headers={"Host": host}).status_code for host in hosts] == [200, 200, 403]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "plans.example"])
def test_beyond_loopback_needs_keys_or_the_flag(host):
    with pytest.raises(InputError, match="--allow-anonymous"):
        Settings(host=host).check_exposure()
    Settings(host=host, api_keys=["key"]).check_exposure()
    Settings(host=host, allow_anonymous=True).check_exposure()

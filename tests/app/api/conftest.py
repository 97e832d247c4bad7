import base64

import pytest

from tests.app.api.support import KEY, OTHER_KEY, day, long_day
from tests.services import Service, until


@pytest.fixture(scope="session")
def _keyed_service(tmp_path_factory):
    limits = {
        "max_body_bytes": 2**20,
        "max_depth": 12,
        "max_values": 5000,
        "max_residents": 20,
        "max_banks": 3,
        "max_vehicles": 12,
        "max_matrix_places": 6,
        "max_time_limit": 60,
        "max_threads": 2,
        "max_waiting_jobs": 5,
    }
    webhooks = {"webhook_hosts": "127.0.0.1", "webhook_secret": "whsec_" + base64.b64encode(bytes(range(32))).decode()}
    folder = tmp_path_factory.mktemp("keyed")
    with Service(folder, workers=0, api_keys=f"{KEY},{OTHER_KEY}", **limits, **webhooks) as service:
        yield service


@pytest.fixture
def keyed(_keyed_service):
    """A service with two keys, low limits, no jobs and no worker, so that what is posted stays queued."""
    yield _keyed_service
    for key in (KEY, OTHER_KEY):
        headers = {"Authorization": f"Bearer {key}"}
        for job in _keyed_service.http.get("/v1/jobs", headers=headers).json()["jobs"]:
            _keyed_service.http.delete(f"/v1/jobs/{job['id']}", headers=headers)


@pytest.fixture(scope="module")
def solved(service):
    """The address of the rectangle's completed job."""
    job_id = service.submit(day())
    assert service.finished(job_id)["status"] == "completed"
    return f"/v1/jobs/{job_id}"


@pytest.fixture
def running(service):
    """The address of a job that has a solution and goes on searching."""
    path = f"/v1/jobs/{service.submit(long_day())}"
    until(lambda: service.http.get(path).json()["best"])
    yield path
    service.http.delete(path)

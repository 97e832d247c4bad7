import json
import queue
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.app.api.support import day, faults
from tests.services import until


@pytest.fixture
def receiver():
    """The address of a webhook receiver on loopback, and the bodies that it gets."""
    bodies = queue.Queue()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            bodies.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/ended", bodies
        server.shutdown()


def test_a_webhook_hears_of_the_end(keyed, receiver):
    url, bodies = receiver
    job = keyed.http.post("/v1/jobs", params={"webhook": url}, json=day()).json()
    assert job["webhook_status"] == "pending"
    keyed.http.post(f"/v1/jobs/{job['id']}/cancel")
    message = bodies.get(timeout=60)
    assert (message["type"], message["data"]["id"]) == ("job.cancelled", job["id"])
    until(lambda: keyed.http.get(f"/v1/jobs/{job['id']}").json()["webhook_status"] == "delivered")


def test_a_webhook_to_a_host_that_is_not_allowed_is_refused(keyed, receiver):
    url = receiver[0].replace("127.0.0.1", "localhost")
    assert "not allowed" in faults(keyed.http.post("/v1/jobs", params={"webhook": url}, json=day()))["query.webhook"]


def test_no_host_is_allowed_by_default(service, receiver):
    refusal = service.http.post("/v1/jobs", params={"webhook": receiver[0]}, json=day())
    assert "WASTEBANK_WEBHOOK_HOSTS" in faults(refusal)["query.webhook"]

import gzip
import json
import socket
from urllib.parse import urlsplit

import pytest

from tests.app.api.support import KEY, day, problem

BODY = json.dumps(day()).encode()
GZIP = {"Content-Encoding": "gzip"}
LIMIT = 2**20


def post(service, content, headers=None):
    return service.http.post("/v1/validate", content=content, headers=headers)


def start_upload(service, size, key=KEY):
    """A connection on which only the head of a POST has been sent."""
    address = urlsplit(service.url)
    connection = socket.create_connection((address.hostname, address.port), timeout=60)
    head = f"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\nContent-Length: {size}\r\n\r\n"
    connection.sendall(head.encode())
    return connection


@pytest.mark.parametrize("zipped", [gzip.compress(BODY), gzip.compress(BODY[:50]) + gzip.compress(BODY[50:])])
def test_a_zipped_body_is_read_however_it_is_cut(keyed, zipped):
    assert post(keyed, zipped, GZIP).json()["residents"] == 3
    assert post(keyed, (zipped[i : i + 7] for i in range(0, len(zipped), 7)), GZIP).json()["residents"] == 3


@pytest.mark.parametrize("content", [BODY, gzip.compress(BODY)[:-4], gzip.compress(BODY) + b"more", b""])
def test_broken_gzip_is_refused(keyed, content):
    assert problem(post(keyed, content, GZIP), 400)["code"] == "bad_gzip"


def test_another_encoding_is_refused(keyed):
    assert "gzip" in problem(post(keyed, BODY, {"Content-Encoding": "br"}), 415)["detail"]


@pytest.mark.parametrize("how", ["plain", "chunked", "zipped"])
def test_the_limit_holds_to_the_byte(keyed, how):
    def send(body):
        return post(keyed, *{"plain": [body], "chunked": [iter([body])], "zipped": [gzip.compress(body), GZIP]}[how])

    assert send(BODY.ljust(LIMIT)).status_code == 200
    assert "1 MiB" in problem(send(BODY.ljust(LIMIT + 1)), 413)["detail"]


@pytest.mark.parametrize(("size", "key", "status"), [(10**10, KEY, b"413"), (1000, "wrong", b"401")])
def test_a_refusal_does_not_wait_for_the_body(keyed, size, key, status):
    with start_upload(keyed, size, key) as connection:
        assert connection.recv(1024).split()[1] == status


def test_stalled_uploads_hold_up_nobody_and_make_no_job(service):
    before = service.http.get("/v1/jobs").json()["jobs"]
    connections = [start_upload(service, 2**23) for _ in range(4)]
    for connection in connections:
        connection.sendall(BODY.ljust(2**21))
    assert post(service, BODY.ljust(2**21)).status_code == 200
    for connection in connections:
        connection.close()
    assert [job["id"] for job in service.http.get("/v1/jobs").json()["jobs"]] == [job["id"] for job in before]

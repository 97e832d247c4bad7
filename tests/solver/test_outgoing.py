import gzip
import socket
import threading
import time
from contextlib import contextmanager, suppress

import httpx
import pytest

from solver.outgoing import deadline_client


@contextmanager
def _sending(first, then=b""):
    """A server that answers one request with `first`, and goes on with `then` for as long as the client stays."""

    def serve():
        with suppress(OSError), listener.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(first)
            while then:
                connection.sendall(then)
                time.sleep(0.01)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"


@pytest.mark.parametrize(
    ("first", "then"),
    [(b"", b"HTTP/1.1 102 Processing\r\n\r\n"), (b"HTTP/1.1 200 OK\r\nX: ", b"x"), (b"HTTP/1.1 200 OK\r\n\r\n", b"x")],
    ids=["interim answers", "header", "body"],
)
def test_an_answer_that_trickles_for_ever_times_out(first, then):
    with _sending(first, then) as url, deadline_client(0.2) as client, pytest.raises(httpx.TimeoutException):
        client.get(url)


def test_a_whole_answer_is_read_and_unzipped():
    zipped = b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n" + gzip.compress(b"[1]")
    with _sending(zipped) as url, deadline_client(60, base_url=url) as client:
        assert client.get("/").json() == [1]


def test_an_endless_body_can_be_left_unread():
    with _sending(b"HTTP/1.1 201 Created\r\n\r\n", b"x") as url, deadline_client(60, read_body=False) as client:
        assert client.post(url, content=b"{}").status_code == 201

"""The operator learns the real cause, and nobody learns the password."""

import shutil
import socket
import subprocess

import pytest

from tests.services import Valkey, free_port
from tests.worker.jobs import submit
from worker.errors import StartError, StoreUnavailableError
from worker.settings import WorkerSettings
from worker.store import causes
from worker.store.inspection import check_server
from worker.store.jobs import JobStore


@pytest.fixture(autouse=True)
def _nothing_logged_yet(monkeypatch):
    monkeypatch.setattr(causes, "_last_logged", {})


def _store(url, **settings):
    return JobStore(WorkerSettings(redis_url=url, **settings))


def _logged_cause(url, caplog):
    for _ in range(2):
        with pytest.raises(StoreUnavailableError):
            submit(_store(url))
    [record] = caplog.records
    assert "hidden" not in str(vars(record))
    return f"{record.problem} {record.cause}"


@pytest.mark.skipif(not (shutil.which("redis-server") and shutil.which("openssl")), reason="needs Redis and OpenSSL")
def test_a_private_authority_is_named_as_untrusted_and_works_once_given(tmp_path, caplog):
    port, certificate, key = free_port(), tmp_path / "ca.pem", tmp_path / "key.pem"
    making = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
    making += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*making.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ["--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    with Valkey(tmp_path, *tls, binary="redis-server", password="hidden"):
        url = f"rediss://:hidden@127.0.0.1:{port}/0"
        assert "certificate verify failed" in _logged_cause(url, caplog)
        with pytest.raises(StartError, match=r"not trusted.*ssl_ca_certs"):
            check_server(_store(url).database)
        url += f"?ssl_ca_certs={certificate}"
        with pytest.raises(StartError, match="mismatch"):
            check_server(_store(url.replace("127.0.0.1", "localhost")).database)
        assert submit(_store(url))


def test_a_wrong_or_missing_password_is_named_and_not_repeated(tmp_path, caplog):
    with Valkey(tmp_path, password="right") as valkey:
        wrong, without = valkey.url.replace("right", "hidden"), valkey.url.replace(":right@", "")
        assert "refuses the password" in _logged_cause(wrong, caplog)
        for url in (wrong, without):
            with pytest.raises(StartError, match="refuses the password") as refusal:
                check_server(_store(url).database)
            assert "hidden" not in str(refusal.value)
        assert submit(_store(without, redis_password="right"))


def test_a_name_that_is_not_found_is_named_and_waited_for(caplog, monkeypatch):
    """The resolver is told to take numbers only, so that no question leaves this machine."""
    resolve = socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda *asked: resolve(*asked, flags=socket.AI_NUMERICHOST))
    cause = _logged_cause("redis://:hidden@localhost:1", caplog)
    assert "is not found" in cause and "localhost:1" in cause
    check_server(_store("redis://localhost:1").database)
    assert "waiting" in caplog.messages[-1]


def test_a_database_that_does_not_exist_is_named(valkey):
    with pytest.raises(StartError, match="no such database"):
        check_server(_store(valkey.url.removesuffix("0") + "99").database)

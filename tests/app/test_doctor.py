import os
import subprocess

import pytest

from app.doctor import examine
from tests.app.cli.running import WASTEBANK, run
from tests.services import environment, free_port
from tests.worker.receiver import SECRET


@pytest.fixture
def troubles(monkeypatch, tmp_path):
    """All that is not well under these variables, as lines of text."""
    for name in [name for name in os.environ if name.startswith("WASTEBANK_") and name != "WASTEBANK_CACHE_DIR"]:
        monkeypatch.delenv(name)

    def lines(**variables):
        for name, value in ({"data_dir": tmp_path} | variables).items():
            monkeypatch.setenv(f"WASTEBANK_{name.upper()}", str(value))
        found = [finding for finding in examine() if finding.level != "ok"]
        assert all(finding.remedy for finding in found)
        return "\n".join(f"{each.level} {each.subject}: {each.text} {each.remedy}" for each in found)

    return lines


def test_a_running_service_is_found_by_its_folder_and_is_well(service, troubles):
    result = run("doctor", "--data-dir", service.data_dir)
    rows = [line.split()[:2] for line in result.stdout.splitlines()]
    assert rows == [["ok", subject] for subject in ("store", "durability", "workers", "kernels", "map", "webhooks")]
    assert result.exit_code == 0
    assert "problem store: Its disk has" in troubles(data_dir=service.data_dir, min_free_disk_mb=10**12)


def test_a_store_that_is_not_there_is_a_problem(troubles, tmp_path):
    assert run("doctor", "--data-dir", tmp_path).exit_code == 1
    assert "No service is running" in troubles()
    said = troubles(redis_url=f"redis://:hidden@127.0.0.1:{free_port()}")
    assert "Connection refused" in said and "hidden" not in said


def test_each_fault_of_a_store_is_named_with_its_remedy(valkey, troubles):
    assert "problem workers: No worker is ready" in troubles(redis_url=valkey.url)
    valkey.redis.config_set("appendfsync", "everysec", "maxmemory-policy", "allkeys-lru", "maxmemory", 1)
    said = troubles(min_replicas=1)
    for expected in ("appendfsync always", "maxmemory-policy noeviction", "Raise maxmemory", "Bring a replica back"):
        assert expected in said
    valkey.redis.execute_command("ACL", "SETUSER", "default", "resetchannels")
    assert "PUBLISH on the channel wastebank:changes" in troubles()


def test_bad_settings_are_named_and_the_rest_is_still_examined(troubles):
    said = troubles(lease_seconds=0, retenton_days=3, webhook_hosts="localhost")
    for expected in ("WASTEBANK_LEASE_SECONDS", "mean WASTEBANK_RETENTION_DAYS", "openssl rand", "problem store"):
        assert expected in said
    said = troubles(webhook_hosts="https://localhost/hook,127.0.0.1:81", webhook_secret=SECRET)
    assert "No URL can match https://localhost/hook" in said and "127.0.0.1:81" not in said


def test_a_kernel_cache_that_is_empty_or_cannot_be_written_is_named(tmp_path):
    def said(cache):
        command = [*WASTEBANK, "doctor", "--data-dir", tmp_path]
        variables = environment(cache_dir=cache) | {"TMPDIR": str(tmp_path)}
        return subprocess.run(command, env=variables, capture_output=True, text=True).stdout

    (tmp_path / "file").touch()
    assert "not yet compiled" in said(tmp_path / "empty")
    assert "cannot be written" in said(tmp_path / "file")


def test_a_map_that_cannot_be_read_is_named(troubles, tmp_path):
    assert "problem map: The map city.osm.pbf cannot be read" in troubles(map=tmp_path / "city.osm.pbf")

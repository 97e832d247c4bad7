import shutil
import stat
import subprocess
from contextlib import contextmanager

import pytest

from tests.worker.jobs import OWNER, submit
from worker.settings import WorkerSettings
from worker.store.jobs import JobStore
from worker.supervision.embedded import embedded_valkey


@contextmanager
def _store_in(folder):
    with embedded_valkey(WorkerSettings(data_dir=folder)) as url:
        yield JobStore(WorkerSettings(redis_url=url))


def test_it_is_durable_private_and_never_evicts(tmp_path):
    with _store_in(tmp_path) as store:
        config = store.database.redis.config_get("appendonly", "appendfsync", "port", "maxmemory-policy")
    assert config == {"appendonly": "yes", "appendfsync": "always", "port": "0", "maxmemory-policy": "noeviction"}
    assert stat.S_IMODE((tmp_path / "valkey").stat().st_mode) == 0o700


@pytest.mark.skipif(not shutil.which("redis-cli"), reason="redis-cli is not installed")
def test_a_backup_restores_as_the_manual_says(tmp_path):
    with _store_in(tmp_path / "old") as store:
        job = store.get(OWNER, submit(store))
        socket = store.database.redis.config_get("unixsocket")["unixsocket"]
        subprocess.run(["redis-cli", "-s", socket, "--rdb", tmp_path / "backup.rdb"], check=True, capture_output=True)
    folder = tmp_path / "new" / "valkey" / "appendonlydir"
    folder.mkdir(parents=True)
    shutil.copy(tmp_path / "backup.rdb", folder / "appendonly.aof.1.base.rdb")
    (folder / "appendonly.aof.manifest").write_text("file appendonly.aof.1.base.rdb seq 1 type b\n")
    with _store_in(tmp_path / "new") as store:
        assert store.page(OWNER) == ([job], None)

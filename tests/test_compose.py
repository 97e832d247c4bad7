import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from app.settings import Settings
from tests.services import environment
from worker.settings import WorkerSettings

NOT_FOR_WORKERS = {"webhook_hosts", "webhook_secret"}
INTERNAL = {"listen_fd", "engine_ports"}


@pytest.mark.skipif(not shutil.which("docker-compose"), reason="docker-compose is not installed")
def test_every_setting_in_the_env_file_arrives(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "docker-compose.yml", tmp_path)
    names = sorted({*Settings.model_fields, "cache_dir"} - INTERNAL)
    values = {name: f"/{name}" for name in names} | {"port": "8001"}
    lines = [f"WASTEBANK_{name.upper()}={value}" for name, value in values.items() if name != "redis_password"]
    (tmp_path / ".env").write_text("\n".join([*lines, "REDIS_PASSWORD=/redis_password"]))
    shell = {name: value for name, value in environment().items() if not name.startswith(("WASTEBANK_", "REDIS_"))}

    resolved = subprocess.run(["docker-compose", "config"], cwd=tmp_path, env=shell, capture_output=True, check=True)

    services = yaml.safe_load(resolved.stdout)["services"]
    for service, wanted in {
        "api": names,
        "worker": WorkerSettings.model_fields.keys() - NOT_FOR_WORKERS - INTERNAL,
    }.items():
        given = services[service]["environment"]
        assert [name for name in wanted if given.get(f"WASTEBANK_{name.upper()}") != values[name]] == []
        assert len(services[service]["command"]) == 1, "a flag would win over its variable"
    assert not {"WASTEBANK_API_KEYS", "WASTEBANK_WEBHOOK_SECRET"} & services["worker"]["environment"].keys()

import pytest
from pydantic import ValidationError

from tests.worker.receiver import SECRET
from worker.settings import WorkerSettings


def test_settings_reach_a_child_through_its_environment(monkeypatch, tmp_path):
    settings = WorkerSettings(webhook_hosts=["a", "b:1"], webhook_secret=SECRET, data_dir=tmp_path / "a b", workers=0)
    for name, value in settings.as_environment().items():
        monkeypatch.setenv(name, value)
    assert WorkerSettings() == settings


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"redis_url": "http://:hidden@localhost"}, "must look like redis://"),
        ({"redis_url": "redis://:hidden/x@localhost:port"}, "percent-encoded"),
        ({"redis_url": "redis+sentinel://:hidden@localhost"}, "must look like"),
        ({"redis_url": "redis://localhost?pasword=hidden"}, "does not know"),
        ({"redis_url": "redis://:hidden@localhost?ssl_cert_reqs=none"}, "without rediss://"),
        ({"redis_url": "rediss://:hidden@localhost?ssl_ca_certs=/no/ca.pem"}, "no such file"),
        ({"webhook_hosts": "localhost"}, "WASTEBANK_WEBHOOK_SECRET"),
        ({"webhook_secret": "whsec_hidden!"}, "24 random bytes"),
        ({"retention_days": 0}, "greater than 0"),
    ],
)
def test_a_bad_setting_is_explained_and_never_quoted(given, cause):
    with pytest.raises(ValidationError, match=cause) as refusal:
        WorkerSettings(**given)
    assert "hidden" not in str(refusal.value)

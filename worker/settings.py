"""The operator's settings for the store and the workers. Each is also a `WASTEBANK_*` variable."""

import base64
import json
from pathlib import Path
from typing import Annotated, Literal, Self

import platformdirs
from pydantic import BeforeValidator, Field, SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from solver.model import Profile
from solver.roads import Roads, check_url
from worker.store.address import read_address

_SHORTEST_SECRET = 24
"""Bytes; the least that Standard Webhooks allows."""


def _split(value: object) -> object:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


def _upper(value: object) -> object:
    return value.upper() if isinstance(value, str) else value


CommaList = Annotated[list[str], NoDecode, BeforeValidator(_split)]


class WorkerSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="WASTEBANK_",
        env_ignore_empty=True,
        hide_input_in_errors=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
    )

    redis_url: str | None = Field(None, repr=False)
    """`redis://`, `rediss://`, `unix://` or `redis+sentinel://`. Without it, `serve` starts an embedded server."""
    redis_password: SecretStr | None = None
    """Used if the Redis URL has no password."""
    min_replicas: int = Field(0, ge=0)
    """Replicas that must hold a new job before it is accepted, so that a failover cannot lose it."""
    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("wastebank"))
    """The embedded server's folder."""
    min_free_disk_mb: int = Field(100, ge=0)
    """The embedded server takes no new job with less than this free on its disk."""
    max_store_memory_mb: int | None = Field(None, ge=1)
    """The embedded server takes no new job beyond this. By default it is half of the machine's memory."""
    workers: int | None = Field(None, ge=0)
    """Started by `serve`. By default one for each core, up to 4."""
    lease_seconds: float = Field(10, ge=2)
    """A job whose worker has been silent for this long goes back to the queue."""
    retention_days: float = Field(30, gt=0, le=36_500)
    """Days that a job is kept after its end; fixed when it is accepted. Unfinished jobs never expire."""
    max_waiting_jobs: int = Field(1000, ge=1)
    """Queued jobs for each API key."""
    max_time_limit: float = Field(3600, gt=0)
    """Seconds that a job may run. It also ends one that has only `max_iterations`."""
    map: Path | None = None
    """An OpenStreetMap extract (`.osm.pbf`) for `metric: road`, and for the streets on the page and the sheets."""
    map_profiles: Annotated[list[Profile], NoDecode, BeforeValidator(_split)] = ["car"]
    """Profiles whose networks are built at the start. Any other is built by the first job that needs it."""
    engine_ports: dict[str, int] = {}
    """Set by `serve` for its children: the ports of the road engines that it supervises, by network."""
    osrm_url: str | None = None
    """Your own OSRM server, for `metric: road` without a map file."""
    webhook_hosts: CommaList = []
    """Each `host` or `host:port` that webhooks may go to. A host alone allows any port."""
    webhook_secret: SecretStr | None = None
    """Signs webhooks: `whsec_$(openssl rand -base64 32)`."""
    log_level: Annotated[Literal["DEBUG", "INFO", "WARNING", "ERROR"], BeforeValidator(_upper)] = "INFO"
    """Probes and status polls are logged only at DEBUG."""

    @field_validator("redis_url")
    @classmethod
    def _is_redis_url(cls, url: str | None) -> str | None:
        if url is not None:
            read_address(url)
        return url

    @field_validator("osrm_url")
    @classmethod
    def _is_osrm_url(cls, url: str | None) -> str | None:
        return url and check_url(url)

    @model_validator(mode="after")
    def _webhooks_can_be_signed(self) -> Self:
        if (self.webhook_hosts or self.webhook_secret) and len(self.webhook_key) < _SHORTEST_SECRET:
            raise ValueError(
                f"set WASTEBANK_WEBHOOK_SECRET to whsec_ and then at least {_SHORTEST_SECRET} random bytes in base64, "
                "such as whsec_$(openssl rand -base64 32), or unset it and WASTEBANK_WEBHOOK_HOSTS"
            )
        return self

    @property
    def roads(self) -> Roads | None:
        return Roads(self.osrm_url, self.map, engines=self.engine_ports) if self.map or self.osrm_url else None

    @property
    def webhook_key(self) -> bytes:
        """The bytes that sign webhooks; empty if there is no usable secret."""
        secret = self.webhook_secret.get_secret_value() if self.webhook_secret else ""
        try:
            return base64.b64decode(secret.removeprefix("whsec_"), validate=True)
        except ValueError:
            return b""

    def as_environment(self) -> dict[str, str]:
        """The variables that give a child process these same settings."""
        values = {name: getattr(self, name) for name in self.model_fields_set}
        return {f"WASTEBANK_{name.upper()}": _as_variable(value) for name, value in values.items()}


def _as_variable(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(_as_variable, value))
    if isinstance(value, dict):
        return json.dumps(value)
    if isinstance(value, SecretStr):
        return value.get_secret_value()
    return "" if value is None else str(value)

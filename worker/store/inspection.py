"""Whether a Redis server is fit to be the store: what the start warns of, and `wastebank doctor` explains."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from redis import exceptions

from worker.errors import StartError, StoreOutageError, StoreSetupError
from worker.store.causes import plain_errors
from worker.store.database import Database

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Risk:
    """A way in which the server can lose accepted jobs."""

    problem: str
    remedy: str
    grave: bool = True


def check_server(database: Database) -> None:
    """Refuses a server that cannot work, and warns of one that can lose jobs. One that is away may yet come."""
    try:
        info = usable_server(database)
    except StoreSetupError as error:
        raise StartError(error.explanation) from None
    except StoreOutageError:
        log.warning("Redis cannot be used for now; waiting for it")
        return
    for risk in risks(database, info):
        log.warning("%s %s", risk.problem, risk.remedy)


def usable_server(database: Database) -> dict[str, Any]:
    """The server's INFO. Raises `StoreOutageError` unless it has the version and grants the permissions needed."""
    try:
        with plain_errors():
            info: Any = database.redis.info()
        if int(str(info["redis_version"]).split(".")[0]) < 7 or info.get("redis_mode", "standalone") != "standalone":
            remedy = "Use Redis 7 or later, or Valkey, not in cluster mode. For Sentinels, use redis+sentinel://."
            raise StoreSetupError("The job store is not a kind of server that can be used.", remedy)
        database.run("probe")
    except exceptions.ResponseError as error:
        refusal = StoreSetupError("The job store (Redis) refuses a command.", "It must allow Lua scripts and INFO.")
        refusal.cause = str(error).partition(", with args")[0]
        raise refusal from error
    return dict(info)


def risks(database: Database, info: dict[str, Any]) -> Iterator[Risk]:
    policy = info.get("maxmemory_policy", "noeviction")
    if policy != "noeviction":
        yield Risk(f"Redis discards jobs when it is full ({policy}).", "Set maxmemory-policy noeviction.")
    if not info.get("aof_enabled"):
        yield Risk("Redis can lose accepted jobs in a crash.", "Set appendonly yes and appendfsync always.")
    elif appendfsync(database) not in (None, "always"):
        yield Risk(
            "A power cut can lose the last second or more of accepted jobs.", "Set appendfsync always.", grave=False
        )


def appendfsync(database: Database) -> str | None:
    """None where CONFIG is not allowed, as on most hosted servers."""
    with suppress(exceptions.RedisError):
        config: Any = database.redis.config_get("appendfsync")
        return str(config["appendfsync"]) if config else None
    return None

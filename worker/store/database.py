"""The connection to Redis: its options, its errors in our words, and the Lua scripts that make each change atomic."""

import functools
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.resources import files
from typing import Any

from redis import Redis, exceptions
from redis.backoff import NoBackoff
from redis.commands.core import Script
from redis.retry import Retry

from worker.errors import StartError, StoreFullError, StoreUnavailableError
from worker.settings import WorkerSettings
from worker.store import keys

CONNECTION_OPTIONS: dict[str, Any] = {"socket_timeout": 4, "socket_connect_timeout": 2, "max_connections": 10_000}
DISK_FULL = "The job store's disk is full or failing, so it takes nothing new. Stored jobs are safe."
_MEMORY_FULL = "The job store is out of memory, so it takes no new job. Stored jobs are safe; deleting some makes room."
_FLAGS = {"submit": "", "keep_roads": "", "keep_plan": "", "document": "no-writes"}
"""A full Redis refuses a script without flags, whole. The rest get `allow-oom`: running jobs end, owners can delete."""

Hash = dict[bytes, bytes]

log = logging.getLogger(__name__)


def redis_url(settings: WorkerSettings) -> str:
    if settings.redis_url is None:
        raise StartError("No Redis server is named: give --redis-url or set WASTEBANK_REDIS_URL.")
    return settings.redis_url


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turns the client's exceptions about the server's condition into the store's."""
    try:
        yield
    except exceptions.AuthenticationError as error:
        raise StoreUnavailableError("The job store (Redis) refuses the password.") from error
    except (exceptions.ConnectionError, exceptions.TimeoutError, exceptions.ReadOnlyError) as error:
        raise StoreUnavailableError("The job store (Redis) does not answer.") from error
    except exceptions.ResponseError as error:
        if "MISCONF" in str(error):
            raise StoreFullError(DISK_FULL) from error
        if isinstance(error, exceptions.OutOfMemoryError) or "maxmemory" in str(error):
            raise StoreFullError(_MEMORY_FULL) from error
        if str(error).startswith(("BUSY", "NOREPLICAS", "MASTERDOWN")):
            raise StoreUnavailableError("The job store (Redis) is busy.") from error
        raise


def as_hash(flat: Sequence[bytes]) -> Hash:
    """A hash as a script returns it."""
    return dict(zip(flat[::2], flat[1::2], strict=True))


class Database:
    """Safe to share between threads and across a fork. It connects when first used."""

    def __init__(self, settings: WorkerSettings) -> None:
        # One retry replaces a connection that a restart has broken. Every script is safe to run twice.
        retry = Retry(NoBackoff(), 1, (exceptions.ConnectionError,))
        self.redis: Redis = Redis.from_url(redis_url(settings), retry=retry, **CONNECTION_OPTIONS)
        self._scripts: dict[str, Script] = {}

    def run(self, script: str, *arguments: bytes | str | float) -> Any:
        if script not in self._scripts:
            self._scripts[script] = self.redis.register_script(_source(script))
        with plain_errors():
            return self._scripts[script](args=arguments)

    def read(self, *commands: Sequence[bytes | str | float]) -> list[Any]:
        """Runs commands in one round trip. Not in a transaction, which a full Redis would refuse."""
        with plain_errors(), self.redis.pipeline(transaction=False) as pipeline:
            for command in commands:
                pipeline.execute_command(*command)  # type: ignore[no-untyped-call]
            return pipeline.execute()

    def hashes(self, prefix: str, ids: Sequence[str]) -> list[Hash]:
        return self.read(*[("HGETALL", prefix + each) for each in ids])

    def newest(self, index: str, prefix: str, before: int | None, batch: int) -> Iterator[tuple[int, Hash]]:
        """The records in an owner's list, newest first, each with its place in it."""
        while True:
            start = "+inf" if before is None else f"({before}"
            with plain_errors():
                entries: Any = self.redis.zrevrangebyscore(index, start, "-inf", 0, batch, withscores=True)
            records = self.hashes(prefix, [member.decode() for member, _ in entries])
            yield from ((int(place), record) for (_, place), record in zip(entries, records, strict=True) if record)
            if len(entries) < batch:
                return
            before = int(entries[-1][1])

    def check_server(self) -> None:
        """Refuses a server that cannot work, and warns of one that can lose jobs or that is away for now."""
        try:
            info: Any = self.redis.info()
        except exceptions.AuthenticationError:
            raise StartError("Redis refuses the password in the Redis URL, or needs one.") from None
        except exceptions.ResponseError as error:
            raise StartError(f"Redis refuses the connection: {error}") from None
        except exceptions.RedisError:
            log.warning("Redis does not answer at the Redis URL; waiting for it")
            return
        if int(str(info["redis_version"]).split(".")[0]) < 7 or info.get("cluster_enabled"):
            raise StartError("The store must be Redis 7 or later, or Valkey, and not in cluster mode.")
        if not info.get("aof_enabled"):
            log.warning("Redis can lose accepted jobs in a crash: set appendonly yes and appendfsync always")
        if info.get("maxmemory_policy", "noeviction") != "noeviction":
            log.warning("Redis may discard jobs when it is full: set maxmemory-policy noeviction")

    def close(self) -> None:
        self.redis.close()


@functools.cache
def _source(script: str) -> str:
    folder = files("worker.store") / "scripts"
    parts = [(folder / f"{name}.lua").read_text() for name in ("shared", script)]
    return "\n".join([f"#!lua flags={_FLAGS.get(script, 'allow-oom')}", keys.LUA, *parts])

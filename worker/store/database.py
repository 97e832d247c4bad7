"""The way to Redis, and the Lua scripts that make each change atomic."""

import functools
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any

from redis.commands.core import Script
from redis.exceptions import NoScriptError

from worker.errors import StartError, StoreUnavailableError
from worker.settings import WorkerSettings
from worker.store import keys, permissions
from worker.store.address import read_address
from worker.store.causes import plain_errors
from worker.store.connections import connect

_REPLICATION_MS = 2000
_FLAGS = {"submit": "", "keep_plan": "", "document": "no-writes", "probe": "no-writes"}
"""A full Redis refuses a script without flags, whole. The rest get `allow-oom`: running jobs end, owners can delete."""

Hash = dict[bytes, bytes]


def redis_url(settings: WorkerSettings) -> str:
    if settings.redis_url is None:
        raise StartError("No Redis server is named: give --redis-url or set WASTEBANK_REDIS_URL.")
    return settings.redis_url


def as_hash(flat: Sequence[bytes]) -> Hash:
    """A hash as a script returns it."""
    return dict(zip(flat[::2], flat[1::2], strict=True))


class Database:
    """Safe to share between threads and across a fork. It connects when first used."""

    def __init__(self, settings: WorkerSettings) -> None:
        address = read_address(redis_url(settings))
        if settings.redis_password:
            address.options.setdefault("password", settings.redis_password.get_secret_value())
        self.redis = connect(address)
        self._min_replicas = settings.min_replicas
        self._scripts: dict[str, Script] = {}

    def run(self, script: str, *arguments: bytes | str | float) -> Any:
        if script not in self._scripts:
            self._scripts[script] = self.redis.register_script(_source(script))
        with plain_errors():
            try:
                return self._scripts[script](args=arguments)
            except NoScriptError:  # a failover or a restart came between loading it and running it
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

    def await_replicas(self, key: str) -> None:
        """Returns once as many replicas as the operator asks for hold the key, which has been written."""
        if not self._min_replicas:
            return
        # WAIT covers only what came before its own connection's last write, and a full Redis takes this one.
        exists, _, replicas = self.read(
            ("EXISTS", key), ("PUBLISH", keys.CHANGES, ""), ("WAIT", self._min_replicas, _REPLICATION_MS)
        )
        if not exists or replicas < self._min_replicas:
            raise StoreUnavailableError("Too few replicas of the job store (Redis) have confirmed the job.")

    def close(self) -> None:
        self.redis.close()


@functools.cache
def _source(script: str) -> str:
    folder = files("worker.store") / "scripts"
    shared, own, guard = ((folder / f"{name}.lua").read_text() for name in ("shared", script, "guard"))
    guarded = "" if script == "document" else permissions.lua(everything=script == "probe") + guard
    return "\n".join([f"#!lua flags={_FLAGS.get(script, 'allow-oom')}", keys.LUA, guarded, shared, own])

"""Connections that follow the primary through a failover, whether Sentinel, DNS or a proxy says where it has gone."""

import math
import time
from contextlib import suppress
from typing import Any

from redis import Redis, exceptions
from redis.backoff import NoBackoff
from redis.connection import AbstractConnection, ConnectionPool
from redis.retry import Retry
from redis.sentinel import MasterNotFoundError, Sentinel

from worker.store.address import Address

LIFETIME = 60.0
"""Seconds after which a connection is made anew: its address may have moved on from a server that is still primary."""
_RECHECK = 1.0
"""Seconds for which a server is taken to be still the primary."""
_TIMEOUTS = {"socket_timeout": 4, "socket_connect_timeout": 2}
_OF_A_REPLICA = (exceptions.ReadOnlyError, exceptions.MasterDownError)
_SENTINEL_TIMEOUTS = {"socket_timeout": 1, "socket_connect_timeout": 1}


class ReplicaError(exceptions.ConnectionError):
    """The address leads to a replica."""

    def __init__(self) -> None:
        super().__init__("the server at this address is a read-only replica")


def connect(address: Address) -> Redis:
    """A client that connects when first used. It is safe to share between threads and across a fork."""
    options: dict[str, Any] = {
        **_TIMEOUTS,
        "max_connections": 10_000,
        # One retry replaces a connection that a restart or a failover has broken. Every script is safe to run twice.
        "retry": Retry(NoBackoff(), 1, (exceptions.ConnectionError,)),
        "connection_class": type(address.kind.__name__, (_ToPrimary, address.kind), {}),
        "locator": _Locator(address) if address.sentinels else None,
    }
    return Redis.from_pool(_Pool(**options | address.options))


class _Locator:
    """Asks the Sentinels for the primary. While none names one, the last answer stands."""

    def __init__(self, address: Address) -> None:
        self._sentinel = Sentinel(address.sentinels, sentinel_kwargs=address.sentinel_options | _SENTINEL_TIMEOUTS)
        self._name = address.name
        self._primary: tuple[str, int] | None = None
        self._asked = -math.inf

    def primary(self) -> tuple[str, int]:
        if self._primary is None:
            self._primary = self._ask()
        elif time.monotonic() - self._asked > _RECHECK:
            with suppress(MasterNotFoundError):
                self._primary = self._ask()
            self._asked = time.monotonic()
        return self._primary

    def _ask(self) -> tuple[str, int]:
        host, port = self._sentinel.discover_master(self._name)
        return host, port


class _ToPrimary(AbstractConnection):
    """Mixed into a connection of any kind. It connects only to a primary, and lets go of one that is demoted."""

    host: str
    port: int
    _demotion_seen = -math.inf
    """Each client has a subclass of its own, so what one connection learns here, its pool knows."""

    def __init__(self, locator: _Locator | None, **options: Any) -> None:
        super().__init__(**options)
        self._locator = locator
        self._made = self._checked = -math.inf

    def connect_check_health(self, check_health: bool = True, retry_socket_connect: bool = True) -> None:
        if self._locator and not self.is_connected:
            self.host, self.port = self._locator.primary()
        super().connect_check_health(check_health, retry_socket_connect)

    def on_connect_check_health(self, check_health: bool = True) -> None:
        super().on_connect_check_health(check_health)
        self._check_role(self.socket_timeout)
        self._made = time.monotonic()

    def read_response(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().read_response(*arguments, **options)
        except exceptions.ResponseError as error:
            if isinstance(error, _OF_A_REPLICA) or str(error).startswith("UNBLOCKED"):
                self.disconnect()  # type: ignore[no-untyped-call]
                raise self._demoted() from error
            raise

    def is_outdated(self) -> bool:
        """A demoted server goes on answering reads, so no error would tell of it."""
        now = time.monotonic()
        if not self.is_connected or self._checked > max(now - _RECHECK, self._demotion_seen):
            return False
        if now - self._made > LIFETIME or (self._locator and self._locator.primary() != (self.host, self.port)):
            return True
        try:
            self._check_role(_RECHECK)
        except exceptions.RedisError:
            return True
        return False

    def _check_role(self, timeout: float | None) -> None:
        """By HELLO, which unlike ROLE needs no permission."""
        self.send_command("HELLO")  # type: ignore[no-untyped-call]
        with suppress(exceptions.ResponseError):  # from a proxy that does not know the command
            greeting = self.read_response(timeout=timeout)
            if b"replica" in (greeting.values() if isinstance(greeting, dict) else greeting):
                raise self._demoted()
        self._checked = time.monotonic()

    def _demoted(self) -> ReplicaError:
        type(self)._demotion_seen = time.monotonic()
        return ReplicaError()


class _Pool(ConnectionPool):
    def ensure_connection(self, connection: Any) -> None:
        if connection.is_outdated():
            connection.disconnect()
        super().ensure_connection(connection)

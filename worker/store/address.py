"""Reads a Redis URL: the forms that redis-py knows, and one that names Sentinels."""

import inspect
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from redis.connection import Connection, parse_url

_FORMS = (
    "must look like redis://:PASSWORD@HOST:6379/0, rediss://..., unix:///PATH or "
    "redis+sentinel://:PASSWORD@HOST:26379,HOST:26379/NAME/0, "
    "with any special character in the password percent-encoded"
)
_SENTINEL_PORT = 26379
_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_POOL_OPTIONS = {"max_connections"}


@dataclass(frozen=True)
class Address:
    kind: type[Any]
    """The class of redis-py's connections: plain, TLS or Unix socket."""
    options: dict[str, Any] = field(repr=False)
    sentinels: list[tuple[str, int]] = field(default_factory=list)
    sentinel_options: dict[str, Any] = field(default_factory=dict, repr=False)
    name: str = ""
    """What the Sentinels call the primary."""


def read_address(url: str) -> Address:
    """Raises ValueError, with a message that quotes no password."""
    try:
        address = _with_sentinels(url) if url.partition("://")[0].lower().endswith("+sentinel") else _direct(url)
    except ValueError:
        raise ValueError(_FORMS) from None
    known = {name for kind in address.kind.__mro__ for name in inspect.signature(kind).parameters}
    if unknown := address.options.keys() - known - _POOL_OPTIONS:
        if any(name.startswith("ssl_") for name in unknown):
            raise ValueError("has an unknown ssl_ option, or one without rediss://")
        raise ValueError("has an option that redis-py does not know after its '?'")
    for name in _FILES:
        if name in address.options and not Path(address.options[name]).is_file():
            raise ValueError(f"names {address.options[name]} as {name}, but there is no such file")
    return address


def _direct(url: str) -> Address:
    options = parse_url(url)  # type: ignore[no-untyped-call]
    return Address(options.pop("connection_class", Connection), options)


def _with_sentinels(url: str) -> Address:
    scheme, _, rest = url.partition("://")
    authority, _, rest = rest.partition("/")
    login, at, hosts = authority.rpartition("@")
    path, _, query = rest.partition("?")
    name, _, database = path.partition("/")
    places = [urlsplit(f"//{host}") for host in hosts.split(",")]
    sentinels = [(place.hostname, place.port or _SENTINEL_PORT) for place in places if place.hostname]
    if not name or len(sentinels) < len(places):
        raise ValueError("a host or the primary's name is missing")
    primary = _direct(f"{scheme.partition('+')[0]}://{login}{at}localhost/{database}?{query}")
    options = {key: value for key, value in primary.options.items() if key.startswith("ssl_")}
    options |= {key: primary.options.pop(f"sentinel_{key}", None) for key in ("username", "password")}
    options["ssl"] = primary.kind is not Connection
    return Address(primary.kind, primary.options, sentinels, options, unquote(name))

"""The service's settings, each also a `WASTEBANK_*` variable. Those that workers share are in `worker.settings`."""

import ipaddress
import re
from typing import Annotated

from pydantic import AfterValidator, Field, PositiveInt, field_validator

from app.web.tiles import check_tiles
from solver.errors import Fault, InputError
from worker.settings import CommaList, WorkerSettings

_ORIGIN = re.compile(r"https?://(?:[\w.-]+|\[[0-9A-Fa-f:]+\])(?::\d{1,5})?/?", re.ASCII)


class Settings(WorkerSettings):
    host: str = "127.0.0.1"
    """The address to listen on."""
    port: int = Field(8000, ge=0, le=65535)
    """0 takes any free port."""
    public_url: str | None = None
    """By which drivers' phones reach the service, such as `https://waste.example.org`. Default: the request's."""
    listen_fd: int | None = None
    """A listening socket that the API inherits, in place of `host` and `port`."""
    api_processes: PositiveInt = 2
    """Helper processes that read large uploads and write exports."""
    max_request_seconds: float = Field(120, gt=0)
    """Seconds that a helper process may work on one request."""
    max_request_memory_mb: PositiveInt = 2048
    """MiB of memory that a helper process may take for one request. Linux only."""

    api_keys: CommaList = Field([], repr=False)
    """Comma-separated. Each key sees only its own jobs."""
    allow_anonymous: bool = False
    """Serve beyond loopback although there are no keys."""
    allowed_hosts: CommaList = Field([])
    """Names that the service may be called by, besides localhost."""

    max_body_bytes: PositiveInt = 64 * 2**20
    """Of a body: as sent, unzipped, and what a workbook unpacks to."""
    max_depth: PositiveInt = 32
    """Nesting of JSON."""
    max_values: PositiveInt = 4_000_000
    """JSON values in a body, not counting a matrix's cells."""
    max_residents: PositiveInt = 50_000
    """In one job."""
    max_banks: PositiveInt = 1_000
    """In one job."""
    max_vehicles: PositiveInt = 10_000
    """In one job. A type without a `bank` counts at every bank."""
    max_matrix_places: PositiveInt = 2_000
    """Places in a posted matrix."""
    max_threads: PositiveInt = 8
    """Of one job."""
    max_study_runs: PositiveInt = 500
    """Seeds times scenarios."""
    max_study_bytes: PositiveInt = 256 * 2**20
    """Of all a study's instances together, as JSON."""

    map_tiles: Annotated[str, AfterValidator(check_tiles)] | None = None
    """Where the page gets its map tiles. None by default: that server learns which streets are looked at."""
    map_attribution: str = ""
    """The credit that the tiles' licence asks for."""

    @field_validator("api_keys")
    @classmethod
    def _keys_fit_in_a_header(cls, keys: list[str]) -> list[str]:
        if not all(key and key.isascii() and key.isprintable() for key in keys):
            raise ValueError("each key must be printable ASCII, or no client could send it")
        return keys

    @field_validator("public_url")
    @classmethod
    def _is_an_origin(cls, url: str | None) -> str | None:
        if url is not None and not _ORIGIN.fullmatch(url):
            raise ValueError("must look like https://HOST or http://HOST:PORT, with no path")
        return url and url.removesuffix("/")

    def check_exposure(self) -> None:
        """Refuse to show where people live to a whole network, unless the operator has asked for just that."""
        if not (self.api_keys or self.allow_anonymous or is_loopback(self.host)):
            message = (
                f"without API keys the service listens on loopback only, not on {self.host!r}: "
                "set WASTEBANK_API_KEYS, or pass --allow-anonymous to let in anybody who can reach it"
            )
            raise InputError([Fault("host", "no_api_keys", message)])


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"

"""The service's settings, each also a `WASTEBANK_*` variable. Those that workers share are in `worker.settings`."""

import ipaddress
from typing import Annotated

from pydantic import AfterValidator, Field, PositiveInt, field_validator

from app.web.tiles import check_tiles
from solver.errors import Fault, InputError
from worker.settings import CommaList, WorkerSettings


class Settings(WorkerSettings):
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    listen_fd: int | None = None
    """A listening socket that the API inherits, in place of `host` and `port`."""
    api_processes: PositiveInt = 2
    """Helper processes that read large uploads and write exports."""

    api_keys: CommaList = Field([], repr=False)
    allow_anonymous: bool = False
    """Serve beyond loopback although there are no keys."""
    allowed_hosts: CommaList = Field([])
    """Names that the service may be called by, besides localhost."""

    max_body_bytes: PositiveInt = 64 * 2**20
    max_depth: PositiveInt = 32
    max_values: PositiveInt = 4_000_000
    """JSON values in a body, not counting a matrix's cells."""
    max_residents: PositiveInt = 50_000
    max_banks: PositiveInt = 1_000
    max_vehicles: PositiveInt = 10_000
    max_matrix_places: PositiveInt = 2_000
    max_threads: PositiveInt = 8
    max_study_runs: PositiveInt = 500
    """Seeds times scenarios."""
    max_study_bytes: PositiveInt = 256 * 2**20
    """Of all a study's instances together, as JSON."""

    map_tiles: Annotated[str, AfterValidator(check_tiles)] | None = None
    """Where the page gets its map tiles. None by default: that server learns which streets are looked at."""
    map_attribution: str = ""

    @field_validator("api_keys")
    @classmethod
    def _keys_fit_in_a_header(cls, keys: list[str]) -> list[str]:
        if not all(key and key.isascii() and key.isprintable() for key in keys):
            raise ValueError("each key must be printable ASCII, or no client could send it")
        return keys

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

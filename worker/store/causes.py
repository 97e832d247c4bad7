"""Turns redis-py's exceptions into the store's: a message for anybody, and the real cause for the operator."""

import logging
import re
import socket
import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager

from redis import exceptions
from redis.sentinel import MasterNotFoundError

from worker.errors import StoreFullError, StoreOutageError, StoreSetupError, StoreUnavailableError
from worker.store.connections import ReplicaError

DISK_FULL = "The job store's disk is full or failing, so it takes nothing new. Stored jobs are safe."
_MEMORY_FULL = "The job store is out of memory, so it takes no new job. Stored jobs are safe; deleting some makes room."
_SILENT = "The job store (Redis) does not answer."
_PASSWORD = "The job store (Redis) refuses the password."
_QUIET_SECONDS = 30.0
_ECHOED_ARGUMENTS = re.compile(r",? with args beginning with.*", re.DOTALL)

log = logging.getLogger(__name__)
_last_logged: dict[str, float] = {}


@contextmanager
def plain_errors() -> Iterator[None]:
    """Raises the store's exception for each that is about the server's condition, and logs each kind now and then."""
    try:
        yield
    except exceptions.RedisError as error:
        outage = _outage(error)
        if outage is None:
            raise
        outage.cause = _ECHOED_ARGUMENTS.sub("", str(error))  # they can hold the password
        _log_now_and_then(outage)
        raise outage from error


def _outage(error: exceptions.RedisError) -> StoreOutageError | None:
    match error:
        case exceptions.AuthenticationError():
            return StoreSetupError(_PASSWORD, "Correct the user and the password in the Redis URL.")
        case exceptions.NoPermissionError():
            remedy = "Grant it with: ACL SETUSER NAME ~wastebank:* ~rq:* &wastebank:* +@all -@admin"
            return StoreSetupError("The job store (Redis) denies a permission that is needed.", remedy)
        case MasterNotFoundError():
            remedy = "Check the Sentinels' addresses, the primary's name and sentinel_password in the Redis URL."
            return StoreUnavailableError("No Sentinel names a primary for the job store (Redis).", remedy)
        case ReplicaError():
            remedy = "Point the Redis URL at the primary, or at the Sentinels."
            return StoreUnavailableError("The job store (Redis) is a read-only replica.", remedy)
        case exceptions.BusyLoadingError():
            return StoreUnavailableError("The job store (Redis) is loading its data.", "Wait until it has.")
        case exceptions.NoScriptError():  # its server has changed twice within one request
            return _unreachable(None)
        case exceptions.ConnectionError() | exceptions.TimeoutError():
            return _unreachable(error.__cause__)
    return _refusal(error)


def _unreachable(cause: BaseException | None) -> StoreOutageError:
    match cause:
        case ssl.SSLCertVerificationError():
            remedy = (
                "For a private authority, end the Redis URL with ?ssl_ca_certs=/PATH/ca.pem. "
                "The URL's host must be one that the certificate names."
            )
            return StoreSetupError("The TLS certificate of the job store (Redis) is not trusted.", remedy)
        case ssl.SSLError():
            remedy = "Check that the port speaks TLS. If it wants a client certificate, give ssl_certfile, ssl_keyfile."
            return StoreUnavailableError("The TLS connection to the job store (Redis) fails.", remedy)
        case socket.gaierror():
            return StoreUnavailableError("The name of the job store (Redis) is not found.", "Check the URL's host.")
    return StoreUnavailableError(_SILENT, "Check that it runs at that host and port, and use rediss:// only for TLS.")


def _refusal(error: exceptions.RedisError) -> StoreOutageError | None:
    text = str(error)
    if "MISCONF" in text:
        return StoreFullError(DISK_FULL, "Make room on its disk.")
    if isinstance(error, exceptions.OutOfMemoryError) or "maxmemory" in text:
        return StoreFullError(_MEMORY_FULL, "Raise maxmemory, or lower WASTEBANK_RETENTION_DAYS and delete jobs.")
    if text.startswith("BUSY"):
        return StoreUnavailableError("The job store (Redis) is busy.", "See what else runs scripts on it.")
    if text.startswith("NOREPLICAS"):
        return StoreUnavailableError("The job store (Redis) has too few replicas.", "Bring a replica back.")
    if text.startswith("WRONGTYPE"):
        remedy = "Give wastebank a database of its own, or rename that key."
        return StoreSetupError("The job store (Redis) holds another program's key under one of our names.", remedy)
    if "DB index" in text:
        return StoreSetupError("The job store (Redis) has no such database.", "Correct the number in the Redis URL.")
    return None


def _log_now_and_then(outage: StoreOutageError) -> None:
    now, problem = time.monotonic(), str(outage)
    if now - _last_logged.get(problem, -_QUIET_SECONDS) >= _QUIET_SECONDS:
        _last_logged[problem] = now
        log.warning("the job store fails", extra={"problem": problem, "cause": outage.cause, "remedy": outage.remedy})

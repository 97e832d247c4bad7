"""Tells a client that its job has ended, as Standard Webhooks describes.

The debt is recorded in the same step that ends the job, so a webhook is delivered at least once whatever dies.
"""

import base64
import hmac
import json
import logging
import threading
import time
from dataclasses import asdict

import httpx

from solver.outgoing import deadline_client
from worker.errors import StoreOutageError
from worker.settings import WorkerSettings
from worker.store.database import Database, as_hash
from worker.store.records import Job, WebhookStatus, read_job

RETRY_DELAYS = (1, 5, 30, 120, 600, 1800, 7200, 18_000, 36_000)
"""Seconds from each failed delivery to the next."""
_DEADLINE = 10.0
"""Seconds for a whole delivery. Its lease is longer, so no message is ever with two couriers."""
_COURIERS = 32
_PER_HOST = 16
_PER_RECEIVER = 4
"""Deliveries in flight at once: in all, to one host, and to one port of it."""
_LONGEST_URL = 2000
_DEFAULT_PORTS = {"http": 80, "https": 443}

log = logging.getLogger(__name__)


def refusal(url: str, settings: WorkerSettings) -> str | None:
    """Why no webhook may go to this URL, or None if one may. It is parsed by the library that will send to it."""
    if not settings.webhook_hosts:
        return "webhooks are off: the operator has allowed no host (WASTEBANK_WEBHOOK_HOSTS)"
    try:
        target = httpx.URL(url)
        host = f"[{target.host}]" if ":" in target.host else target.host
    except (httpx.InvalidURL, UnicodeError):
        return "it is not a URL"
    if target.scheme not in _DEFAULT_PORTS or not host or not 0 < (target.port or 1) < 65_536:
        return "it must be an http or https URL"
    if target.userinfo or len(url) > _LONGEST_URL:
        return f"it must have no user name or password, and at most {_LONGEST_URL} characters"
    names = {host, f"{host}:{target.port or _DEFAULT_PORTS[target.scheme]}"}
    if names.isdisjoint(allowed.lower() for allowed in settings.webhook_hosts):
        return f"the operator has not allowed {target.netloc.decode()} (WASTEBANK_WEBHOOK_HOSTS)"
    return None


def signature(key: bytes, message_id: str, timestamp: int, body: bytes) -> str:
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return "v1," + base64.b64encode(digest).decode()


class Couriers:
    """Delivers each webhook in a thread of its own. Any number of processes may do so at once."""

    def __init__(self, database: Database, settings: WorkerSettings) -> None:
        self._database, self._settings = database, settings
        self._in_flight: dict[threading.Thread, str] = {}
        self._room = threading.Event()

    def dispatch(self) -> threading.Thread | None:
        """Starts a delivery, if one is due to a receiver that has room for it. For one caller at a time."""
        self._room.clear()
        urls = list(self._in_flight.copy().values())
        if len(urls) >= _COURIERS:
            return None
        stored = self._database.run("take_webhook", 3 * _DEADLINE, _PER_RECEIVER, _PER_HOST, *urls)
        if not stored:
            return None
        job = read_job(as_hash(stored), None)
        courier = threading.Thread(target=self._carry, args=(job,), name="courier", daemon=True)
        self._in_flight[courier] = job.webhook or ""
        courier.start()
        return courier

    def work(self) -> bool:
        """A step for a loop that never pauses: starts a delivery, or else waits a moment for one to end."""
        if not self.dispatch():
            self._room.wait(0.5)
        return True

    def _carry(self, job: Job) -> None:
        try:
            self._settle(job, *_deliver(job, self._settings))
        except StoreOutageError:
            pass  # it falls due again
        except Exception:
            log.exception("a webhook's delivery failed", extra={"job_id": job.id})
        finally:
            del self._in_flight[threading.current_thread()]
            self._room.set()

    def _settle(self, job: Job, status: WebhookStatus, answer: str) -> None:
        if status == "pending" and job.webhook_tries >= len(RETRY_DELAYS):
            status = "failed"
        delay = RETRY_DELAYS[job.webhook_tries] if status == "pending" else 0
        self._database.run("settle_webhook", job.id, status, delay)
        level = logging.INFO if status == "delivered" else logging.WARNING
        log.log(level, "webhook %s", status, extra={"job_id": job.id, "answer": answer, "tries": job.webhook_tries + 1})


def _deliver(job: Job, settings: WorkerSettings) -> tuple[WebhookStatus, str]:
    if job.webhook is None or refusal(job.webhook, settings):
        return "failed", "the host is no longer allowed"
    body, message_id, timestamp = _payload(job), f"msg_{job.id}", int(time.time())
    headers = {
        "content-type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signature(settings.webhook_key, message_id, timestamp, body),
    }
    try:
        with deadline_client(_DEADLINE, read_body=False) as client:
            response = client.post(job.webhook, content=body, headers=headers)
    except (httpx.ConnectError, httpx.TimeoutException) as error:  # these name a cause, and never the URL
        return "pending", f"{type(error).__name__}: {error}"
    except (httpx.HTTPError, OSError) as error:
        return "pending", type(error).__name__
    if response.is_success:
        return "delivered", str(response.status_code)
    return "failed" if response.status_code == httpx.codes.GONE else "pending", str(response.status_code)


def _payload(job: Job) -> bytes:
    data = {
        "id": job.id,
        "name": job.name,
        "status": job.status,
        "best": job.best and asdict(job.best),
        "stop_reason": job.stop_reason,
        "error": job.error,
    }
    ended = job.finished_at and job.finished_at.isoformat()
    return json.dumps({"type": f"job.{job.status}", "timestamp": ended, "data": data}).encode()

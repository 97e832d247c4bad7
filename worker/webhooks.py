"""Tells a client that its job has ended, as Standard Webhooks describes.

The debt is recorded in the same step that ends the job, so a webhook is delivered at least once whatever dies.
"""

import base64
import functools
import hmac
import json
import logging
import ssl
import time
from dataclasses import asdict

import httpx

from worker.settings import WorkerSettings
from worker.store.database import Database, as_hash
from worker.store.records import Job, WebhookStatus, read_job

RETRY_DELAYS = (1, 5, 30, 120, 600, 1800, 7200, 18_000, 36_000)
"""Seconds from each failed delivery to the next."""
_TIMEOUT = 10.0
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


def deliver_next(database: Database, settings: WorkerSettings) -> bool:
    """Makes one delivery, if one is due, and returns whether one was. Any number of callers may do so at once."""
    stored = database.run("take_webhook", 3 * _TIMEOUT)
    if not stored:
        return False
    job = read_job(as_hash(stored), None)
    status, answer = _deliver(job, settings)
    if status == "pending" and job.webhook_tries >= len(RETRY_DELAYS):
        status = "failed"
    database.run("settle_webhook", job.id, status, RETRY_DELAYS[job.webhook_tries] if status == "pending" else 0)
    level = logging.INFO if status == "delivered" else logging.WARNING
    log.log(level, "webhook %s", status, extra={"job_id": job.id, "answer": answer, "tries": job.webhook_tries + 1})
    return True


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
        # Streamed so that the answer's body, of whatever size, is never read.
        with (
            httpx.Client(timeout=_TIMEOUT, follow_redirects=False, trust_env=False, verify=_trusted()) as client,
            client.stream("POST", job.webhook, content=body, headers=headers) as response,
        ):
            if response.is_success:
                return "delivered", str(response.status_code)
            return "failed" if response.status_code == httpx.codes.GONE else "pending", str(response.status_code)
    except httpx.HTTPError as error:
        return "pending", type(error).__name__


@functools.cache
def _trusted() -> ssl.SSLContext:
    """The usual authorities, or those in SSL_CERT_FILE."""
    return httpx.create_ssl_context()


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

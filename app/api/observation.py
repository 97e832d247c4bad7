"""A request id, a log line and metrics for every request. None holds a body, a query, a header or a peer's address."""

import asyncio
import logging
import re
import time
import uuid

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.problems import ProblemError, request_id

_log = logging.getLogger("wastebank.api")
_PLAIN_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_PROBES = ("/healthz", "/readyz", "/metrics")


class Observation:
    """The outermost layer, and so also the one that answers when the API itself has a bug."""

    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self._app = app
        ProcessCollector(registry=registry)
        self._requests = Counter(
            "wastebank_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
        )
        self._seconds = Histogram(
            "wastebank_http_request_seconds", "Time to the answer's last byte.", ["method", "route"], registry=registry
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        offered = Headers(scope=scope).get("x-request-id", "")
        request_id.set(offered if _PLAIN_ID.fullmatch(offered) else uuid.uuid4().hex)
        began, status = time.perf_counter(), 0

        async def answer(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                _add_headers(MutableHeaders(scope=message))
            await send(message)

        try:
            await self._app(scope, receive, answer)
        except asyncio.CancelledError:  # by the server, which is stopping and has waited long enough
            if not status:
                stopping = ProblemError(503, "stopping", "The service is stopping. Ask again.", retry_after=2)
                await stopping.response()(scope, receive, answer)
        except Exception as error:
            _log.exception("request failed", extra={"request_id": request_id.get(), **_helper_traceback(error)})
            if not status:
                detail = "The service failed at this request. Its log has the cause, under this request's id."
                await ProblemError(500, "internal_error", detail).response()(scope, receive, answer)
        finally:
            self._record(scope, status, time.perf_counter() - began)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        method = scope["method"] if scope["method"] in _METHODS else "other"
        route = getattr(scope.get("route"), "path", "other")
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(method, route).observe(seconds)
        facts = {"request_id": request_id.get(), "method": method, "route": route, "status": status}
        job_id = scope.get("state", {}).get("job_id") or scope.get("path_params", {}).get("job_id", "")
        if _PLAIN_ID.fullmatch(job_id):
            facts["job_id"] = job_id
        routine = route in _PROBES or (method == "GET" and route == "/v1/jobs/{job_id}")
        level = logging.DEBUG if routine and status in (200, 503) else logging.INFO
        _log.log(level, "request", extra={**facts, "seconds": round(seconds, 4)})


def _add_headers(headers: MutableHeaders) -> None:
    headers["X-Request-Id"] = request_id.get()
    headers.setdefault("X-Content-Type-Options", "nosniff")
    headers.setdefault("Cache-Control", "no-store")


def _helper_traceback(error: Exception) -> dict[str, str]:
    return {"helper_traceback": "".join(error.__notes__)} if hasattr(error, "__notes__") else {}

"""Turns every refusal and failure into an RFC 9457 problem document."""

import dataclasses
import json
from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from solver.errors import Fault, InputError, SolveError
from worker import errors

MEDIA_TYPE = "application/problem+json"
request_id: ContextVar[str] = ContextVar("request_id", default="")

_MEANINGS = {
    400: "The body cannot be read.",
    401: "The API key is missing or unknown.",
    403: "A foreign Host, or a request from another site's page.",
    404: "There is no such thing, or it belongs to another key.",
    409: "There is no solution yet, or the Idempotency-Key was used for another request.",
    413: "The body is over the limit.",
    415: "The Content-Encoding is not gzip.",
    422: "Bad input. `errors` lists each fault by its path.",
    429: "This key has too many jobs waiting, or this link is used too often. See Retry-After.",
    502: "The road server failed.",
    503: "The store is away. See Retry-After.",
    507: "The store is full. Nothing stored is lost.",
}
_KNOWN_ERRORS: dict[type[Exception], tuple[int, str, int | None]] = {  # status, code, Retry-After
    errors.JobNotFoundError: (404, "not_found", None),
    errors.IdempotencyConflictError: (409, "idempotency_conflict", None),
    errors.StoredFormatError: (409, "newer_format", None),
    errors.TooManyWaitingError: (429, "too_many_waiting", 10),
    errors.StoreUnavailableError: (503, "store_unavailable", 2),
    errors.StoreFullError: (507, "store_full", 60),
    SolveError: (502, "roads_failed", None),
}


class ProblemError(Exception):
    """Raise it anywhere in a request, in a helper process too, to answer with a problem document."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        *,
        faults: Sequence[Fault] = (),
        headers: Mapping[str, str] | None = None,
        retry_after: int | None = None,
    ) -> None:
        super().__init__(status, code, detail)
        self.status, self.code, self.detail, self.faults = status, code, detail, faults
        self.headers = dict(headers or {})
        if retry_after is not None:
            self.headers["Retry-After"] = str(retry_after)

    @classmethod
    def bad_input(cls, faults: Sequence[Fault], most: int = 1000) -> "ProblemError":
        count = "1 problem" if len(faults) == 1 else f"{len(faults):,} problems"
        listed = f"; the first {most:,} are listed" if len(faults) > most else ""
        return cls(422, "invalid_input", f"The input has {count}{listed}.", faults=faults[:most])

    def response(self) -> Response:
        document: dict[str, object] = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": self.detail,
            "request_id": request_id.get(),
        }
        if self.faults:
            document["errors"] = [dataclasses.asdict(fault) for fault in self.faults]
        return Response(json.dumps(document), self.status, self.headers, MEDIA_TYPE)


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """A route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def answer_with_problems(app: FastAPI) -> None:
    for kind in (ProblemError, InputError, RequestValidationError, HTTPException, ClientDisconnect, *_KNOWN_ERRORS):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Response:
    response = _as_problem(error).response()
    if response.status_code == 405:  # Starlette names only the methods of the first route that it tried
        path = getattr(request.scope.get("route"), "path", None)
        if methods := request.app.openapi()["paths"].get(path):
            response.headers["Allow"] = ", ".join(sorted(methods)).upper()
    return response


def _as_problem(error: Exception) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case InputError():
            return ProblemError.bad_input(error.faults)
        case RequestValidationError():
            return ProblemError.bad_input([_parameter_fault(found) for found in error.errors()])
        case HTTPException():
            status = HTTPStatus(error.status_code)
            return ProblemError(status.value, status.name.lower(), f"{status.description}.", headers=error.headers)
        case ClientDisconnect():
            return ProblemError(400, "cut_short", "The connection closed before the answer.")
    number, code, retry_after = next(answer for kind, answer in _KNOWN_ERRORS.items() if isinstance(error, kind))
    return ProblemError(number, code, str(error), retry_after=retry_after)


def _parameter_fault(found: Mapping[str, Any]) -> Fault:
    path = ".".join(str(part) for part in found["loc"])
    if found["type"] == "extra_forbidden":
        return Fault(path, "unknown_field", "there is no such parameter")
    return Fault(path, "invalid", found["msg"])

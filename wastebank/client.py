"""A small typed client for the HTTP API.

with Client("http://127.0.0.1:8000") as client:
    job = client.wait(client.submit(instance).id)
    print(client.solution(job.id).cost.total)
"""

import contextlib
import gzip
import json
import math
import time
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal, Self
from urllib.parse import quote

import httpx
from pydantic import BaseModel, ValidationError

from solver.errors import Fault, InputError, SolveError
from solver.model import Instance
from solver.replan.comparison import Comparison
from solver.replan.moves import Draft
from solver.replan.reports import Report
from solver.solution import Solution
from wastebank.schemas import (
    Accepted,
    DriverLink,
    DriverLinks,
    Family,
    History,
    Job,
    JobPage,
    Priority,
    Problem,
    Reports,
    Savings,
    Status,
    Study,
    Validation,
)

__all__ = ["Client", "ServiceError"]

Document = BaseModel | Mapping[str, Any]

_LONG_POLL = 30.0
_PASSING = (429, 502, 503, 504)


class ServiceError(SolveError):
    """The service refused, or could not be reached: then `status` is None. Bad input raises InputError instead."""

    def __init__(self, message: str, status: int | None = None, code: str = "unreachable") -> None:
        super().__init__(message)
        self.status, self.code = status, code


class Client:
    """Tries again for `patience` seconds while the service is away or busy, and never makes a job twice."""

    def __init__(self, url: str, api_key: str | None = None, *, patience: float = 30.0) -> None:
        key = (api_key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise ServiceError("an API key is printable ASCII, and this one is not")
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        try:
            self._http = httpx.Client(base_url=url, headers=headers, timeout=httpx.Timeout(120, connect=10))
        except httpx.InvalidURL as error:
            raise ServiceError(f"{url!r} is not a valid address: {error}") from error
        if self._http.base_url.scheme not in ("http", "https"):
            raise ServiceError(f"{url!r} is not a valid address: it must start with http:// or https://")
        self._patience = patience

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def ready(self) -> bool:
        """Whether a job posted now would find a worker. Asks once."""
        try:
            return self._http.get("/readyz").is_success
        except httpx.TransportError:
            return False

    def example(self) -> Instance:
        return Instance.model_validate_json(self._request("GET", "/v1/example").content)

    def validate(self, instance: Document) -> Validation:
        return Validation.model_validate_json(self._post("/v1/validate", instance).content)

    def submit(
        self,
        instance: Document,
        *,
        priority: Priority = "normal",
        webhook: str | None = None,
        idempotency_key: str | None = None,
    ) -> Accepted:
        return self._create("/v1/jobs", instance, priority, webhook, idempotency_key)

    def replan(
        self,
        job_id: str,
        changes: Document,
        *,
        priority: Priority = "normal",
        webhook: str | None = None,
        idempotency_key: str | None = None,
    ) -> Accepted:
        return self._create(_path(job_id, "replan"), changes, priority, webhook, idempotency_key)

    def prove(self, job_id: str, time_limit: float | None = None, *, idempotency_key: str | None = None) -> Accepted:
        """A new job that bounds how much cheaper than this job's plan any plan can be."""
        options = {} if time_limit is None else {"time_limit": time_limit}
        return self._create(_path(job_id, "prove"), options, "normal", None, idempotency_key)

    def draft(self, job_id: str, edits: Document) -> Draft:
        """The job's plan with these edits, costed and checked. Nothing is stored."""
        return Draft.model_validate_json(self._post(_path(job_id, "draft"), edits).content)

    def revise(self, job_id: str, edits: Document, *, idempotency_key: str | None = None) -> Accepted:
        """Keeps the job's plan with these edits as a new job, without a search."""
        answer = self._post(_path(job_id, "revisions"), edits, headers=_once(idempotency_key))
        return Accepted.model_validate_json(answer.content)

    def revisions(self, job_id: str) -> Family:
        return Family.model_validate_json(self._request("GET", _path(job_id, "revisions")).content)

    def compare(self, job_id: str, before: str) -> Comparison:
        answer = self._request("GET", _path(job_id, "comparison"), params={"before": before})
        return Comparison.model_validate_json(answer.content)

    def savings(self, job_id: str, present: Path | Document) -> Savings:
        """Against the present routes: a table of vehicle, order and resident, or a solution."""
        path = _path(job_id, "savings")
        if isinstance(present, Path):
            answer = self._request("POST", path, files={"routes": (present.name, present.read_bytes())})
        else:
            answer = self._post(path, present)
        return Savings.model_validate_json(answer.content)

    def driver_links(self, job_id: str, hours: float | None = None) -> list[DriverLink]:
        """Makes those that are missing, and renews the others."""
        answer = self._request("POST", _path(job_id, "driver-links"), params=_given(hours=hours))
        return DriverLinks.model_validate_json(answer.content).links

    def qr_code(self, job_id: str, route: int) -> bytes:
        """A route's driver link, as SVG."""
        return self._request("GET", _path(job_id, "driver-links", str(route), "qr.svg")).content

    def revoke_driver_links(self, job_id: str, route: int | None = None) -> None:
        self._request("DELETE", _path(job_id, "driver-links"), params=_given(route=route))

    def reports(self, job_id: str) -> list[Report]:
        return Reports.model_validate_json(self._request("GET", _path(job_id, "reports")).content).reports

    def report(self, job_id: str, outcome: Document) -> Report:
        """On a driver's behalf."""
        return Report.model_validate_json(self._post(_path(job_id, "reports"), outcome).content)

    def withdraw_report(self, job_id: str, resident: str, day: str | None = None) -> None:
        self._request("DELETE", _path(job_id, "reports"), params=_given(resident=resident, day=day))

    def instance(self, job_id: str, *, afresh: bool = False) -> Instance:
        """`afresh` gives the same lists for another day: without the earlier plan, and with the planned amounts."""
        answer = self._request("GET", _path(job_id, "instance"), params={"afresh": afresh})
        return Instance.model_validate_json(answer.content)

    def job(self, job_id: str) -> Job:
        return Job.model_validate_json(self._request("GET", _path(job_id)).content)

    def jobs(self, status: Status | None = None) -> Iterator[Job]:
        """Newest first."""
        chosen = {"status": status} if status else {}
        cursor: str | None = ""
        while cursor is not None:
            answer = self._request("GET", "/v1/jobs", params={"cursor": cursor, **chosen})
            page = JobPage.model_validate_json(answer.content)
            yield from page.jobs
            cursor = page.next

    def wait(self, job_id: str, timeout: float | None = None) -> Job:
        """The job once it has ended, in whatever way. Raises TimeoutError, and leaves it running, after `timeout`."""
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        while True:
            seconds = min(_LONG_POLL, max(0, deadline - time.monotonic()))
            job = Job.model_validate_json(self._request("GET", _path(job_id), params={"wait": seconds}).content)
            if job.finished:
                return job
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {job_id} is still {job.status} after {timeout:g} s")

    def watch(self, job_id: str) -> Iterator[Job]:
        """The job now and at each change, up to its end. Goes on across a restart of the service."""
        job = self.job(job_id)
        yield job
        while not job.finished:
            for changed in self._changes(job_id):
                if changed != job:
                    yield (job := changed)

    def solution(self, job_id: str) -> Solution:
        """The best so far."""
        return Solution.model_validate_json(self._request("GET", _path(job_id, "solution")).content)

    def history(self, job_id: str) -> History:
        return History.model_validate_json(self._request("GET", _path(job_id, "history")).content)

    def export(
        self,
        job_id: str,
        name: str,
        language: Literal["en", "id"] = "en",
        *,
        route: int | None = None,
        day: str | None = None,
    ) -> bytes:
        parameters = _given(lang=language, route=route, day=day)
        return self._request("GET", _path(job_id, "exports", name), params=parameters).content

    def cancel(self, job_id: str) -> Job:
        return Job.model_validate_json(self._request("POST", _path(job_id, "cancel")).content)

    def delete(self, job_id: str) -> None:
        self._request("DELETE", _path(job_id))

    def submit_study(self, study: Document, *, idempotency_key: str | None = None) -> Study:
        return Study.model_validate_json(self._post("/v1/studies", study, headers=_once(idempotency_key)).content)

    def study(self, study_id: str) -> Study:
        return Study.model_validate_json(self._request("GET", _path(study_id, among="studies")).content)

    def cancel_study(self, study_id: str) -> Study:
        return Study.model_validate_json(self._request("POST", _path(study_id, "cancel", among="studies")).content)

    def delete_study(self, study_id: str) -> None:
        self._request("DELETE", _path(study_id, among="studies"))

    def _changes(self, job_id: str) -> Iterator[Job]:
        """One stream's events. Where it breaks off, a plain request waits for the service or names the cause."""
        with contextlib.suppress(httpx.TransportError), self._http.stream("GET", _path(job_id, "events")) as stream:
            event = ""
            for line in stream.iter_lines():
                field, _, value = line.partition(": ")
                if field == "event":
                    event = value
                elif field == "data" and event in ("progress", "end"):
                    yield Job.model_validate_json(value)
                    if event == "end":
                        return
        time.sleep(0.5)
        yield self.job(job_id)

    def _create(self, path: str, body: Document, priority: Priority, webhook: str | None, key: str | None) -> Accepted:
        parameters = {"priority": priority, "webhook": webhook or ""}
        return Accepted.model_validate_json(self._post(path, body, parameters, _once(key)).content)

    def _post(
        self, path: str, body: Document, params: dict[str, str] | None = None, headers: dict[str, str] | None = None
    ) -> httpx.Response:
        text = body.model_dump_json(exclude_unset=True) if isinstance(body, BaseModel) else json.dumps(dict(body))
        headers = {"Content-Type": "application/json", "Content-Encoding": "gzip", **(headers or {})}
        return self._request("POST", path, content=gzip.compress(text.encode(), 1), params=params, headers=headers)

    def _request(self, method: str, path: str, **options: Any) -> httpx.Response:
        deadline = None
        while True:
            try:
                answer = self._http.request(method, path, **options)
            except httpx.TransportError as error:
                failure: Exception = ServiceError(f"cannot reach {self._http.base_url.netloc.decode()}: {error}")
                pause = 0.5
            else:
                already_deleted = method == "DELETE" and deadline is not None and answer.status_code == 404
                if answer.is_success or already_deleted:  # by an earlier try, whose answer was lost
                    return answer
                failure, pause = _failure(answer), _retry_after(answer)
            deadline = deadline or time.monotonic() + self._patience
            if time.monotonic() + pause > deadline:
                raise failure
            time.sleep(pause)


def _path(*parts: str, among: str = "jobs") -> str:
    return "/".join(["/v1", among, *(quote(part, safe="") for part in parts)])


def _given(**parameters: str | float | None) -> dict[str, str | float]:
    return {name: value for name, value in parameters.items() if value is not None}


def _once(key: str | None) -> dict[str, str]:
    return {"Idempotency-Key": key or uuid.uuid4().hex}


def _retry_after(answer: httpx.Response) -> float:
    if answer.status_code not in _PASSING:
        return math.inf
    seconds = answer.headers.get("Retry-After", "")
    return int(seconds) if seconds.isdecimal() else 1


def _failure(answer: httpx.Response) -> Exception:
    try:
        problem = Problem.model_validate_json(answer.content)
    except ValidationError:
        message = f"the server answered {answer.status_code} {answer.reason_phrase}"
        return ServiceError(message, answer.status_code, "unexpected_answer")
    if problem.errors:
        return InputError([Fault(fault.path, fault.code, fault.message) for fault in problem.errors])
    return ServiceError(problem.detail, problem.status, problem.code)

"""What the routes that create a job share: priority, webhook, Idempotency-Key, and the 202."""

import hashlib
import json
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, ConfigDict, Field

from app.api import language
from app.api.dependencies import Config, Owner, Store
from app.api.intake import Prepared
from app.api.problems import problems
from app.api.views import view
from solver.errors import Fault, InputError
from solver.messages import Language
from wastebank.schemas import Accepted, Priority
from worker import webhooks
from worker.store import records
from worker.store.jobs import JobStore

_HEADERS = {
    "Location": {"description": "The job's address.", "required": True, "schema": {"type": "string"}},
    "Idempotent-Replayed": {"description": "`true` if an earlier request made the job.", "schema": {"type": "string"}},
}
SUBMISSION_RESPONSES = {
    202: {"description": "Stored and queued.", "headers": _HEADERS},
    **problems(400, 409, 413, 415, 422, 429, 507),
}
IdempotencyKey = Annotated[
    str, Header(max_length=255, alias="Idempotency-Key", description="A repeat with this key makes nothing new.")
]


async def request_digest(subject: str, body: bytes) -> str:
    """Of a request about a job, not of the instance that it makes: the job's best and reports may change meanwhile."""
    return subject + (await run_in_threadpool(hashlib.sha256, body)).hexdigest()


class _Parameters(BaseModel):
    model_config = ConfigDict(extra="forbid")

    priority: Priority = Field("normal", description="A `high` job is taken before any `normal` one that waits.")
    webhook: str = Field("", max_length=2000, description="Told of the job's end. The operator must allow its host.")
    lang: Language | None = Field(None, description=language.MEANING)


@dataclass(frozen=True)
class _Submitter:
    request: Request
    response: Response
    store: JobStore
    owner: str
    parameters: _Parameters
    key: str | None

    async def __call__(self, prepared: Prepared) -> Accepted:
        job, created = await run_in_threadpool(
            self.store.submit,
            self.owner,
            prepared.job,
            priority=self.parameters.priority,
            webhook=self.parameters.webhook or None,
            idempotency=self._idempotency(prepared.digest),
        )
        return self._accept(job, created, prepared.warnings)

    async def replay(self, digest: str) -> Accepted | None:
        """The job that this same request made before, if it did."""
        idempotency = self._idempotency(digest)
        job = await run_in_threadpool(self.store.replay, self.owner, idempotency) if idempotency else None
        return self._accept(job, False, []) if job else None

    def _idempotency(self, digest: str) -> records.Idempotency | None:
        asked = json.dumps([digest, self.parameters.priority, self.parameters.webhook])
        return records.Idempotency(self.key, hashlib.sha256(asked.encode()).hexdigest()) if self.key else None

    def _accept(self, job: records.Job, created: bool, warnings: list[str]) -> Accepted:
        self.request.state.job_id = job.id
        self.response.headers["Location"] = f"/v1/jobs/{job.id}"
        if not created:
            self.response.headers["Idempotent-Replayed"] = "true"
        return Accepted(**dict(view(job)), warnings=warnings)


async def _submitter(
    request: Request,
    response: Response,
    owner: Owner,
    store: Store,
    settings: Config,
    parameters: Annotated[_Parameters, Query()],
    idempotency_key: IdempotencyKey = "",
) -> _Submitter:
    """A route asks for this before its `Body`, so that these refusals cost no upload."""
    if parameters.webhook and (refusal := webhooks.refusal(parameters.webhook, settings)):
        raise InputError([Fault("query.webhook", "webhook_refused", refusal)])
    await run_in_threadpool(store.check_room, owner, idempotency_key)
    return _Submitter(request, response, store, owner, parameters, idempotency_key)


Submitter = Annotated[_Submitter, Depends(_submitter)]

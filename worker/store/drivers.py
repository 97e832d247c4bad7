"""Drivers' links and reports. Both belong to a family, and go when its last job does."""

import json
import math
import secrets
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from solver.replan.reports import Outcome, Report
from worker.errors import JobNotFoundError, StoreFullError
from worker.store import keys
from worker.store.jobs import JobStore

_TOKEN_BYTES = 24


@dataclass(frozen=True)
class Link:
    token: str
    owner: str
    family: str
    crew: str
    expires_at: datetime


class DriverStore:
    """It checks no access: a caller names a family only after reading one of its jobs, or a link to it."""

    def __init__(self, store: JobStore) -> None:
        self._database = store.database

    def issue(self, owner: str, family: str, crews: Sequence[str], seconds: float) -> None:
        """Makes each crew a link, unless it has one, and has it expire so many seconds from now."""
        tokens = {crew: secrets.token_urlsafe(_TOKEN_BYTES) for crew in crews}
        self._database.run("issue_links", owner, family, seconds, json.dumps(tokens))

    def links(self, family: str) -> dict[str, Link]:
        """Those that are still good, by crew."""
        [tokens] = self._database.read(("HVALS", keys.LINKS + family))
        return {link.crew: link for link in self._links([token.decode() for token in tokens])}

    def revoke(self, family: str, crew: str | None = None) -> None:
        """One crew's link, or all."""
        self._database.run("revoke_links", family, crew or "")

    def open(self, token: str) -> tuple[Link, int]:
        """The link, and how often it has been used within this minute."""
        links = self._links([token])
        if not links:
            raise JobNotFoundError("There is no such link. It may have expired or been revoked.")
        uses = 0
        with suppress(StoreFullError):  # a driver can still read their route
            uses = self._database.run("use_link", token)
        return links[0], uses

    def report(self, family: str, outcome: Outcome, job: str, route: int, amount: float, start: float) -> Report:
        """Replaces an earlier report of that visit, unless it says the same. `amount` and `start` are as planned."""
        said = json.dumps(outcome.model_dump() | {"job": job, "route": route})
        planned = json.dumps({"planned_amount": amount, "planned_start": start})
        stored = self._database.run("report", family, _visit(outcome.resident, outcome.day), said, planned)
        self._database.await_replicas(keys.REPORTS + family)
        return _read_report(stored)

    def withdraw(self, family: str, resident: str, day: str | None) -> None:
        self._database.run("report", family, _visit(resident, day), "", "")

    def reports(self, family: str, since: datetime | None = None, until: datetime | None = None) -> list[Report]:
        """Oldest first. Both limits are included."""
        [stored] = self._database.read(("HVALS", keys.REPORTS + family))
        first, last = since.timestamp() if since else -math.inf, until.timestamp() if until else math.inf
        return [_read_report(each) for each in sorted(stored) if first <= float(each[: each.index(b"\n")]) <= last]

    def count_reports(self, family: str) -> int:
        [count] = self._database.read(("HLEN", keys.REPORTS + family))
        return int(count)

    def reports_of(self, family: str, residents: Sequence[str], day: str | None) -> dict[str, Report]:
        if not residents:
            return {}
        [stored] = self._database.read(("HMGET", keys.REPORTS + family, *(_visit(each, day) for each in residents)))
        return {report.resident: report for report in map(_read_report, filter(None, stored))}

    def _links(self, tokens: Sequence[str]) -> list[Link]:
        return [
            Link(token, it[b"owner"].decode(), it[b"family"].decode(), it[b"crew"].decode(), _moment(it[b"expires"]))
            for token, it in zip(tokens, self._database.hashes(keys.LINK, tokens), strict=True)
            if it
        ]


def _visit(resident: str, day: str | None) -> str:
    return json.dumps([resident, day])


def _read_report(stored: bytes) -> Report:
    at, said, planned = stored.split(b"\n")
    return Report.model_construct(at=_moment(at), **json.loads(said), **json.loads(planned))


def _moment(seconds: bytes) -> datetime:
    return datetime.fromtimestamp(float(seconds), UTC)

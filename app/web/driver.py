"""The page behind a driver's link. The token is the only key, and opens one vehicle's route."""

from collections.abc import Awaitable
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode

import anyio
from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api.dependencies import Offload, Store
from app.api.language import language_of
from app.api.openapi import files
from app.api.problems import ProblemError
from app.api.rounds import Rounds, rounds_of
from solver.errors import InputError
from solver.exports.phone import notice_page, route_page
from solver.replan.reports import Outcome
from solver.validation import parse
from worker.errors import JobNotFoundError, StoreOutageError
from worker.store.drivers import DriverStore
from worker.store.families import FamilyStore, family_of, in_force
from worker.store.jobs import JobStore

USES_A_MINUTE = 120
LARGEST_REPORT = 4096
"""Bytes."""

_UPLOAD_SECONDS = 30
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Robots-Tag": "noindex, nofollow",
}
_MEANINGS = {
    200: "The route.",
    404: "The link is unknown, has expired or is revoked.",
    429: f"The link was used more than {USES_A_MINUTE} times within a minute.",
    503: "The store is away or full.",
}
_REFUSALS = {409: "The stop is not on this route.", 413: f"Over {LARGEST_REPORT} bytes.", 400: "No valid report."}
_FIELDS = {name: {"type": "string"} for name in ("resident", "status", "amount", "reason", "note")}
_FORM = {"application/x-www-form-urlencoded": {"schema": {"type": "object", "properties": _FIELDS}}}


def _pages(meanings: dict[int, str]) -> dict[int | str, dict[str, object]]:
    return {status: files(["text/html"], meaning)[200] for status, meaning in meanings.items()}


router = APIRouter(prefix="/d", tags=["Drivers"], responses=_pages(_MEANINGS))


class _NoticeError(Exception):
    """The driver is shown a notice in place of a route."""

    def __init__(self, status: int, notice: str) -> None:
        super().__init__(status, notice)
        self.status, self.notice = status, notice


@dataclass(frozen=True)
class _Opened:
    request: Request
    store: JobStore
    rounds: Rounds
    route: int

    def page(self, status: int = 200, alert: str = "", chosen: str = "", saved: str = "") -> Response:
        job, card = self.rounds.job, self.rounds.cards[self.route]
        reports = DriverStore(self.store).reports_of(family_of(job), list(card.pickups), card.day)
        # A stop that was missed under an earlier plan, and is in this one again, is still to be made.
        reports = {key: report for key, report in reports.items() if report.settled or report.job == job.id}
        if chosen and chosen not in card.pickups:
            status, alert, chosen = 409, "not_your_stop", ""
        alert = alert or ("out_of_service" if self.rounds.crews[self.route].out_of_service else "")
        content = route_page(card, reports, language_of(self.request.scope), chosen=chosen, saved=saved, alert=alert)
        return _html(content, status)


@router.get("/{token}", response_class=Response, responses=_pages({409: _REFUSALS[409]}))
async def get_driver_page(token: str, request: Request, store: Store, offload: Offload) -> Response:
    """One vehicle's route in the plan that is in force, as HTML. It needs no API key."""

    async def answer() -> Response:
        opened, asked = await _open(token, request, store, offload), request.query_params
        return await run_in_threadpool(opened.page, chosen=asked.get("stop", ""), saved=asked.get("saved", ""))

    return await _or_notice(request, answer())


@router.post(
    "/{token}",
    response_class=Response,
    responses={303: {"description": "The report is stored."}, **_pages(_REFUSALS)},
    openapi_extra={"requestBody": {"required": True, "content": _FORM}},
)
async def post_driver_report(token: str, request: Request, store: Store, offload: Offload) -> Response:
    """Report a stop of that route, as the page's form does. A repeat changes nothing."""

    async def answer() -> Response:
        body = await _small_body(request)  # first: while a helper works, it listens on the connection for a hang-up
        opened = await _open(token, request, store, offload)
        if len(body) > LARGEST_REPORT:
            return await run_in_threadpool(opened.page, 413, "bad_report")
        if not (outcome := _outcome(body)):
            return await run_in_threadpool(opened.page, 400, "bad_report")
        if outcome.resident not in opened.rounds.cards[opened.route].pickups:
            return await run_in_threadpool(opened.page, chosen=outcome.resident)
        await run_in_threadpool(opened.rounds.record, store, opened.route, outcome)
        query = urlencode({"lang": language_of(request.scope), "saved": outcome.resident})
        return Response(status_code=303, headers=_HEADERS | {"Location": f"?{query}"})

    return await _or_notice(request, answer())


async def _open(token: str, request: Request, store: JobStore, offload: Offload) -> _Opened:
    link, uses = await run_in_threadpool(DriverStore(store).open, token)
    if uses > USES_A_MINUTE:
        raise _NoticeError(429, "too_often")
    job = in_force(await run_in_threadpool(FamilyStore(store).members, link.owner, link.family))
    if job is None:
        raise _NoticeError(404, "no_link")
    rounds = await rounds_of(job, store, offload)
    route = next((i for i, crew in enumerate(rounds.crews) if crew.id == link.crew), None)
    if route is None or route >= len(rounds.cards):
        out = route is not None and rounds.crews[route].out_of_service
        raise _NoticeError(200 if request.method == "GET" else 409, "out_of_service" if out else "no_route")
    return _Opened(request, store, rounds, route)


async def _small_body(request: Request) -> bytes:
    """Stops reading once it is over the limit."""
    body = b""
    with anyio.move_on_after(_UPLOAD_SECONDS):
        async for chunk in request.stream():
            if len(body := body + chunk) > LARGEST_REPORT:
                break
        return body
    raise _NoticeError(503, "try_later")


def _outcome(body: bytes) -> Outcome | None:
    form = dict(parse_qsl(body.decode(errors="replace")))
    try:
        amount = {"amount": float(form["amount"].replace(",", "."))} if "amount" in form else {}
        return parse(Outcome, {**form, **amount})
    except (InputError, ValueError):
        return None


async def _or_notice(request: Request, answer: Awaitable[Response]) -> Response:
    """A driver can make nothing of a problem document."""
    try:
        return await answer
    except _NoticeError as refusal:
        status, notice = refusal.status, refusal.notice
    except JobNotFoundError:
        status, notice = 404, "no_link"
    except (StoreOutageError, ProblemError):
        status, notice = 503, "try_later"
    return _html(notice_page(notice, language_of(request.scope)), status)


def _html(content: bytes, status: int) -> Response:
    wait = {"Retry-After": "60" if status == 429 else "5"} if status in (429, 503) else {}
    return Response(content, status, _HEADERS | wait, "text/html; charset=utf-8")

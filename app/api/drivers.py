"""Routes for the dispatcher's side of the street: drivers' links, and what drivers have reported."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import AwareDatetime

from app.api.dependencies import Body, Config, Offload, Store
from app.api.limits import load_within
from app.api.openapi import files, json_body
from app.api.plans import NamedJob
from app.api.problems import ProblemError, problems
from app.api.rounds import Rounds, link_urls, rounds_of
from solver.errors import Fault, InputError
from solver.exports.qr import qr_svg
from solver.model.faults import shown
from solver.replan.reports import Outcome, Report
from solver.validation import parse
from wastebank.schemas import DriverLink, DriverLinks, Reports
from worker.store.drivers import DriverStore
from worker.store.families import family_of

router = APIRouter(prefix="/v1/jobs/{job_id}", tags=["Drivers"], responses=problems(404, 409, 422))

_HOURS = "How long they last from now. Default: 24 for each of the plan's days, and 24 more."


async def _rounds(job: NamedJob, store: Store, offload: Offload) -> Rounds:
    return await rounds_of(job, store, offload)


_Rounds = Annotated[Rounds, Depends(_rounds)]


@router.post("/driver-links", responses=problems(507))
async def make_driver_links(
    request: Request,
    rounds: _Rounds,
    store: Store,
    hours: Annotated[float | None, Query(gt=0, le=24 * 62, description=_HOURS)] = None,
) -> DriverLinks:
    """Give each route of an ended job a link that needs no key. A vehicle that has one keeps it, for longer."""
    job, crews = rounds.job, [crew.id for crew in rounds.crews[: len(rounds.cards)]]
    seconds = 3600 * (hours or 24 * (rounds.days + 1))
    await run_in_threadpool(DriverStore(store).issue, job.owner, family_of(job), crews, seconds)
    return await get_driver_links(request, rounds)


@router.get("/driver-links")
async def get_driver_links(request: Request, rounds: _Rounds) -> DriverLinks:
    """The links that are still good for this job's routes. It makes none."""
    links = (await link_urls(request, rounds)).items()
    return DriverLinks(links=[DriverLink(route=i, url=url, expires_at=link.expires_at) for i, (url, link) in links])


@router.get("/driver-links/{route}/qr.svg", response_class=Response, responses=files(["image/svg+xml"]))
async def get_driver_qr_code(route: int, request: Request, rounds: _Rounds) -> Response:
    """One route's link as a QR code."""
    if not (found := (await link_urls(request, rounds)).get(route)):
        raise ProblemError(404, "not_found", f"Route {route} has no link.")
    image = qr_svg(found[0]).replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
    return Response(image, media_type="image/svg+xml")


@router.delete("/driver-links", status_code=204, responses=problems(507))
async def revoke_driver_links(
    job: NamedJob,
    store: Store,
    offload: Offload,
    route: Annotated[int | None, Query(ge=0, description="Only this route's.")] = None,
) -> None:
    """Revoke the links of this job and of all its family. Reports stay."""
    crew = None
    if route is not None:
        rounds = await rounds_of(job, store, offload)
        if route >= len(rounds.cards):
            raise ProblemError(404, "not_found", f"Route {route} has no link.")
        crew = rounds.crews[route].id
    await run_in_threadpool(DriverStore(store).revoke, family_of(job), crew)


@router.get("/reports")
def get_reports(
    job: NamedJob,
    store: Store,
    since: Annotated[AwareDatetime | None, Query(description="Only those from this time on.")] = None,
) -> Reports:
    """The latest report of each visit, oldest first. The jobs of a family share them."""
    drivers, family = DriverStore(store), family_of(job)
    return Reports(reports=drivers.reports(family, since=since), total=drivers.count_reports(family))


@router.post(
    "/reports",
    responses=problems(400, 413, 415, 507),
    openapi_extra=json_body(Outcome, {"resident": "R1", "status": "collected", "amount": 11}),
)
async def make_report(body: Body, rounds: _Rounds, store: Store, settings: Config, offload: Offload) -> Report:
    """Report a stop on a driver's behalf. It replaces an earlier report of that visit; a repeat changes nothing."""
    outcome = await offload.by_size(len(body), _read_outcome, body, settings)
    routes = [
        i for i, card in enumerate(rounds.cards) if outcome.resident in card.pickups and outcome.day in (None, card.day)
    ]
    if not routes:
        raise InputError([Fault("resident", "not_in_plan", f"no route picks up {shown(outcome.resident)} then")])
    if len(routes) > 1:
        raise InputError([Fault("day", "missing", "is required for a resident who is picked up on several days")])
    return await run_in_threadpool(rounds.record, store, routes[0], outcome)


@router.delete("/reports", status_code=204, responses=problems(507))
def withdraw_report(job: NamedJob, store: Store, resident: str, day: str | None = None) -> None:
    """Erase the report of one visit, which was made by mistake."""
    DriverStore(store).withdraw(family_of(job), resident, day)


def _read_outcome(body: bytes, settings: Config) -> Outcome:
    return parse(Outcome, load_within(body, settings))

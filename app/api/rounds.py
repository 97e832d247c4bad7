"""A finished plan cut into its routes, for drivers' links and reports."""

import asyncio
from dataclasses import dataclass

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from app.api.dependencies import Offload, resources_of
from app.api.plans import StoredPlan, check_ended, stored_plan
from solver.exports.phone import RouteCard, route_cards
from solver.replan.crews import Crew
from solver.replan.reports import Outcome, Report
from worker.store.drivers import DriverStore, Link
from worker.store.families import family_of, stored_crews
from worker.store.jobs import JobStore
from worker.store.records import Job

_KEPT_SECONDS = 600
_MOST_KEPT = 16


@dataclass(frozen=True)
class Rounds:
    job: Job
    cards: list[RouteCard]
    crews: list[Crew]
    """One for each card, and then those without a route."""
    days: int

    def links(self, store: JobStore) -> dict[int, Link]:
        """By route."""
        links = DriverStore(store).links(family_of(self.job))
        return {i: links[crew.id] for i, crew in enumerate(self.crews[: len(self.cards)]) if crew.id in links}

    def record(self, store: JobStore, route: int, outcome: Outcome) -> Report:
        card = self.cards[route]
        call = card.pickups[outcome.resident]
        amount = None if outcome.reason else call.amount if outcome.amount is None else outcome.amount
        outcome = outcome.model_copy(update={"day": card.day, "amount": amount})
        return DriverStore(store).report(family_of(self.job), outcome, self.job.id, route, call.amount, call.start)


_kept: dict[str, Rounds] = {}


async def rounds_of(job: Job, store: JobStore, offload: Offload) -> Rounds:
    """A finished plan never changes and its drivers ask often, so it is kept for a while."""
    check_ended(job)
    if rounds := _kept.get(job.id):
        return rounds
    plan = await stored_plan(store, job)
    _kept[job.id] = rounds = await offload.by_size(plan.size, _cut, plan)
    asyncio.get_running_loop().call_later(_KEPT_SECONDS, _kept.pop, job.id, None)
    if len(_kept) > _MOST_KEPT:
        del _kept[next(iter(_kept))]
    return rounds


async def link_urls(request: Request, rounds: Rounds) -> dict[int, tuple[str, Link]]:
    """By route."""
    resources = resources_of(request)
    base = resources.settings.public_url or str(request.base_url).rstrip("/")
    links = await run_in_threadpool(rounds.links, resources.store)
    return {route: (f"{base}/d/{link.token}", link) for route, link in links.items()}


def _cut(plan: StoredPlan) -> Rounds:
    instance, solution = plan.read()
    return Rounds(plan.job, route_cards(instance, solution), stored_crews(plan.job, solution), instance.day_count)

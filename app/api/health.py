"""Probes and Prometheus metrics. They need no key, and show only counts."""

from collections.abc import Iterator

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from app.api.dependencies import Store, resources_of
from app.api.helpers import HelperPool
from app.api.problems import ProblemError, problems
from wastebank.schemas import Health, Readiness
from worker.errors import StoreUnavailableError
from worker.store.jobs import JobStore
from worker.store.records import COUNTERS

router = APIRouter(tags=["Operations"])


@router.get("/healthz")
async def health() -> Health:
    """The API process is alive."""
    return Health(status="ok")


@router.get("/readyz", responses=problems(503))
def readiness(store: Store) -> Readiness:
    """Redis answers, grants all that is needed, and a worker is ready to solve."""
    store.database.run("probe")
    if workers := store.ready_workers():
        return Readiness(status="ok", workers=workers)
    raise ProblemError(503, "no_worker", "No worker is ready. Jobs are accepted, and wait for one.", retry_after=2)


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(request: Request) -> Response:
    """Prometheus metrics of this API process and of the whole store."""
    figures = generate_latest(request.app.state.metrics) + generate_latest(
        _HelperCollector(resources_of(request).helpers)
    )
    return Response(figures, media_type=CONTENT_TYPE_LATEST)


class _HelperCollector(Collector):
    def __init__(self, pool: HelperPool) -> None:
        self._pool = pool

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily("wastebank_helpers_busy", "Helper processes at work on a request.", self._pool.busy)


class StoreCollector(Collector):
    """Reads the store's figures at each scrape, so that they cover every worker on every machine."""

    def __init__(self, store: JobStore) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        try:
            stats = self._store.stats()
        except StoreUnavailableError:
            stats = None
        yield GaugeMetricFamily("wastebank_store_up", "Whether Redis answers.", int(stats is not None))
        if stats is None:
            return
        queued = GaugeMetricFamily("wastebank_jobs_queued", "Jobs that wait for a worker.", labels=["priority"])
        for priority, count in stats.queued.items():
            queued.add_metric([priority], count)
        yield queued
        yield GaugeMetricFamily("wastebank_jobs_running", "Jobs being solved.", stats.running)
        yield GaugeMetricFamily("wastebank_workers", "Workers that are ready or solving.", stats.workers)
        yield GaugeMetricFamily("wastebank_webhooks_pending", "Webhooks not yet delivered.", stats.webhooks_pending)
        yield GaugeMetricFamily("wastebank_store_memory_bytes", "Memory that Redis uses.", stats.redis_memory_bytes)
        for name, meaning in COUNTERS.items():
            yield CounterMetricFamily(f"wastebank_{name}", meaning, stats.counters.get(name, 0))

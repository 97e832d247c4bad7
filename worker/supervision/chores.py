"""What `serve` does in the background: sweep, deliver webhooks, and watch the embedded server's disk."""

import logging
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from worker.errors import StoreOutageError
from worker.settings import WorkerSettings
from worker.store import keys
from worker.store.causes import plain_errors
from worker.store.database import Database
from worker.store.sweeper import Sweeper
from worker.webhooks import Couriers

log = logging.getLogger(__name__)


@contextmanager
def chores(database: Database, settings: WorkerSettings, *, embedded: bool) -> Iterator[None]:
    """Leaving does not wait for a delivery in flight, which is simply made again later."""
    tasks: list[Callable[[], bool | None]] = [Sweeper(database, settings.lease_seconds).sweep]
    tasks.append(Couriers(database, settings).work)
    if embedded:
        tasks.append(partial(_check_disk, database, settings))
    stopping = threading.Event()
    for task in tasks:
        threading.Thread(target=_repeat, args=(task, stopping), daemon=True).start()
    try:
        yield
    finally:
        stopping.set()


def _repeat(task: Callable[[], bool | None], stopping: threading.Event) -> None:
    """Again at once if the task says that it found work."""
    while not stopping.is_set():
        busy = None
        try:
            busy = task()
        except StoreOutageError:
            pass  # the API and the workers report it
        except Exception:
            log.exception("a background task failed")
        if not busy:
            stopping.wait(0.5)


def _check_disk(database: Database, settings: WorkerSettings) -> None:
    """Valkey exits when it cannot write its log. Refusing new jobs early leaves room for those already accepted."""
    free_mb = shutil.disk_usage(settings.data_dir.expanduser()).free // 2**20
    if free_mb < settings.min_free_disk_mb:
        with plain_errors():
            if not database.redis.set(keys.DISK_LOW, 1, ex=3, get=True):
                log.warning("the data folder's disk is nearly full: new jobs are refused", extra={"free_mb": free_mb})

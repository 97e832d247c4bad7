"""Finds the jobs of dead workers. Every worker and every `serve` sweeps, so no one process is needed for it."""

import logging
import math

from worker.errors import StoreOutageError
from worker.store.database import Database

_GRACE = 2.0
"""Seconds that living workers get, after an outage, to renew the leases that ran out during it."""

log = logging.getLogger(__name__)


class Sweeper:
    def __init__(self, database: Database, lease_seconds: float) -> None:
        self._database = database
        self._lease = lease_seconds
        self._longest_gap = max(3.0, lease_seconds / 2)
        self._in_touch_since = self._last_contact = -math.inf

    def sweep(self) -> None:
        """To be called about once a second. A longer gap is taken for an outage, and times are the server's."""
        settled = self._last_contact - self._in_touch_since >= _GRACE
        not_after = self._last_contact + self._longest_gap if settled else 0
        try:
            clock, recovered = self._database.run("sweep", self._lease, not_after)
        except StoreOutageError:
            self._in_touch_since = self._last_contact = -math.inf
            raise
        if float(clock) - self._last_contact > self._longest_gap:
            self._in_touch_since = float(clock)
        self._last_contact = float(clock)
        for job_id in recovered:
            log.warning("job taken from a silent worker", extra={"job_id": job_id.decode()})

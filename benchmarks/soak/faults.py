"""What can befall the site. Each fault returns once it has struck, and has mended what nothing else would."""

import os
import re
import resource
import signal
import time
from contextlib import suppress

from tests.services import children_of, until

_DISK_FULL_SECONDS = 3


class Faults:
    def __init__(self, pair, services, draw):
        self._pair, self._services, self._draw = pair, services, draw
        self._long_job = None
        self.kills = {
            "work horse": self._horse,
            "worker": self._worker,
            "API": lambda: self._kill(lambda: [self._child("api")]),
            "helper": self._helper,
            "serve": self._serve,
            "primary": self._primary,
            "replica": self._replica,
        }
        self._others = {"failover": self._failover, "full disk": self._full_disk}

    def strike(self, name, long_job):
        self._long_job = long_job
        (self.kills | self._others)[name]()

    def _child(self, name):
        """The living child of that name, of any service; 0 if it is being restarted."""
        service = self._draw.choice(self._services)
        pid = service.pid_of(name)
        return pid if pid in children_of(service.pid) else 0

    def _kill(self, find):
        def struck():
            with suppress(ProcessLookupError):
                for pid in filter(None, find()):
                    os.kill(pid, signal.SIGKILL)
                    return True
            return False

        until(struck, 300)

    def _mid_solve(self):
        """A worker and its horse, by preference the long job's."""
        workers = [s.pid_of(f"worker-{n + 1}") for s in self._services for n in range(s.workers)]
        started = rf'"pid": (\d+), "message": "job started", "job_id": "{self._long_job}"'
        horses = {int(pid) for service in self._services for pid in re.findall(started, service.log()[-200_000:])}
        working = [(worker, horse) for worker in workers for horse in children_of(worker)]
        return next((each for each in working if each[1] in horses), working[0] if working else (0, 0))

    def _horse(self):
        self._kill(lambda: [self._mid_solve()[1]])

    def _worker(self):
        self._kill(lambda: [self._mid_solve()[0]])

    def _helper(self):
        self._kill(lambda: children_of(api) if (api := self._child("api")) else [])

    def _serve(self):
        service = self._draw.choice(self._services)
        service.kill()
        service.start()

    def _primary(self):
        self._pair.primary.kill()
        self._pair.primary.start()

    def _replica(self):
        self._pair.replica.kill()
        self._pair.replica.start()
        self._pair.follow_primary()

    def _failover(self):
        until(self._replica_is_durable)
        self._pair.fail_over()
        self._pair.move_address()

    def _replica_is_durable(self):
        """After a full copy, a replica has to write its append-only file anew."""
        state = self._pair.in_step() and self._pair.replica.redis.info("persistence")
        return state and not (state["aof_rewrite_in_progress"] or state["aof_rewrite_scheduled"])

    def _full_disk(self):
        """A limit on the size of the primary's files makes a write fail half way, as a full disk does."""
        primary = self._pair.primary
        size = max(log.stat().st_size for log in primary.log_file.parent.rglob("*.incr.aof"))
        resource.prlimit(primary.pid, resource.RLIMIT_CORE, (0, 0))
        resource.prlimit(primary.pid, resource.RLIMIT_FSIZE, (size + self._draw.randint(1, 5000),) * 2)
        primary.process.wait(300)
        time.sleep(_DISK_FULL_SECONDS)
        primary.start()

"""RQ's forking worker, with the job store in charge of recovery."""

import logging
import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from rq import Queue, Worker
from rq.exceptions import DequeueTimeout, StopRequested
from rq.executions import Execution
from rq.job import Job
from rq.serializers import JSONSerializer
from rq.worker import WorkerStatus

from solver.tether import die_with
from worker.errors import StoreOutageError
from worker.store import keys
from worker.store.attempt import Attempt
from worker.store.causes import plain_errors
from worker.task import Host

_PATIENCE = 2
"""How many further ticks, a second apart, a horse gets to leave by itself once it should."""
_RQ_HEARTBEAT = 20.0
"""RQ's heartbeats only keep `rq info` right, so they can be few. Its records last a minute."""

log = logging.getLogger(__name__)


class SolveWorker(Worker):
    """Works until the host is stopping or Redis fails it while idle. `tick` is called about once a second."""

    def __init__(self, host: Host, tick: Callable[[], None]) -> None:
        super().__init__(
            [keys.QUEUE_NAME + "high", keys.QUEUE_NAME + "normal"],
            connection=host.database.redis,
            serializer=JSONSerializer,
            job_monitoring_interval=1,
            worker_ttl=1,
        )
        self._host = host
        self._tick = tick
        self._own_pid = os.getpid()
        self._attempt: Attempt
        self._overdue_ticks = 0
        self._exit_status = 0
        self._next_heartbeat = 0.0

    @property
    def connection_timeout(self) -> int:
        """Zero leaves the connection's own time-out as it is."""
        return 0

    def subscribe(self) -> None:
        """RQ's commands kill jobs, and listening for them would need a thread in a process that forks."""

    def _install_signal_handlers(self) -> None:
        """The process has its own, which outlast this worker."""

    def setup_work_horse_signals(self) -> None:
        """The inherited handler makes the horse hand its job back."""

    def check_for_suspension(self, burst: bool) -> None:
        with suppress(StoreOutageError), plain_errors():
            super().check_for_suspension(burst)

    def heartbeat(self, timeout: int | None = None, pipeline: Any = None) -> None:
        with suppress(StoreOutageError), plain_errors():
            super().heartbeat(timeout, pipeline)

    def run_maintenance_tasks(self) -> None:
        with suppress(StoreOutageError), plain_errors():
            super().run_maintenance_tasks()  # type: ignore[no-untyped-call]

    def dequeue_job_and_maintain_ttl(self, timeout: int | None, max_idle_time: int | None = None) -> tuple[Job, Queue]:
        """Unlike RQ's, it is never interrupted with a ticket in hand, and it does not back off for a minute."""
        with suppress(StoreOutageError), plain_errors():
            self.set_state(WorkerStatus.IDLE)
            while not self._host.stopping:
                self._tick()
                if self._heartbeat_due():
                    self.heartbeat()
                with suppress(DequeueTimeout):
                    if taken := Queue.dequeue_any(self.queues, 1, self.connection, serializer=self.serializer):
                        return taken
        raise StopRequested

    def execute_job(self, job: Job, queue: Queue) -> None:
        self._attempt = Attempt(self._host.database, job.id, self._host.settings.lease_seconds)
        self._overdue_ticks = self._exit_status = 0
        self.executions.clear()  # of one that an outage cut short
        with suppress(StoreOutageError), plain_errors():
            super().execute_job(job, queue)
        crash = None if self._host.stopping else _describe_exit(self._exit_status)
        # If Redis is away, the lease runs out instead.
        with suppress(StoreOutageError):
            if self._attempt.release(crash):
                log.warning("job given back", extra={"job_id": self._attempt.job_id, "cause": crash})

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        die_with(self._own_pid)
        super().main_work_horse(job, queue)

    def prepare_job_execution(self, job: Job, remove_from_intermediate_queue: bool = False) -> None:
        """RQ's records are not worth a horse: the task itself waits out an outage."""
        with suppress(StoreOutageError), plain_errors():
            super().prepare_job_execution(job, remove_from_intermediate_queue)

    def wait_for_horse(self) -> tuple[int | None, int | None, Any]:
        pid, status, usage = super().wait_for_horse()
        self._exit_status = status or self._exit_status
        return pid, status, usage

    def maintain_heartbeats(self, job: Job, execution: Execution) -> None:
        """Called each second while the horse lives. The horse renews its own lease, so a frozen one loses it."""
        if self._host.stopping:
            self._dismiss_horse()
            return
        with suppress(StoreOutageError), plain_errors():
            if self._attempt.standing() == "void":
                self._dismiss_horse()
            self._tick()
            if self._heartbeat_due():
                super().maintain_heartbeats(job, execution)

    def handle_job_success(self, job: Job, queue: Queue, started_job_registry: Any, execution: Execution) -> None:
        """RQ's own would raise if a cancel has removed the ticket. `execute_job` removes it in any case."""
        self._end_execution(job, execution)

    def handle_job_failure(
        self,
        job: Job,
        queue: Queue,
        started_job_registry: Any = None,
        exc_string: str = "",
        execution: Execution | None = None,
    ) -> None:
        """A ticket is never retried or kept: `execute_job` gives the job a new one."""
        self._end_execution(job, execution)

    def signal_horse(self, number: signal.Signals) -> None:
        if self.horse_pid:
            with suppress(ProcessLookupError):
                os.kill(self.horse_pid, number)

    def _end_execution(self, job: Job, execution: Execution | None) -> None:
        with suppress(StoreOutageError), plain_errors(), self.connection.pipeline() as pipeline:
            self.cleanup_execution(job, pipeline, execution)
            pipeline.execute()

    def _dismiss_horse(self) -> None:
        self._overdue_ticks += 1
        self.signal_horse(signal.SIGKILL if self._overdue_ticks > _PATIENCE else signal.SIGTERM)

    def _heartbeat_due(self) -> bool:
        due = time.monotonic() >= self._next_heartbeat
        if due:
            self._next_heartbeat = time.monotonic() + _RQ_HEARTBEAT
        return due


def _describe_exit(status: int) -> str:
    if not os.WIFSIGNALED(status):
        return f"its process exited with code {os.WEXITSTATUS(status)}"
    number = os.WTERMSIG(status)
    hint = ", which is also how a machine that is out of memory ends one" if number == signal.SIGKILL else ""
    return f"its process was ended by signal {number} ({signal.strsignal(number)}){hint}"

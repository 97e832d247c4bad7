"""A primary with its replica, and the two ways in which clients find whichever is the primary."""

from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import redis

from tests.services import Process, Valkey, free_port, until
from worker.supervision.embedded import valkey_binary


class Pair(ExitStack):
    """Two servers. `url` is a link to the primary's socket. As with a name in DNS, moving it ends no connection."""

    def __init__(self, folder, **how):
        super().__init__()
        self._folder, self._how = Path(folder), how

    def __enter__(self):
        self._sockets = Path(self.enter_context(TemporaryDirectory()))
        self.url = f"unix://{self._sockets / 'primary'}"
        self.primary, self.replica = self._server("a"), self._server("b")
        self.follow_primary()
        self.move_address()
        return self

    def _server(self, name):
        options = ["--unixsocket", self._sockets / name, "--repl-diskless-sync-delay", 0]
        options += ["--masterauth", self._how.get("password", "")]
        server = self.enter_context(Valkey(self._folder / name, *options, **self._how))
        server.socket = self._sockets / name
        return server

    def follow_primary(self):
        self.replica.redis.replicaof("127.0.0.1", self.primary.port)
        until(self.in_step)

    def in_step(self):
        with suppress(redis.ConnectionError), self.primary.redis.pipeline(transaction=False) as pipeline:
            return pipeline.publish("test", "").wait(1, 200).execute()[1]

    def fail_over(self):
        """FAILOVER: the primary holds back writes until the replica has all, and then they change roles."""
        self.primary.redis.execute_command("FAILOVER")
        until(self._roles_changed)
        self.primary, self.replica = self.replica, self.primary

    def _roles_changed(self):
        with suppress(redis.ConnectionError):
            state = self.primary.redis.info("replication")
            return (state["role"], state["master_failover_state"]) == ("slave", "no-failover")

    def move_address(self):
        (self._sockets / "next").symlink_to(self.primary.socket)
        (self._sockets / "next").replace(self._sockets / "primary")


class Sentinel(Process):
    """Watches a pair under the name `jobs`, and decides alone."""

    def __init__(self, folder, pair, *, password, own_password):
        self.port, config = free_port(), Path(folder) / "sentinel.conf"
        super().__init__([valkey_binary(), config, "--sentinel"], Path(folder) / "sentinel.log")
        self.redis = redis.Redis("127.0.0.1", self.port, password=own_password)
        config.write_text(
            f'bind 127.0.0.1\nport {self.port}\ndir "{folder}"\nrequirepass {own_password}\n'
            f"sentinel monitor jobs 127.0.0.1 {pair.primary.port} 1\nsentinel auth-pass jobs {password}\n"
            "sentinel failover-timeout jobs 10000\n"
        )

    def start(self):
        super().start()
        self.wait_for(lambda: "+slave" in self.log())

    def lose_patience(self):
        """From now on, a primary that is silent for a moment is replaced."""
        self.redis.execute_command("SENTINEL", "SET", "jobs", "down-after-milliseconds", 1000)

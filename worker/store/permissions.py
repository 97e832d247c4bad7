"""What the store needs of Redis, as tables for `guard.lua`.

Redis does not undo a script that fails half way. So each script first checks all that could be refused later.
"""

from worker.store import keys

IN_SCRIPTS = {
    0: "INFO TIME",
    1: "DEL EXISTS GET HGETALL HKEYS HLEN HVALS INCR LLEN PERSIST PEXPIRETIME SCARD SMEMBERS TYPE UNLINK",
    2: "EXPIRE HDEL HGET LPUSH PEXPIREAT PUBLISH RPUSH SADD SET SREM ZREM ZSCORE",
    3: "HINCRBY HINCRBYFLOAT HSET LRANGE LREM ZADD ZRANGE ZREMRANGEBYSCORE",
}
"""Each command that a script calls, by its least number of arguments. Asking about one with too few crashes Valkey."""

OUTSIDE_SCRIPTS = {0: "EXEC MULTI", 1: "SUBSCRIBE ZCARD", 2: "BLPOP HEXISTS HMGET", 3: "ZRANGEBYSCORE ZREVRANGEBYSCORE"}
"""What else the readers and RQ send. These are checked at the start and by `/readyz`."""

_SHARED_KEYS = {
    **dict.fromkeys([keys.LEASES, keys.EXPIRING, keys.WEBHOOKS, keys.WORKERS], "zset"),
    **dict.fromkeys([keys.QUEUE + "high", keys.QUEUE + "normal"], "list"),
    keys.WAITING: "set",
    keys.SEQUENCE: "string",
    keys.COUNTERS: "hash",
}


def lua(*, everything: bool) -> str:
    commands = [*IN_SCRIPTS.items(), *(OUTSIDE_SCRIPTS.items() if everything else [])]
    names = [key for key in keys.NAMES.values() if ":" in key and key != keys.CHANGES]
    names += ["rq:worker:", "rq:wip:", "rq:execution:"] if everything else []
    tables = {
        "COMMANDS": [_table(_sample(command, count)) for count, row in commands for command in row.split()],
        "KEY_NAMES": [repr(name) for name in names],
        "KEY_TYPES": [_table(list(pair)) for pair in _SHARED_KEYS.items()],
    }
    return "".join(f"local {name} = {{{', '.join(rows)}}}\n" for name, rows in tables.items())


def _sample(command: str, arguments: int) -> list[str]:
    subject = keys.CHANGES if command in ("PUBLISH", "SUBSCRIBE") else keys.JOB
    return [command, subject, "0", "0"][: 1 + arguments]


def _table(words: list[str]) -> str:
    return "{" + ", ".join(map(repr, words)) + "}"

"""Loads format-1.json: every key of a Redis that held a completed, a running and a queued synthetic job."""

import gzip
import json
from pathlib import Path


def load_format_1(redis):
    write = {
        "hash": lambda key, value: redis.hset(key, mapping=value),
        "list": lambda key, value: redis.rpush(key, *value),
        "set": lambda key, value: redis.sadd(key, *value),
        "zset": redis.zadd,
        "string": redis.set,
        "gzip": lambda key, value: redis.set(key, gzip.compress(value.encode())),
    }
    for key, entry in json.loads(Path(__file__).with_name("format-1.json").read_text()).items():
        [(kind, value)] = entry.items()
        write[kind](key, value)

"""Examines an installation from where it runs, with the settings that it has there. It changes nothing stored."""

import difflib
import importlib
import os
import re
import shutil
import socket
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

import platformdirs
from pydantic import ValidationError

from app.settings import Settings
from solver.errors import SolveError
from solver.problem.jit import ContentLocator
from worker.errors import StoreOutageError
from worker.store.inspection import appendfsync, risks, usable_server
from worker.store.jobs import JobStore
from worker.store.records import Stats
from worker.supervision.embedded import embedded_url

_KERNEL_MODULES = ("solver.anneal.kernels.loop", "solver.paper.chain")
"""One of each package that is cached by itself."""
_OTHER_VARIABLES = {"cache_dir", "publish", "api_key", "url"}
"""Read by the solver, Compose and the client."""
_NEARLY_FULL = 0.9
_HOST_AND_PORT = re.compile(r"(\[[0-9a-f:.]+\]|[\w.-]+)(:\d{1,5})?", re.IGNORECASE)


@dataclass(frozen=True)
class Finding:
    subject: str
    level: Literal["ok", "warning", "problem"]
    text: str
    remedy: str = ""


def examine(**flags: Any) -> Iterator[Finding]:
    """A bad setting is one more finding, and the rest is examined without it."""
    settings, refused = _usable_settings({name: value for name, value in flags.items() if value is not None})
    yield from refused.values()
    yield from _misspelt_variables()
    stats = None
    if not refused.keys() & {"redis_url", "data_dir"}:
        stats = yield from _store(settings)
    if stats:
        yield _workers(stats)
    yield _kernels()
    yield _map(settings)
    if not refused.keys() & {"webhook_secret", "webhook_hosts"}:
        yield from _webhooks(settings, stats)


def _usable_settings(given: dict[str, Any]) -> tuple[Settings, dict[str, Finding]]:
    refused: dict[str, Finding] = {}
    while True:
        try:
            return Settings(**given), refused
        except ValidationError as error:
            for fault in error.errors():
                text = fault["msg"].removeprefix("Value error, ")
                names = [str(fault["loc"][0])] if fault["loc"] else _named_in(text)
                if not names or names[0] in refused:
                    raise
                remedy = f"{text[0].upper()}{text[1:]}."
                subject = "webhooks" if names[0].startswith("webhook") else "settings"
                refused[names[0]] = Finding(subject, "problem", f"WASTEBANK_{names[0].upper()} cannot be used.", remedy)
                given |= {name: Settings.model_fields[name].get_default(call_default_factory=True) for name in names}


def _named_in(message: str) -> list[str]:
    """The settings that a rule over several of them is about."""
    return [name for name in map(str.lower, re.findall(r"WASTEBANK_(\w+)", message)) if name in Settings.model_fields]


def _misspelt_variables() -> Iterator[Finding]:
    known = sorted({*Settings.model_fields, *_OTHER_VARIABLES})
    for variable in sorted(os.environ):
        name = variable.removeprefix("WASTEBANK_").lower()
        if variable.startswith("WASTEBANK_") and name not in known:
            near = difflib.get_close_matches(name, known, 1)
            remedy = f"Did you mean WASTEBANK_{near[0].upper()}?" if near else "Remove it."
            yield Finding("settings", "warning", f"{variable} is no setting, and does nothing.", remedy)


def _store(settings: Settings) -> Generator[Finding, None, Stats | None]:
    url = settings.redis_url or embedded_url(settings)
    if url is None:
        remedy = "Start wastebank serve, or give the --data-dir or the --redis-url that it has."
        yield Finding("store", "problem", f"No service is running on {settings.data_dir}.", remedy)
        return None
    with closing(JobStore(settings.model_copy(update={"redis_url": url}))) as store:
        try:
            info = usable_server(store.database)
            kind = "Valkey" if "valkey_version" in info else "Redis"
            version = info.get("valkey_version", info["redis_version"])
            yield Finding("store", "ok", f"{kind} {version} answers, and grants all that is needed.")
            yield from _room(settings, info)
            yield from _durability(store, info)
            return store.stats()
        except StoreOutageError as error:
            yield Finding("store", "problem", error.diagnosis, error.remedy)
            return None


def _room(settings: Settings, info: dict[str, Any]) -> Iterator[Finding]:
    used, most = info["used_memory"], info.get("maxmemory")
    if most and used > _NEARLY_FULL * most:
        limit = "maxmemory" if settings.redis_url else "WASTEBANK_MAX_STORE_MEMORY_MB"
        text = f"It uses {used / most:.0%} of its memory, and takes no new job beyond 100%."
        remedy = f"Raise {limit}, or delete jobs and lower WASTEBANK_RETENTION_DAYS."
        yield Finding("store", "problem" if used > most else "warning", text, remedy)
    if "err" in (info.get("aof_last_write_status"), info.get("rdb_last_bgsave_status")):
        yield Finding("store", "problem", "Its last write to disk failed.", "Make room on its disk, and read its log.")
    if settings.redis_url is None:
        free = shutil.disk_usage(settings.data_dir.expanduser()).free >> 20
        if free < settings.min_free_disk_mb:
            text = f"Its disk has {free:,} MB free, less than WASTEBANK_MIN_FREE_DISK_MB, so it takes no new job."
            yield Finding("store", "problem", text, f"Make room in {settings.data_dir}.")


def _durability(store: JobStore, info: dict[str, Any]) -> Iterator[Finding]:
    found = list(risks(store.database, info))
    for risk in found:
        yield Finding("durability", "problem" if risk.grave else "warning", risk.problem, risk.remedy)
    if not found and appendfsync(store.database):
        yield Finding("durability", "ok", "Each job is on disk before it is accepted, and none is evicted.")
    elif not found:
        text = "Redis keeps an append-only file, but does not tell this user how often it syncs it."
        yield Finding("durability", "warning", text, "See that appendfsync is always.")
    replicas, wanted = info.get("connected_slaves", 0), store.settings.min_replicas
    if replicas < wanted:
        text = f"No job is accepted: WASTEBANK_MIN_REPLICAS is {wanted}, and Redis has {replicas}."
        yield Finding("durability", "problem", text, "Bring a replica back, or lower the setting.")
    elif replicas and not wanted:
        text = "A failover can lose the jobs that the replica has not yet received."
        yield Finding("durability", "warning", text, "Set WASTEBANK_MIN_REPLICAS=1.")


def _workers(stats: Stats) -> Finding:
    queued = sum(stats.queued.values())
    if stats.workers:
        return Finding(
            "workers", "ok", f"Workers ready: {stats.workers}. Jobs running: {stats.running}, queued: {queued}."
        )
    remedy = "Start wastebank worker on this store. One that has just started may still be compiling: see its log."
    return Finding("workers", "problem", f"No worker is ready. Jobs queued: {queued}.", remedy)


def _kernels() -> Finding:
    cache = Path(os.environ.get("WASTEBANK_CACHE_DIR") or platformdirs.user_cache_dir("wastebank"))
    sources = [importlib.import_module(name).__file__ for name in _KERNEL_MODULES]
    folders = [Path(ContentLocator(_kernels, source).get_cache_path()) for source in sources]
    if any(folder.parent != cache for folder in folders):
        text = f"{cache} cannot be written, so every start of a worker compiles the kernels again."
        return Finding("kernels", "problem", text, "Set WASTEBANK_CACHE_DIR to a folder that this user can write.")
    if all(any(folder.glob("*.nbc")) for folder in folders):
        return Finding("kernels", "ok", f"They are compiled, in {cache}.")
    remedy = "Start a worker, which compiles them once. Keep that folder between starts."
    return Finding("kernels", "warning", f"This version's are not yet compiled in {cache}.", remedy)


def _map(settings: Settings) -> Finding:
    if settings.roads is None:
        return Finding("map", "ok", "None is set, so `metric: road` is refused.")
    try:
        return Finding("map", "ok", settings.roads.state())
    except SolveError as error:
        return Finding("map", "problem", str(error), "Put that right, or unset WASTEBANK_MAP and WASTEBANK_OSRM_URL.")


def _webhooks(settings: Settings, stats: Stats | None) -> Iterator[Finding]:
    faults = [finding for host in settings.webhook_hosts if (finding := _webhook_host(host))]
    yield from faults
    if not settings.webhook_hosts:
        yield Finding("webhooks", "ok", "They are off: WASTEBANK_WEBHOOK_HOSTS allows no host.")
    elif not faults:
        yield Finding("webhooks", "ok", f"They are signed, and may go to {', '.join(settings.webhook_hosts)}.")
    if stats and (stats.webhooks_pending or stats.counters["webhooks_failed"]):
        text = f"Not yet delivered: {stats.webhooks_pending}. Given up so far: {stats.counters['webhooks_failed']:.0f}."
        yield Finding("webhooks", "warning", text, "The log of wastebank serve has each receiver's answer.")


def _webhook_host(entry: str) -> Finding | None:
    if not _HOST_AND_PORT.fullmatch(entry):
        remedy = "Write HOST or HOST:PORT in WASTEBANK_WEBHOOK_HOSTS, with no scheme, path or wildcard."
        return Finding("webhooks", "problem", f"No URL can match {entry}.", remedy)
    try:
        socket.getaddrinfo(urlsplit(f"//{entry}").hostname, None)
    except (OSError, ValueError):
        return Finding("webhooks", "warning", f"The name of {entry} is not found.", "Check its spelling, and the DNS.")
    return None

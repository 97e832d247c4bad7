"""The Redis keys. No other module spells one: the Lua scripts get these same names from `LUA`.

A key that ends in a colon is a prefix.
"""

from rq import Queue
from rq.job import Job

JOB = "wastebank:job:"
"""A small hash for each job: all that a status shows."""
INSTANCE = "wastebank:instance:"
SOLUTION = "wastebank:solution:"
HISTORY = "wastebank:history:"
ROADS = "wastebank:roads:"
"""Road tables that version 0.1 kept for an unfinished job. They are only deleted now."""
GROUP = "wastebank:group:"
FAMILY = "wastebank:family:"
"""By the id of a day's first job: the ids of its revisions, sorted by `SEQUENCE`."""
REPORTS = "wastebank:reports:"
"""By family: a hash of what drivers have reported, by visit."""
LINKS = "wastebank:links:"
"""By family: a hash of the tokens of its driver links, by crew."""
LINK = "wastebank:link:"
"""By token: a hash of what the link opens."""
IDEMPOTENCY = "wastebank:idempotency:"
"""By a hash of owner and key: the job's id."""
JOBS_OF = "wastebank:jobs-of:"
"""By owner: job ids, sorted by `SEQUENCE`."""
GROUPS_OF = "wastebank:groups-of:"
WAITING_OF = "wastebank:waiting-of:"
"""By owner: the set of queued jobs."""
WAITING = "wastebank:waiting"
SEQUENCE = "wastebank:sequence"
LEASES = "wastebank:leases"
"""The jobs that a worker has taken, sorted by when it must have shown a sign of life."""
EXPIRING = "wastebank:expiring"
"""Entries of the owners' lists, sorted by when their record expires."""
WEBHOOKS = "wastebank:webhooks"
"""Jobs whose webhook is owed, sorted by when it is due."""
WORKERS = "wastebank:workers"
COUNTERS = "wastebank:counters"
DISK_LOW = "wastebank:disk-low"
CHANGES = "wastebank:changes"
"""The channel on which a changed job's id is published."""

QUEUE_NAME = "wastebank-"
"""By priority: the name of RQ's queue."""
QUEUE = Queue.redis_queue_namespace_prefix + QUEUE_NAME
TICKET = Job.redis_job_namespace_prefix
"""RQ's record of one attempt at a job."""

NAMES: dict[str, str] = {name: key for name, key in list(globals().items()) if name.isupper()}
LUA = "".join(f"local {name} = '{key}'\n" for name, key in NAMES.items())

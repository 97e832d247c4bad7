from contextlib import closing

import pytest

from worker.settings import WorkerSettings
from worker.store.jobs import JobStore


@pytest.fixture
def store_with(valkey):
    return lambda **settings: JobStore(WorkerSettings(redis_url=valkey.url, **settings))


@pytest.fixture
def store(store_with):
    with closing(store_with()) as store:
        yield store

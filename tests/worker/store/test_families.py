"""Jobs that were stored in format 1, before there were families, links and reports."""

import pytest

from solver.replan.reports import Outcome
from tests.worker.stored_sample import load_format_1
from worker.errors import JobNotFoundError
from worker.store import keys
from worker.store.drivers import DriverStore
from worker.store.families import FamilyStore, in_force


@pytest.fixture
def jobs(store):
    """By status."""
    load_format_1(store.database.redis)
    return {job.status: job for job in store.page("ana")[0]}


def test_an_old_job_takes_links_and_reports_which_go_with_it(store, jobs):
    job, drivers = jobs["completed"], DriverStore(store)
    drivers.issue("ana", job.id, ["crew"], 3600)
    token = drivers.links(job.id)["crew"].token
    report = drivers.report(job.id, Outcome(resident="R1", status="collected", amount=2), job.id, 0, 3, 480)
    assert (drivers.open(token)[0].family, drivers.reports(job.id)) == (job.id, [report])
    assert store.get("ana", job.id) == job

    store.delete("ana", job.id)
    assert drivers.reports(job.id) == []
    with pytest.raises(JobNotFoundError):
        drivers.open(token)


def test_an_old_replan_is_listed_after_its_parent(store, jobs):
    parent, child = jobs["completed"], jobs["queued"]
    store.database.redis.hset(keys.JOB + child.id, "parent", parent.id)
    lineage = FamilyStore(store).lineage("ana", child.id)
    assert ([job.id for job in lineage], in_force(lineage)) == ([parent.id, child.id], parent)

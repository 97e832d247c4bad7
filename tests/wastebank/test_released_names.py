"""Programs written against version 0.1 import these."""

import importlib
import inspect
import pkgutil

import pytest

NAMES = {
    "app.client": "Client ServiceError",
    "app.schemas": "Accepted Best Health History InputFault Job JobPage Point Priority Problem Progress Readiness"
    " Status Study StudyPage StudySummary Validation",
    "solver.errors": "Fault InputError SolveError",
    "solver.formats": "read_instance",
    "solver.model": "NO_WAY AlgorithmName Bank DriverBreak Instance Location Metric Options PaperOptions Resident"
    " SelfDeliveryTerms Service Table Travel Vehicle",
    "solver.roads": "Roads",
    "solver.solution": "Assignment BankLoad Change ChangeKind Cost Reason Route SelfDelivery Solution Stop StopReason"
    " StopType Unserved",
    "solver.solve": "solve warm_up",
    "worker.task": "solve_job",  # by which the tickets of queued jobs name their task
}
CALLS = {
    "app.client:Client": ("url", "api_key patience"),
    "app.client:Client.submit": ("self instance", "priority webhook idempotency_key"),
    "app.client:Client.wait": ("self job_id", "timeout"),
    "solver.formats:read_instance": ("data name", ""),
    "solver.roads:Roads": ("url", ""),
    "solver.solve:solve": ("instance", "on_best should_stop start elapsed roads"),
    "solver.solve:warm_up": ("algorithm", ""),
}
METHODS = (
    "example submit validate replan job jobs wait watch solution history export cancel delete ready"
    " submit_study study cancel_study delete_study"
)


@pytest.mark.parametrize("module", NAMES)
def test_each_name_is_where_it_was(module):
    assert [name for name in NAMES[module].split() if not hasattr(importlib.import_module(module), name)] == []


@pytest.mark.parametrize("name", CALLS)
def test_each_call_takes_the_arguments_that_it_took(name):
    positional, named = CALLS[name]
    keywords = dict.fromkeys(named.split())
    assert inspect.signature(pkgutil.resolve_name(name)).bind(*positional.split(), **keywords)


def test_the_client_keeps_its_methods():
    assert set(METHODS.split()) <= set(dir(pkgutil.resolve_name("app.client:Client")))

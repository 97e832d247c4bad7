"""Runs every check on an instance."""

from solver import roads
from solver.errors import Fault, InputError
from solver.exact import scope as exact
from solver.model import Instance
from solver.model.faults import parse
from solver.paper import scope as paper
from solver.replan import revision_of
from solver.validation.consistency import inconsistencies
from solver.validation.measures import measure_faults

_SCOPES = {scope.algorithm: scope for scope in (paper.SCOPE, exact.SCOPE)}
"""`anneal` takes everything."""


def parse_instance(data: object) -> Instance:
    """Raises `InputError` with every fault of the fields; else with all that the algorithm refuses; else with what
    an earlier plan demands and cannot have. On roads that last is only known once `solve` has the tables.
    """
    faults = list(inconsistencies(data)) if isinstance(data, dict) else []
    try:
        instance = parse(Instance, data)
    except InputError as error:
        explained = {fault.path for fault in faults}
        raise InputError([fault for fault in error.faults if fault.path not in explained] + faults) from None
    if faults := faults or list(measure_faults(instance)) or _refusals(instance):
        raise InputError(faults)
    if instance.metric != "road":
        revision_of(instance)
    return instance


def _refusals(instance: Instance) -> list[Fault]:
    scope = _SCOPES.get(instance.options.algorithm)
    return roads.refusals(instance) + (scope.refusals(instance) if scope else [])

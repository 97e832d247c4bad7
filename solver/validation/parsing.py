"""Runs every check on an instance."""

from solver import roads
from solver.errors import Fault, InputError
from solver.model import Instance
from solver.replan import revision_of
from solver.validation.consistency import inconsistencies
from solver.validation.wording import parse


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
    if faults := faults or _refusals(instance):
        raise InputError(faults)
    if instance.metric != "road":
        revision_of(instance)
    return instance


def _refusals(instance: Instance) -> list[Fault]:
    """The algorithms' scopes build on this package, so they are imported late."""
    faults = roads.refusals(instance)
    if instance.options.algorithm == "paper":
        from solver.paper.scope import refusals as paper_refusals

        faults += paper_refusals(instance)
    elif instance.options.algorithm == "exact":
        from solver.exact.scope import refusals as exact_refusals

        faults += exact_refusals(instance)
    return faults

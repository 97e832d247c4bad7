"""From loaded JSON to a checked instance, or to one error that lists every fault."""

from solver.model.faults import parse
from solver.validation.advice import warnings_for
from solver.validation.parsing import parse_instance

__all__ = ["parse", "parse_instance", "warnings_for"]

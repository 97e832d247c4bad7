"""From loaded JSON to a checked instance, or to one error that lists every fault."""

from solver.validation.advice import warnings_for
from solver.validation.features import beyond_paper
from solver.validation.parsing import parse_instance
from solver.validation.wording import parse

__all__ = ["beyond_paper", "parse", "parse_instance", "warnings_for"]

"""Times, costs and checks plans. It shares no code with the algorithms, so that it cannot share their mistakes."""

from solver.evaluator.assembly import BrokenPlanError, Evaluator
from solver.evaluator.records import Revision, Violation

__all__ = ["BrokenPlanError", "Evaluator", "Revision", "Violation"]

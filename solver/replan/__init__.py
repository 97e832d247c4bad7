"""Re-planning: what an instance's `replan` binds the search and the evaluator to."""

from solver.replan.revision import revision_of

__all__ = ["revision_of"]

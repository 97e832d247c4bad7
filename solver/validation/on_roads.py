"""Checking a user's own plan where the instance may need roads."""

from solver.model import Instance
from solver.model.user_plan import StatedSolution
from solver.roads import Roads, survey
from solver.solution import Solution
from solver.validation.evaluation import Review, review


def review_on_roads(instance: Instance, stated: StatedSolution, roads: Roads | None) -> Review:
    """As `review`. With `metric: road` it fetches the tables, and gives each route its geometry."""
    surveyed = survey(instance, roads)
    verdict = review(surveyed.instance, stated)

    def again(exact: Instance) -> Solution:
        nonlocal verdict
        verdict = review(exact, stated)
        return verdict.solution

    solution = surveyed.with_geometry(verdict.solution, again)
    return verdict.model_copy(update={"solution": solution})

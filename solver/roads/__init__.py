"""`metric: road`: distances, durations and geometry from a map file, or from the operator's OSRM server."""

from solver.roads.osrm import Stopped, check_url
from solver.roads.scope import refusals, shortcomings
from solver.roads.source import Roads
from solver.roads.surveying import Survey, survey

__all__ = ["Roads", "Stopped", "Survey", "check_url", "refusals", "shortcomings", "survey"]

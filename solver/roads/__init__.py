"""`metric: road`: distances, durations and geometry from the operator's OSRM server."""

from solver.roads.osrm import BlockStore, Roads, Stopped, check_url
from solver.roads.scope import refusals
from solver.roads.surveying import Survey, survey

__all__ = ["BlockStore", "Roads", "Stopped", "Survey", "check_url", "refusals", "survey"]

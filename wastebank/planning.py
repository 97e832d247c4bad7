"""Reading, solving and evaluating in the caller's own process."""

import functools
import json
import logging
import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypedDict, Unpack

from pydantic import BaseModel

import solver.solve
from solver.formats import Source, read_path
from solver.model import AlgorithmName, Instance
from solver.roads import Roads
from solver.solution import Solution
from solver.validation import parse_instance
from solver.validation.evaluation import Review, read_request
from solver.validation.on_roads import review_on_roads

_warm_up = functools.cache(solver.solve.warm_up)


class _Options(TypedDict, total=False):
    time_limit: float
    max_iterations: int
    seed: int
    threads: int
    algorithm: AlgorithmName


def read(
    path: Source | None = None,
    *,
    residents: Source | None = None,
    banks: Source | None = None,
    vehicles: Source | None = None,
    dumps: Source | None = None,
    mapping: Mapping[str, object] | None = None,
) -> Instance:
    """The instance in any file that `wastebank solve` reads, with any lists that come as tables of their own.

    Raises `InputError` with every fault. What looks misread is a `UserWarning`, and what was assumed is logged.
    """
    imported = read_path(path, residents=residents, banks=banks, vehicles=vehicles, dumps=dumps, mapping=mapping)
    for note in imported.notes:
        logging.getLogger("wastebank").info(note)
    for warning in imported.warnings:
        warnings.warn(warning, stacklevel=2)
    return imported.instance


def solve(
    instance: Instance | Mapping[str, Any],
    *,
    on_best: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    roads: Roads | None = None,
    **options: Unpack[_Options],
) -> Solution:
    """The best plan found within the limits. Raises `InputError` with every fault of the instance.

    `options` replace the instance's own. `on_best` gets ever better solutions, and the search ends once `should_stop`
    returns true. The first call on a machine compiles the search, which takes about a minute outside the time limit.
    """
    document = _document(instance)
    if options and isinstance(document, dict) and isinstance(own := document.get("options") or {}, dict):
        document["options"] = own | options
    checked = parse_instance(document)
    _warm_up(checked.options.algorithm)
    return solver.solve.solve(checked, on_best=on_best, should_stop=should_stop, roads=roads)


def evaluate(
    instance: Instance | Mapping[str, Any], solution: Solution | Mapping[str, Any], *, roads: Roads | None = None
) -> Review:
    """Times and costs a plan: `valid`, the `violations`, and the plan worked out as `solution`.

    A plan need give only its decisions: each route's bank, vehicle and stops, and the drop-offs.
    """
    checked, stated = read_request({"instance": _document(instance), "solution": _document(solution)})
    return review_on_roads(checked, stated, roads)


def _document(given: object) -> object:
    """A model is checked again too: one that was built or copied by hand has not been checked as a whole."""
    if isinstance(given, BaseModel):
        return json.loads(given.model_dump_json(exclude_unset=True))
    return dict(given) if isinstance(given, Mapping) else given

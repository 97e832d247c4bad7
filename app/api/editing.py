"""From a stored plan and a dispatcher's edits to a draft, a revision or a re-plan. It may run in a helper process."""

import threading
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from app.api.limits import load_within, parse_within
from app.api.plans import StoredPlan, surveyed
from app.settings import Settings
from solver.errors import Fault, InputError
from solver.model.gc_pause import gc_paused
from solver.replan.amend import Amendment, amend
from solver.replan.moves import Editor, Edits, draft_of, going_on_from, kept_as_edited, unbound
from solver.replan.reports import Report, take_as_happened
from solver.roads import Survey
from solver.solution import Solution
from solver.validation import parse, warnings_for
from worker.store.attempt import PackedSolution
from worker.store.families import new_revision
from worker.store.records import NewJob

_DESKS_KEPT = 2
_Json = dict[str, Any]


@dataclass(frozen=True)
class Request:
    plan: StoredPlan
    reports: Sequence[Report]
    body: bytes
    settings: Settings

    def edits(self) -> tuple[Edits, _Json]:
        """Checked, and the part of them that is an `Amendment`, as it was written."""
        data = load_within(self.body, self.settings)
        edits = parse(Edits, data)
        assert isinstance(data, dict)
        return edits, {name: value for name, value in data.items() if name in Amendment.model_fields}


@dataclass(frozen=True)
class _Desk:
    """A plan laid out for moves. That takes far longer than a move, so the last few are kept."""

    earlier: Solution
    roads: Survey
    editor: Editor


_desks: dict[Hashable, _Desk] = {}
_at_a_desk = threading.Lock()


@gc_paused()
def draft(request: Request) -> bytes:
    """A `Draft`, as JSON."""
    edits, changes = request.edits()
    with _at_a_desk:
        desk = _desk(request, edits, changes)
        found = draft_of(desk.earlier, *desk.editor.judge(edits.moves))
    found.solution = desk.roads.with_geometry(found.solution)
    return found.model_dump_json().encode()


def revision(request: Request) -> tuple[NewJob, PackedSolution, list[str]]:
    """The edited plan just as it is. Raises `InputError` if it breaks a rule."""
    edits, changes = request.edits()
    earlier, amended, warnings = _amended(request, edits, changes)
    with _at_a_desk:
        desk = _desk(request, edits, changes)
        edited, violations = desk.editor.judge(edits.moves)
    if violations:
        raise InputError(Fault(each.path, each.rule, each.message) for each in violations)
    revised = parse_within(amended | {"replan": kept_as_edited(amended["replan"], edits.moves)}, request.settings)
    edited.warnings = warnings + warnings_for(revised) + edited.warnings
    packed = PackedSolution.of(desk.roads.with_geometry(desk.editor.with_changes(edited)))
    return new_revision(revised, request.plan.job, earlier), packed, edited.warnings


def replan(request: Request) -> tuple[NewJob, list[str]]:
    edits, changes = request.edits()
    earlier, amended, warnings = _amended(request, edits, changes)
    if edits.moves:
        with _at_a_desk:
            edited, _ = _desk(request, edits, changes).editor.judge(edits.moves)
        amended["replan"] = going_on_from(amended["replan"], edited, edits.moves)
    revised = parse_within(amended, request.settings)
    return new_revision(revised, request.plan.job, earlier), warnings + warnings_for(revised)


def _amended(request: Request, edits: Edits, changes: _Json) -> tuple[Solution, _Json, list[str]]:
    instance, solution = request.plan.read()
    amended = amend(instance, solution, changes)
    return solution, amended, take_as_happened(amended, instance, request.reports if edits.reports else ())


def _desk(request: Request, edits: Edits, changes: _Json) -> _Desk:
    terms = edits.model_dump_json(exclude={"moves", "locked", "options"}, exclude_unset=True)
    key = request.plan.job.id, request.plan.solution.version, terms, tuple(report.at for report in request.reports)
    if (desk := _desks.pop(key, None)) is None:
        earlier, amended, _ = _amended(request, edits, changes)
        instance = parse_within(amended | {"replan": unbound(amended["replan"])}, request.settings)
        roads = surveyed(instance, request.settings)
        desk = _Desk(earlier, roads, Editor(roads.instance))
    _desks[key] = desk
    while len(_desks) > _DESKS_KEPT:
        del _desks[next(iter(_desks))]
    return desk

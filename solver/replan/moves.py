"""Stops that a dispatcher moves by hand, and what the evaluator says of the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from solver.errors import Fault, InputError
from solver.evaluator import Evaluator, Violation
from solver.evaluator.changes import changes
from solver.evaluator.replay import replay
from solver.evaluator.timing import tidy, timetable
from solver.model import NO_WAY, Instance
from solver.model.faults import parse, shown
from solver.model.fields import WHOLE, Id, Model, refusal
from solver.model.user_plan import StatedSolution
from solver.problem.plan import Plan, Tour
from solver.replan.amend import Amendment
from solver.replan.revision import revision_of
from solver.solution import Route, Solution

_STOPS_TRIED = 600
"""In search of a position that breaks no rule, a route is timed so often that about this many stops are."""
_Json = dict[str, Any]


class Move(Model):
    """Puts residents on a route, together and in the order given. By default they go where they add least distance."""

    residents: Annotated[list[Id], Field(min_length=1, max_length=5000)]
    route: Annotated[int, Field(strict=True, ge=0), WHOLE] | None
    """A position in the job's `routes`. `null` leaves them unserved."""
    before: Id | None = None
    """A resident on that route."""
    after: Id | None = None

    @model_validator(mode="after")
    def _one_position(self) -> Self:
        if self.before and self.after:
            raise refusal("invalid_move", "give before or after, not both")
        return self


class Edits(Amendment):
    """What has changed since a job was planned, and the stops that are moved by hand."""

    moves: Annotated[list[Move], Field(max_length=500)] = Field(default_factory=list)
    """Made in order, after the other changes. A re-plan keeps these residents where they are put."""
    reports: Annotated[bool, Field(strict=True)] = True
    """Whether drivers' reports are taken as having happened."""


class Draft(BaseModel):
    """A plan with edits, timed and costed. Each route's `earlier_route` is its position in the job's solution."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    valid: bool
    violations: list[Violation]
    """Their paths count all the routes, in the order of `order`."""
    order: list[int]
    """The `earlier_route` of each route that still goes out."""
    lost_drop_offs: list[int]
    """The positions of those of the job's `self_deliveries` that are gone or changed."""
    solution: Solution
    """Its `routes` and `self_deliveries` are only those that differ from the job's."""


class Editor:
    """Makes moves in the plan that an instance revises. It remembers them, so that one move more costs little."""

    def __init__(self, instance: Instance) -> None:
        revision = revision_of(instance)
        assert revision is not None, "only an earlier plan can be edited"
        self._revision, self._evaluator = revision, Evaluator(instance, revision, list_changes=False)
        self._context = self._evaluator.context
        earlier = enumerate(revision.commitments.tours)
        tours = tuple(Tour(tour.bank, tour.vehicle, tour.rest, k, tour.day) for k, tour in earlier)
        self._unmoved = replace(revision.fallback, tours=tours)
        self._history: list[tuple[Move, Plan]] = []

    def judge(self, moves: Sequence[Move]) -> tuple[Solution, list[Violation]]:
        """Raises `InputError` for a move that names what is not there, or a stop that is made."""
        plan, history = self._unmoved, []
        known = self._history
        for i, move in enumerate(moves):
            if i >= len(known) or known[i][0] != move:
                known = []
            plan = known[i][1] if known else self._after(plan, move, f"moves[{i}]")
            history.append((move, plan))
        self._history = history
        return self._evaluator.judge(plan)

    def with_changes(self, edited: Solution) -> Solution:
        return edited.model_copy(update={"changes": changes(self._revision.before, edited)})

    def _after(self, plan: Plan, move: Move, path: str) -> Plan:
        target = None if move.route is None else self._revision.tour_of_route.get(move.route)
        if move.route is not None and target is None:
            raise InputError([Fault(f"{path}.route", "unknown_id", f"no vehicle drives route {move.route}")])
        moved = tuple(dict.fromkeys(self._indexes(move.residents, f"{path}.residents")))
        plan = self._without(plan, set(moved), None if target is None else plan.tours[target].day, path)
        if target is None:
            return plan
        tour = self._with(plan.tours[target], moved, move, path)
        return replace(plan, tours=(*plan.tours[:target], tour, *plan.tours[target + 1 :]))

    def _indexes(self, keys: Sequence[str], path: str) -> Iterator[int]:
        for key in keys:
            if key not in self._context.resident_index:
                raise InputError([Fault(path, "unknown_id", f"there is no resident {shown(key)}")])
            yield self._context.resident_index[key]

    def _without(self, plan: Plan, moved: set[int], day: int | None, path: str) -> Plan:
        """Takes away their visits on that day, or on every day."""
        for earlier in self._revision.commitments.tours:
            if day in (None, earlier.day) and (made := moved.intersection(earlier.made)):
                message = (
                    f"the stop at {self._context.residents[min(made)].id} is made or being driven to, and cannot move"
                )
                raise InputError([Fault(f"{path}.residents", "already_made", message)])
        tours = tuple(
            replace(tour, stops=tuple(stop for stop in tour.stops if stop not in moved))
            if day in (None, tour.day) and not moved.isdisjoint(tour.stops)
            else tour
            for tour in plan.tours
        )
        first, *later = (
            {resident: bank for resident, bank in sent.items() if resident not in moved} if day in (None, i) else sent
            for i, sent in enumerate(plan.daily_drop_offs)
        )
        return Plan(tours, first, tuple(later))

    def _with(self, tour: Tour, moved: tuple[int, ...], move: Move, path: str) -> Tour:
        def at(position: int) -> Tour:
            return replace(tour, stops=tour.stops[:position] + moved + tour.stops[position:])

        if neighbour := move.before or move.after:
            path += ".before" if move.before else ".after"
            [stop] = self._indexes([neighbour], path)
            if stop not in tour.stops:
                message = f"{neighbour} is not among the stops that route {move.route} has still to make"
                raise InputError([Fault(path, "not_in_plan", message)])
            return at(tour.stops.index(stop) + (move.before is None))
        shortest = self._positions(tour, moved)
        tries = _STOPS_TRIED // (len(tour.stops) + len(moved))
        tried = shortest[:tries] if tries > 1 else []
        return next((at(position) for position in tried if self._is_valid(at(position))), at(shortest[0]))

    def _positions(self, tour: Tour, moved: tuple[int, ...]) -> list[int]:
        """By the distance that they add."""
        context, vehicle = self._context, self._context.vehicles[tour.vehicle]
        stops = moved[0], moved[-1], *tour.stops
        first, last, *places = (context.terms(stop, tour.bank, vehicle, tour.bank)[0] for stop in stops)
        places = [self._place(tour), *places, tour.bank]

        def detour(i: int) -> float:
            legs = (places[i], first), (last, places[i + 1]), (places[i], places[i + 1])
            there, back, direct = (min(context.drive(vehicle, *leg)[0], NO_WAY) for leg in legs)
            return there + back - direct

        ends_with_unload = bool(tour.stops) and tour.stops[-1] < 0
        return sorted(range(len(tour.stops) + (not ends_with_unload)), key=detour)

    def _place(self, tour: Tour) -> int:
        """Where the vehicle is next free."""
        underway = self._revision.commitments.tours[tour.continues or 0].underway
        return underway.place if underway else tour.bank

    def _is_valid(self, tour: Tour) -> bool:
        stops = tidy(tour.stops, loaded=self._context.is_resident(self._place(tour)))
        return not replay(self._context, timetable(self._context, replace(tour, stops=stops))).violations


def draft_of(earlier: Solution, edited: Solution, violations: list[Violation]) -> Draft:
    order = [route.earlier_route or 0 for route in edited.routes]
    changed = [route for i, route in zip(order, edited.routes, strict=True) if _differ(route, earlier.routes[i])]
    old, new = ({(d.resident, d.day, d.bank, d.compensation): d for d in s.self_deliveries} for s in (earlier, edited))
    lost = [i for i, key in enumerate(old) if key not in new]
    gained = [drop_off for key, drop_off in new.items() if key not in old]
    solution = edited.model_copy(update={"routes": changed, "self_deliveries": gained})
    return Draft(valid=not violations, violations=violations, order=order, lost_drop_offs=lost, solution=solution)


def unbound(replan: _Json) -> _Json:
    """The terms of a re-plan without those that bind only the search: a dispatcher may overrule them."""
    return replan | {"locked": [], "keep_drop_offs": False}


def kept_as_edited(replan: _Json, moves: Sequence[Move]) -> _Json:
    """The terms that an edited plan obeys, as a revision of the earlier one."""
    moved = {key for move in moves for key in move.residents}
    told = [each["resident"] for each in replan["solution"]["self_deliveries"] if each["resident"] in moved]
    return replan | {
        "locked": [key for key in replan.get("locked", ()) if key not in moved],
        "released": list(dict.fromkeys([*replan.get("released", ()), *told])),
    }


def going_on_from(replan: _Json, edited: Solution, moves: Sequence[Move]) -> _Json:
    """The terms of a search that starts from the edited plan, whose routes keep their numbers."""
    stated = parse(StatedSolution, edited.model_dump()).model_dump(exclude_none=True)
    by_number = {route.pop("earlier_route"): route for route in stated["routes"]}
    stated["routes"] = [
        by_number.get(i, route | {"stops": []}) | ({"made": route["made"]} if "made" in route else {})
        for i, route in enumerate(replan["solution"]["routes"])
    ]
    left_out = {each.resident for each in (*edited.unserved, *(edited.skipped or ()))}
    locked = dict.fromkeys([*replan.get("locked", ()), *(key for move in moves for key in move.residents)])
    return replan | {"solution": stated, "locked": [key for key in locked if key not in left_out]}


def _differ(route: Route, other: Route) -> bool:
    def outline(each: Route) -> object:
        return each.start, each.end, each.distance, [(stop.resident, stop.start, stop.load) for stop in each.stops]

    return outline(route) != outline(other)

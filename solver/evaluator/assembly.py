"""Turns plans into solutions, and back."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.errors import SolveError
from solver.evaluator.audit import DropOffs, audit, drop_off_violations
from solver.evaluator.changes import changes
from solver.evaluator.day import Day
from solver.evaluator.reasons import Reasons
from solver.evaluator.records import Revision, Violation
from solver.evaluator.replay import Driven, replay
from solver.evaluator.timing import tidy, timetable
from solver.model import Instance
from solver.model.gc_pause import gc_paused
from solver.problem.plan import UNLOAD, Plan, Tour
from solver.solution import BankLoad, Cost, SelfDelivery, Solution

_Delivery = tuple[SelfDelivery, list[Violation]]


class BrokenPlanError(SolveError):
    """A plan breaks rules, and so cannot become a solution."""

    def __init__(self, violations: Sequence[Violation]) -> None:
        super().__init__(violations)
        self.violations = violations

    def __str__(self) -> str:
        return "The plan breaks rules: " + "; ".join(violation.message for violation in self.violations[:5])


class Evaluator:
    """Keeps what the last plan shares with the next, so a search's stream of plans costs little."""

    def __init__(self, instance: Instance, revision: Revision | None = None) -> None:
        self.day = Day(instance, revision)
        self.reasons = Reasons(self.day)
        self._driven: dict[Tour, Driven] = {}
        self._deliveries: dict[tuple[int, int], _Delivery] = {}

    @gc_paused()
    def solution(self, plan: Plan) -> Solution:
        """Raises `BrokenPlanError` unless the plan obeys every rule."""
        tours = self._tours(plan)
        self._driven = {tour: self._driven.get(tour) or replay(self.day, timetable(self.day, tour)) for tour in tours}
        solution, violations = self.assemble([self._driven[tour] for tour in tours], sorted(plan.drop_offs.items()))
        if violations:
            raise BrokenPlanError(violations)
        return solution

    def plan(self, solution: Solution) -> Plan:
        """The decisions in one of this instance's solutions. Raises `KeyError` for an id that it does not have."""
        day, tours = self.day, []
        for route in solution.routes:
            earlier = route.earlier_route
            continues = day.revision.tour_of_route[earlier] if day.revision and earlier is not None else None
            made = 0 if continues is None else len(day.commitments.tours[continues].made)
            calls = [stop.resident for stop in route.stops if stop.type != "break"][made:]
            stops = tuple(UNLOAD if key is None else day.resident_index[key] for key in calls)
            tours.append(Tour(day.bank_index[route.bank], day.vehicle_index[route.vehicle], stops, continues))
        drop_offs = {day.resident_index[drop.resident]: day.bank_index[drop.bank] for drop in solution.self_deliveries}
        return Plan(tuple(tours), drop_offs)

    def assemble(self, routes: Sequence[Driven], drop_offs: DropOffs) -> tuple[Solution, list[Violation]]:
        """Costs and audits timed routes and drop-offs, valid or not, in the order given."""
        day = self.day
        self._deliveries = {pair: self._deliveries.get(pair) or self._delivery(*pair) for pair in drop_offs}
        deliveries = [self._deliveries[pair] for pair in drop_offs]
        loads = self._bank_loads(routes, drop_offs)
        served = {resident for resident, _ in drop_offs}.union(*(driven.pickups for driven in routes))
        emissions = [driven.route.co2 for driven in routes if driven.route.co2 is not None]
        solution = Solution(
            cost=self._cost(routes, (delivery for delivery, _ in deliveries), loads),
            routes=[driven.route for driven in routes],
            self_deliveries=[delivery for delivery, _ in deliveries],
            unserved=self.reasons.explain([i for i in range(len(day.residents)) if i not in served]),
            banks=[
                BankLoad(id=bank.id, load=loads.get(i, 0), metadata=bank.metadata) for i, bank in enumerate(day.banks)
            ],
            co2=math.fsum(emissions) if any(v.co2_per_distance is not None for v in day.vehicles) else None,
            metadata=day.instance.metadata,
        )
        if day.revision:
            solution.changes = changes(day.revision.before, solution)
            solution.move_cost = day.commitments.move_cost * self._moves(routes)
        faulty = [replace(v, path=f"self_deliveries[{i}]") for i, (_, found) in enumerate(deliveries) for v in found]
        return solution, audit(day, routes, drop_offs, loads) + faulty

    def _tours(self, plan: Plan) -> list[Tour]:
        """With the vehicles that are out and that the plan leaves alone, and without those that stay at the bank."""
        earlier, continued = self.day.commitments.tours, {tour.continues for tour in plan.tours}
        left_alone = [Tour(tour.bank, tour.vehicle, (), k) for k, tour in enumerate(earlier) if k not in continued]
        tours = []
        for tour in (*plan.tours, *left_alone):
            underway = None if tour.continues is None else earlier[tour.continues].underway
            stops = tidy(tour.stops, loaded=underway is not None and underway.place != tour.bank)
            if stops or underway:
                tours.append(replace(tour, stops=stops))
        return sorted(
            tours, key=lambda t: (math.inf if t.continues is None else t.continues, t.bank, t.vehicle, t.stops)
        )

    def _delivery(self, index: int, bank: int) -> _Delivery:
        day = self.day
        resident, terms = day.residents[index], day.instance.self_delivery
        distance = day.travel.distance(len(day.banks) + index, bank)
        violations = list(drop_off_violations(day, index, bank, distance))
        distance = distance if distance < math.inf else 0.0
        delivery = SelfDelivery(
            resident=resident.id,
            bank=day.banks[bank].id,
            distance=distance,
            compensation=terms.rate_per_distance * distance + terms.rate_per_amount * resident.amount,
            metadata=resident.metadata,
        )
        return delivery, violations

    def _bank_loads(self, routes: Sequence[Driven], drop_offs: DropOffs) -> dict[int, float]:
        """Only of the banks in use."""
        amounts = defaultdict(list)
        for driven in routes:
            amounts[driven.timetable.bank].append(driven.route.load)
        for resident, bank in drop_offs:
            amounts[bank].append(self.day.residents[resident].amount)
        return {bank: math.fsum(received) for bank, received in amounts.items()}

    def _cost(self, routes: Sequence[Driven], deliveries: Iterable[SelfDelivery], banks: Iterable[int]) -> Cost:
        parts = {
            "vehicles": math.fsum(self.day.vehicles[driven.timetable.vehicle].fixed_cost for driven in routes),
            "travel": math.fsum(driven.travel_cost for driven in routes),
            "compensation": math.fsum(delivery.compensation for delivery in deliveries),
            "banks": math.fsum(self.day.banks[bank].opening_cost for bank in banks),
        }
        return Cost(total=math.fsum(parts.values()), **parts)

    def _moves(self, routes: Sequence[Driven]) -> int:
        """How many residents are not picked up by the vehicle that was to come."""
        kept = {driven.timetable.continues: driven.pickups for driven in routes}
        tours = self.day.commitments.tours
        return sum(len(set(tour.rest).difference(kept.get(k, ()), [UNLOAD])) for k, tour in enumerate(tours))

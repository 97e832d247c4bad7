"""Between plans and the two-part representation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.paper.decoder import ZERO, Sigma, Tally, decode
from solver.paper.network import PICKUP, Network, Services
from solver.paper.route import mark_servable
from solver.problem import Problem
from solver.problem.geography import Floats
from solver.problem.plan import Plan, Tour


@dataclass(frozen=True)
class Coding:
    """A resident who cannot be served even alone has no value in sigma2, and is left out of sigma1."""

    problem: Problem
    network: Network
    services: Services
    fetchers: NDArray[np.bool_]
    """By resident and bank: whether the bank's vehicle may and can fetch that resident alone."""

    @classmethod
    def of(cls, problem: Problem) -> "Coding":
        network = Network.of(problem)
        fetchers = np.zeros((problem.resident_count, problem.bank_count), np.bool_)
        mark_servable(network, fetchers)
        fetchers &= problem.may_pick_up[:, None]
        return cls(problem, network, Services.of(problem, fetchers.sum(axis=1) > 0), fetchers)

    def tour(self, bank: int, places: list[int]) -> Tour:
        vehicle = next(fleet.vehicle for fleet in self.problem.fleets if fleet.bank == bank)
        return Tour(bank, vehicle, tuple(place - self.problem.bank_count for place in places))

    def banks_in_range(self, resident: int) -> list[int]:
        return [bank for bank in self.services.values(self.problem.bank_count + resident) if bank != PICKUP]

    def unserved(self, plan: Plan) -> list[int]:
        served = {stop for tour in plan.tours for stop in tour.stops} | set(plan.drop_offs)
        return [resident for resident in range(self.problem.resident_count) if resident not in served]

    def room(self, plan: Plan) -> Floats:
        """What each bank can take on top of the plan."""
        room = self.problem.bank_capacity.copy()
        for tour in plan.tours:
            room[tour.bank] -= self.problem.amount[list(tour.stops)].sum()
        for resident, bank in plan.drop_offs.items():
            room[bank] -= self.problem.amount[resident]
        return room

    def rank(self, plan: Plan) -> tuple[int, float]:
        """Lower is better: fewer unserved first, then cost."""
        offset = self.problem.bank_count
        residents, banks = np.array(list(plan.drop_offs.items()), np.int64).reshape(-1, 2).T
        costs = self.problem.compensation(residents, banks).tolist()
        for tour in plan.tours:
            depot, path = self.network.depots[tour.bank], [tour.bank, *(offset + stop for stop in tour.stops)]
            distance = self.network.distance[path, np.roll(path, -1)].sum()
            costs.append(depot["fixed_cost"] + depot["distance_cost"] * distance)
        return len(self.unserved(plan)), math.fsum(costs)

    def plan(self, sigma: Sigma) -> Plan:
        """The routes and drop-offs that `sigma` stands for, whether or not the fleet and the banks can bear them."""
        offset, services, tally = self.problem.bank_count, self.services, Tally.of(self.network)
        decode(self.network, services, sigma, tally)
        chosen = services.bank[services.first[services.deliverers] + sigma.choice[services.deliverers]]
        choices = zip((services.deliverers - offset).tolist(), chosen.tolist(), strict=True)
        drop_offs = {resident: bank for resident, bank in choices if bank != PICKUP}
        routes: dict[tuple[int, int], list[int]] = {}
        for node in sigma.order[sigma.order != ZERO].tolist():
            if node < offset:
                bank = node
            elif node - offset not in drop_offs:
                routes.setdefault((bank, tally.first_of_route[node]), []).append(node)
        return Plan(tuple(self.tour(bank, places) for (bank, _), places in routes.items()), drop_offs)

    def sigma(self, plan: Plan) -> Sigma:
        """Represents a plan, with a zero for each of a bank's vehicles but the first (step 5).

        Whoever the plan leaves out goes where there is most room, at the price of equation 24's penalty.
        """
        offset = self.problem.bank_count
        rows: list[list[int]] = [[] for _ in range(offset)]
        for tour in plan.tours:
            rows[tour.bank] += [ZERO] * bool(rows[tour.bank]) + [offset + stop for stop in tour.stops]
        for row, depot in zip(rows, self.network.depots, strict=True):
            row += [ZERO] * (int(depot["vehicles"]) - 1 - row.count(ZERO))

        choice, room = np.zeros(len(self.network.homes), np.int64), self.room(plan)
        routed = {stop for tour in plan.tours for stop in tour.stops}
        for resident in sorted(set(range(self.problem.resident_count)) - routed):
            place, fetchers = offset + resident, np.flatnonzero(self.fetchers[resident])
            if len(fetchers):
                rows[fetchers[room[fetchers].argmax()]].append(place)
            if resident in plan.drop_offs:
                choice[place] = self.services.values(place).index(plan.drop_offs[resident])
            elif not len(fetchers) and (banks := self.banks_in_range(resident)):
                choice[place] = room[banks].argmax()
                room[banks[choice[place]]] -= self.problem.amount[resident]
        return Sigma(np.array([node for bank, row in enumerate(rows) for node in (bank, *row)], np.int64), choice)

"""Section 4.3: the initial solution. The same steps finish a plan that is begun."""

import numpy as np

from solver.paper.coding import Coding
from solver.paper.network import SLACK
from solver.paper.route import fill_route
from solver.problem.geography import Floats
from solver.problem.plan import Plan, Tour


def construct(coding: Coding, begun: Plan) -> Plan:
    """Steps 1 to 4, for the residents whom a valid plan does not serve yet. Whoever fits nowhere stays unserved."""
    room, waiting = coding.room(begun), coding.unserved(begun)
    drop_offs = _send_to_banks(coding, waiting, room)
    tours = _send_vehicles(coding, [resident for resident in waiting if resident not in drop_offs], room, begun)
    return Plan(begun.tours + tours, {**begun.drop_offs, **drop_offs})


def _send_to_banks(coding: Coding, waiting: list[int], room: Floats) -> dict[int, int]:
    """Each goes to the nearest bank in range with room: type 2 with one bank, the rest of type 2, then type 3."""
    problem = coding.problem
    in_range = {resident: coding.banks_in_range(resident) for resident in waiting}

    def step(resident: int) -> int:
        return 3 if problem.may_pick_up[resident] else 1 if len(in_range[resident]) == 1 else 2

    drop_offs = {}
    for resident in sorted(waiting, key=step):
        banks = [bank for bank in in_range[resident] if problem.amount[resident] <= room[bank] + SLACK]
        if banks:
            drop_offs[resident] = banks[coding.network.distance[problem.bank_count + resident, banks].argmin()]
            room[drop_offs[resident]] -= problem.amount[resident]
    return drop_offs


def _send_vehicles(coding: Coding, residents: list[int], room: Floats, begun: Plan) -> tuple[Tour, ...]:
    """Step 4: bank by bank, each unused vehicle takes whoever can be served earliest."""
    network, offset = coding.network, coding.problem.bank_count
    waiting, stops = np.zeros(len(network.homes), np.bool_), np.zeros(len(network.homes), np.int64)
    waiting[offset:][residents] = coding.fetchers[residents].any(axis=1)
    tours = []
    for bank, depot in enumerate(network.depots):
        for _ in range(int(depot["vehicles"]) - sum(tour.bank == bank for tour in begun.tours)):
            places = stops[: fill_route(network, bank, room[bank], waiting, stops)]
            if not len(places):
                break
            tours.append(coding.tour(bank, places.tolist()))
            room[bank] -= network.homes["amount"][places].sum()
    return tuple(tours)

"""Choices that pay only in bulk: picking up those who need not be, and sending another kind of vehicle.

Greedy insertion prices one resident against a whole vehicle, and so never makes them. Here a choice is forced on the
whole plan or on one neighbourhood, which is annealed, and the result is kept if it paid.
"""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.anneal import parts
from solver.anneal.annealer import Annealer
from solver.anneal.contenders import contenders
from solver.anneal.cooling import Cooling, cool
from solver.anneal.kernels.records import FAR, NONE, SLACK
from solver.anneal.kernels.structs import Flags, Integers
from solver.anneal.parts import Part
from solver.anneal.setup.layout import Layout
from solver.anneal.solution_arrays import SolutionArrays
from solver.anneal.stages.attempts import while_it_pays
from solver.anneal.stages.construct import sweep
from solver.anneal.thread_pool import ThreadPool

_MOST_KINDS = 3
"""Of the vehicles that whole plans are built for."""
_WHOLE_ITERATIONS, _LOCAL_ITERATIONS = 150, 40
"""For each stop, at most."""
_HOPELESS = 1.25
"""A plan that is so much dearer than the best after a third of its run is given up."""
_HOT, _COLD = 1.0, 0.15
_MOST_STOPS = 300
_LEAST_FAILURES = 12


@dataclass(frozen=True)
class _Bias:
    picks_up: bool
    """Whether all who can be are picked up."""
    kind: int = NONE
    """Of vehicle. Others are opened only for those whom it cannot serve."""


def _optional(layout: Layout) -> Flags:
    """The stops that can be picked up and need not be."""
    city = layout.city
    may_drop_off = (city.drop_offs.id[city.stops.resident, :1] != NONE).any(axis=1)
    return np.asarray(city.stops.may_pick_up & (may_drop_off | (city.stops.skip_cost < FAR)))


def _kinds(layout: Layout) -> Integers:
    """For each vehicle, a number that it shares with those alike at other banks."""
    city = layout.city
    return np.asarray(city.vehicles.kind[city.fleets.first[city.vehicles.fleet]])


def _contending(annealer: Annealer, solution: SolutionArrays) -> Flags:
    """The vehicles whose kind might improve the solution."""
    kinds = _kinds(annealer.layout)
    if len(np.unique(kinds)) < 2:
        return np.ones(len(kinds), np.bool_)
    annealer.load(parts.whole(annealer.layout, solution))
    return np.asarray(contenders(annealer.city, annealer.states.current)[annealer.city.vehicles.kind])


def has_bulk_choices(threads: ThreadPool) -> bool:
    layout = threads.layout
    return bool(
        _optional(layout).any() or len(np.unique(_kinds(layout)[_contending(threads.leader, threads.best)])) > 1
    )


def build_from_each_end(threads: ThreadPool, share: float) -> None:
    """Builds whole plans with everybody picked up and without, for each of the most promising kinds of vehicle."""
    layout, start, began = threads.layout, threads.best, threads.progress()
    if not (layout.is_unbound and start.is_valid and has_bulk_choices(threads)):
        return
    kinds = [*_promising_kinds(layout, _contending(threads.leader, start)), NONE]
    services = (True, False) if _optional(layout).any() else (False,)
    biases = [_Bias(picks_up, kind) for picks_up in services for kind in kinds][:-1]
    rounds, count = math.ceil(len(biases) / len(threads.annealers)), len(threads.annealers)
    for i in range(rounds):
        until = min(began + share * (1 - began) * (i + 1) / rounds, threads.after(_WHOLE_ITERATIONS * threads.size))

        def task(
            annealer: Annealer, first: int = i * count, until: float = until, best: SolutionArrays = threads.best
        ) -> SolutionArrays:
            if threads.progress(annealer) >= until:
                return best
            part = parts.whole(layout, start.without(layout.city, start.is_open))
            bias = biases[(first + annealer.thread.number) % len(biases)]
            return _rebuilt(threads, annealer, part, sweep(layout, annealer.random), bias, best, until)

        for solution in threads.each(task):
            threads.offer(solution)


def _promising_kinds(layout: Layout, contending: Flags) -> list[int]:
    """The largest, and those that carry most cheaply on a trip of typical length."""
    city = layout.city
    kinds, firsts = np.unique(_kinds(layout)[contending], return_index=True)
    if len(kinds) < 2:
        return []
    vehicles, listed = city.vehicles[contending][firsts], city.depots.id[:, 0] != NONE
    alone = city.vehicles[city.fleets.first[city.depots.id[listed, 0]]]
    trip = (
        np.mean((city.depots.price[listed, 0] - alone.fixed_cost) / np.maximum(alone.distance_cost, SLACK))
        if listed.any()
        else 0
    )
    carried = np.clip(vehicles.capacity * vehicles.max_trips, SLACK, max(city.amounts[:, 0].sum(), SLACK))
    price = (vehicles.fixed_cost + vehicles.max_trips * vehicles.distance_cost * trip) / carried
    return list(dict.fromkeys(kinds[[price.argmin(), carried.argmax(), *price.argsort()]].tolist()))[:_MOST_KINDS]


def _rebuilt(
    threads: ThreadPool,
    annealer: Annealer,
    part: Part,
    order: Integers,
    bias: _Bias,
    best: SolutionArrays,
    until: float,
    new_routes: int | None = None,
) -> SolutionArrays:
    """Serves those of the part who are left out, first with the bias and then without, and anneals."""
    favoured = part.routes & ((_kinds(annealer.layout) == bias.kind) | (bias.kind == NONE))
    with annealer.strictly():
        with annealer.picking_up(bias.picks_up):
            annealer.load(replace(part, routes=favoured, spare_routes=new_routes))
            annealer.serve(order)
        part = replace(part, solution=annealer.latest())
        annealer.load(part)
        annealer.serve(order)
        part = replace(part, solution=annealer.latest())
    with annealer.rules_for(best, part):
        annealer.load(part)
        now = threads.progress(annealer)
        cooling = Cooling(_HOT, _COLD, until)
        cool(threads, annealer, Cooling(_HOT, cooling.heat(1 / 3), now + (until - now) / 3))
        if not part.is_whole or annealer.best_rank < (best.rank[0], _HOPELESS * best.cost):
            cool(threads, annealer, Cooling(cooling.heat(1 / 3), _COLD, until))
        return annealer.best()


def change_fleet(threads: ThreadPool, annealer: Annealer, solution: SolutionArrays, until: float) -> SolutionArrays:
    attempt = partial(try_other_vehicles, threads, annealer, until=until)
    return while_it_pays(threads, annealer, solution, until, attempt, _LEAST_FAILURES)


def try_other_vehicles(
    threads: ThreadPool, annealer: Annealer, solution: SolutionArrays, until: float
) -> SolutionArrays:
    """Around one resident: a new vehicle for those on no route, other vehicles for a few routes, or none for one."""
    layout, city, random = annealer.layout, annealer.city, annealer.random
    optional, on_route, contending = _optional(layout), solution.route_of >= 0, _contending(annealer, solution)
    waiting = optional & solution.is_open & ~on_route
    recruits = bool(waiting.any() and (random.random() < 0.6 or not on_route.any()))
    choices = np.flatnonzero(waiting if recruits else on_route)
    seed = int(random.choice(choices)) if len(choices) else NONE
    fleets = city.depots.id[seed :: city.facts.residents if recruits else len(city.stops)]
    vehicles = city.fleets.first[fleets[fleets != NONE]]
    if seed == NONE or not contending[vehicles].any():
        annealer.thread.iterations += 1
        return solution
    route = int(random.choice(vehicles[contending[vehicles]]))
    vehicle, place, kind = city.vehicles[route], parts.place_of(layout, seed), int(_kinds(layout)[route])
    full = min(
        vehicle.capacity * vehicle.max_trips / annealer.scales.amount, vehicle.max_stops, solution.size, _MOST_STOPS
    )
    own = parts.with_their_units(layout, solution, np.arange(len(on_route)) == seed)
    closes = not recruits and optional[own].any() and random.random() < 0.4
    size = 0 if closes else full * random.uniform(0.3, 1.1)
    taken = own | parts.near(layout, solution, place, size - own.sum(), (waiting if recruits else on_route) & ~own)
    around = parts.near(layout, solution, place, 1.5 * taken.sum() + 10, among=on_route & ~taken)
    part = parts.including(
        layout,
        solution,
        parts.on_all_days(layout, taken) | around | parts.near(layout, solution, place, taken.sum() + 10),
    )
    part = replace(part, solution=part.solution.without(city, taken))
    order = np.flatnonzero(part.solution.is_left_out & parts.on_all_days(layout, taken))
    order = order[np.argsort(layout.problem.geography.distance(place, layout.residents.places[order]), kind="stable")]
    routes = 0 if closes else max(1, int(taken.sum() / max(full, 1) + random.random()))
    end = min(threads.after(_LOCAL_ITERATIONS * (part.solution.size + 5), annealer), until)
    annealer.thread.iterations += threads.progress(annealer) < end
    result = _rebuilt(threads, annealer, part, order, _Bias(not closes, kind), solution, end, routes)
    return annealer.checked(parts.join(solution, [part], [result]))

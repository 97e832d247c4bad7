"""A seeded synthetic town, and ways to loosen it, each with the cost of a plan that the looser instance still allows.

Prices are swept through the break-even point, which is found by solving both ends. An end's plan is costed again at
each price, so it is solved only once, and the looser instance must match the cheaper of the two.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from benchmarks.common import Json, gap
from solver.solution import Solution
from solver.solve import solve
from solver.synthetic.generate import city
from solver.validation import parse_instance

Solver = Callable[[Json], Solution]

KINDS = ("flexible", "vehicle_type", "bank", "window", "trips", "all_at_once")
TOLERANCE = 0.5
"""By so many per cent a looser instance may come out dearer."""

_RESIDENTS_A_BANK = 100


@dataclass(frozen=True)
class Pair:
    setting: str
    tight_cost: float
    loose_cost: float
    """Infinite if it leaves somebody unserved."""
    looser: Json = field(repr=False)

    @property
    def excess(self) -> float:
        return gap(self.loose_cost, self.tight_cost)


def pairs(residents: int, seed: int, solver: Solver, kinds: Sequence[str] = KINDS) -> Iterator[tuple[str, Pair]]:
    """Each with its kind. `solver` sets the limits. All the kinds take 20 solves, and make 17 pairs."""
    town = _Town(residents, seed, solver)
    for kind in kinds:
        yield from ((kind, pair) for pair in getattr(town, kind)())


def timed_pairs(residents: int, seed: int, seconds: float, kinds: Sequence[str]) -> list[tuple[str, Pair]]:
    options = {"options": {"time_limit": seconds, "seed": seed}}
    return list(pairs(residents, seed, lambda instance: solve(parse_instance(instance | options)), kinds))


class _Town:
    """Everybody is picked up, by carts that make one trip. Neither the fleet nor a bank's capacity binds."""

    def __init__(self, residents: int, seed: int, solver: Solver) -> None:
        drawn = city(residents, 2 + residents // _RESIDENTS_A_BANK, seed)
        *banks, self._spare_bank = (bank | {"capacity": None, "unload_time": 10} for bank in drawn["banks"])
        self._cart = drawn["vehicles"][0] | {"count": 2 + residents // 4}
        self._truck = self._cart | {"id": "truck", "capacity": 500, "fixed_cost": 200_000, "distance_cost": 2000}
        self._terms = drawn["self_delivery"] | {"max_distance": None}
        self._tight = drawn | {"banks": banks, "vehicles": [self._cart], "self_delivery": self._terms}
        self._tight |= self._everybody("pickup")
        self._solver = solver
        self._cost = self._solved({}).cost.total

    def flexible(self) -> Iterator[Pair]:
        delivering = self._solved(self._everybody("self_delivery")).cost.total
        for share in (0.8, 0.95, 1.05, 1.3, 2):
            factor = share * self._cost / delivering
            rates = {rate: factor * self._terms[rate] for rate in ("rate_per_distance", "rate_per_amount")}
            change = self._everybody("flexible") | {"self_delivery": rates}
            yield self._try(f"drop-offs alone cost {share:g} times", min(1, share) * self._cost, change)

    def vehicle_type(self) -> Iterator[Pair]:
        trucks = self._solved({"vehicles": [self._truck]})
        for share in (0.8, 0.95, 1.05, 1.25):
            fixed_cost = max(0, (share * self._cost - trucks.cost.travel) / len(trucks.routes))
            trucks_alone = trucks.cost.travel + fixed_cost * len(trucks.routes)
            change = {"vehicles": [self._cart, self._truck | {"fixed_cost": fixed_cost}]}
            yield self._try(f"trucks alone cost {share:g} times", min(self._cost, trucks_alone), change)

    def bank(self) -> Iterator[Pair]:
        yield (free := self._try("free to open", self._cost, self._with_bank(0)))
        cost = min(free.loose_cost, self._cost)
        saving = max(self._cost - cost, self._cost * TOLERANCE / 100)
        for share in (0.7, 1.5):
            known = min(self._cost, cost + share * saving)
            yield self._try(f"opens for {share:g} times its saving", known, self._with_bank(share * saving))

    def window(self) -> Iterator[Pair]:
        yield (wider := self._try("15 minutes longer", self._cost, self._windows(15)))
        yield self._try("3 hours longer", min(self._cost, wider.loose_cost), self._windows(180))

    def trips(self) -> Iterator[Pair]:
        yield (two := self._try("2 trips", self._cost, {"vehicles": [self._cart | {"max_trips": 2}]}))
        yield self._try("4 trips", min(self._cost, two.loose_cost), {"vehicles": [self._cart | {"max_trips": 4}]})

    def all_at_once(self) -> Iterator[Pair]:
        """Choices that are too dear to help, and must do no harm."""
        rates = {"rate_per_distance": 6000, "rate_per_amount": 2000}
        vehicles = [self._cart, self._truck | {"fixed_cost": 1_000_000, "max_trips": 2}]
        change = self._everybody("flexible") | self._with_bank(1_000_000)
        yield self._try("all dear", self._cost, change | {"self_delivery": rates, "vehicles": vehicles})

    def _everybody(self, service: str) -> Json:
        return {"residents": [resident | {"service": service} for resident in self._tight["residents"]]}

    def _with_bank(self, opening_cost: float) -> Json:
        return {"banks": [*self._tight["banks"], self._spare_bank | {"opening_cost": opening_cost}]}

    def _windows(self, longer: int) -> Json:
        def widened(opens: str, closes: str) -> tuple[str, int]:
            hours, minutes = map(int, closes.split(":"))
            return opens, 60 * hours + minutes + longer

        homes = self._tight["residents"]
        return {"residents": [home | {"time_windows": [widened(*home["time_windows"][0])]} for home in homes]}

    def _solved(self, change: Json) -> Solution:
        solution = self._solver(self._tight | change)
        if solution.unserved:
            raise RuntimeError(f"{self._tight['name']}: {len(solution.unserved)} unserved before any loosening")
        return solution

    def _try(self, setting: str, known_cost: float, change: Json) -> Pair:
        solution = self._solver(looser := self._tight | change)
        return Pair(setting, known_cost, math.inf if solution.unserved else solution.cost.total, looser)

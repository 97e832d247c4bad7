"""Choosing a resident's days and service: the cheapest pattern, from the cheapest offer on each of its days."""

from solver.anneal.kernels.insertion import cheapest
from solver.anneal.kernels.offers import DROP, PICK_UP, Offer, is_offer, no_offer
from solver.anneal.kernels.placing import absence, place
from solver.anneal.kernels.records import FAR, NONE, OFF, City, Run, State, StoredOffer
from solver.anneal.kernels.rng import below
from solver.anneal.kernels.totals import move_price
from solver.problem.jit import compiled, inlined

_UNKNOWN = -FAR


@inlined
def _store(stored: StoredOffer, offer: Offer) -> None:
    stored.price, stored.position, stored.visit, stored.site_before, stored.site_after, stored.drop_off = offer


@inlined
def _stored(it: StoredOffer) -> Offer:
    return Offer(it.price, it.position, it.visit, it.site_before, it.site_after, it.drop_off)


@compiled
def _pattern_price(
    city: City, state: State, run: Run, resident: int, service: int, days: int, limit: float, reach: int
) -> float:
    """At least `limit` if it is no cheaper. Each day is priced once, when a pattern first needs it."""
    total = 0.0
    for day in range(city.facts.days):
        stop, stored = day * city.facts.residents + resident, run.offers[service, day]
        if not days >> day & 1:
            total += move_price(city, stop, NONE)
            continue
        if stored.price == _UNKNOWN:
            _store(stored, cheapest(city, state, run, stop, service, limit, reach))
        total += stored.price
        if total >= limit or not is_offer(_stored(stored)):
            return limit
    return total


@compiled
def serve_on_best_days(
    city: City, state: State, run: Run, resident: int, services: int, price: float, reach: int, lead: Offer
) -> bool:
    """Serves a resident whose stops are all removed, for less than `price`, or else leaves them out and returns False.

    A `lead` is taken whatever it costs. Shunned days are used only by one who has no other way.
    """
    first, count = city.stops[resident].first_pattern, city.stops[resident].last_pattern + 1
    count, wanted, best_days, best_service = count - first, 0, 0, 0
    for day in range(city.facts.days):
        run.offers[PICK_UP, day].price = run.offers[DROP, day].price = _UNKNOWN
    if lead.position != NONE:
        day = city.vehicles[state.nodes[lead.position].route].day
        wanted, services = 1 << day, PICK_UP
        _store(run.offers[PICK_UP, day], lead)
    offset = below(run.control, count)
    for i in range(2 * count if run.control.shunned_days else count):
        days = city.patterns[first + (offset + i) % count]
        if days & wanted != wanted or (days & run.control.shunned_days if i < count else best_days):
            continue
        for service in (DROP, PICK_UP):
            if services & service:
                total = _pattern_price(city, state, run, resident, service, days, price, reach)
                if total < price:
                    price, best_days, best_service = total, days, service
    for day in range(city.facts.days):
        offer = _stored(run.offers[best_service, day]) if best_days >> day & 1 else no_offer(0.0)
        otherwise = OFF if best_days or day else absence(city, resident)
        place(city, state, run, day * city.facts.residents + resident, offer, otherwise)
    return best_days != 0

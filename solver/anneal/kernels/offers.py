"""What it would cost to serve a stop in one way."""

from typing import NamedTuple

from solver.anneal.kernels.records import NONE
from solver.problem.jit import inlined

BLINK = 0.015
"""How often a better position is overlooked, so that the greedy choice is not always the same."""

PICK_UP, DROP, EITHER = 1, 2, 3
"""Sets of services, a bit for each."""


class Offer(NamedTuple):
    """With no position and no drop-off, `price` is only the price to beat."""

    price: float
    position: int
    visit: int
    site_before: int
    site_after: int
    """Where the vehicle unloads right before and right after the stop, if it does."""
    drop_off: int
    """A column of `City.drop_offs`."""


@inlined
def no_offer(price: float) -> Offer:
    return Offer(price, NONE, NONE, NONE, NONE, NONE)


@inlined
def pickup_offer(price: float, position: int, visit: int, site_before: int, site_after: int) -> Offer:
    return Offer(price, position, visit, site_before, site_after, NONE)


@inlined
def drop_off_offer(price: float, column: int) -> Offer:
    return Offer(price, NONE, NONE, NONE, NONE, column)


@inlined
def is_offer(offer: Offer) -> bool:
    return offer.position != NONE or offer.drop_off != NONE

"""Instances on one straight street, where a unit of distance takes a minute, to be worked out on paper."""

import pytest

from solver.errors import InputError
from solver.evaluator import Evaluator
from solver.problem.plan import Plan, Tour
from solver.validation import parse_instance


def bank(name="B", x=0, **fields):
    return {"id": name, "location": {"x": x, "y": 0}, **fields}


def dump(name="tip", x=0, **fields):
    return bank(name, x, **fields)


def resident(name, x, amount=1, **fields):
    return {"id": name, "location": {"x": x, "y": 0}, "amount": amount, **fields}


def cart(name="cart", capacity=10, **fields):
    return {"id": name, "capacity": capacity, **fields}


def street(residents, vehicles=None, banks=None, **fields):
    """Instance JSON, by default with one cart at one bank at 0."""
    vehicles = [cart()] if vehicles is None else vehicles
    options = {"max_iterations": 2000}
    return {"banks": banks or [bank()], "vehicles": vehicles, "residents": residents, "options": options, **fields}


def driven(data, *stops):
    """The solution in which the first bank's first vehicle makes these stops."""
    return Evaluator(parse_instance(data)).solution(Plan((Tour(0, 0, stops),)))


def visits(route):
    """A route's stops as resident ids, `unload` and `break`."""
    return [stop.resident or stop.type for stop in route.stops]


def faults_of(data, parse=parse_instance):
    """By path."""
    with pytest.raises(InputError) as raised:
        parse(data)
    return {fault.path: fault for fault in raised.value.faults}

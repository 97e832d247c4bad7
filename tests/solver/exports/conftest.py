"""A day that can be checked on paper, with a resident of each outcome and text that tries to be more than text."""

import pytest

from solver.exports import EXPORTS
from solver.solution import Solution
from solver.validation import parse_instance


def _resident(id_, lon, amount, service="pickup", **metadata):
    return {
        "id": id_,
        "location": {"lat": -7.8, "lon": lon},
        "amount": amount,
        "service": service,
        "metadata": metadata,
    }


def _stop(type_, resident, arrival, start, end, load):
    return {"type": type_, "resident": resident, "arrival": arrival, "start": start, "end": end, "load": load}


@pytest.fixture
def instance():
    return parse_instance(
        {
            "name": "</title><script>alert(1)</script>",
            "banks": [
                {"id": "B1", "location": {"lat": -7.79, "lon": 110.37}, "capacity": 50, "metadata": {"name": "Melati"}},
                {"id": '"><img src=bank>', "location": {"lat": -7.78, "lon": 110.36}},
            ],
            "vehicles": [{"id": "@cart", "capacity": 20, "max_trips": 2}],
            "residents": [
                _resident("007", 110.371, 12.5, name="Siti", address="Jl. Mawar 3") | {"time_windows": [[540, 660]]},
                _resident("R2", 110.372, 10, name="=1+1", address="a;=2+2", phone="+62 812"),
                _resident("R3", 110.373, 8, "flexible", name="<img src=x onerror=alert(1)>", address="bell\x07"),
                _resident("#N/A", 110.374, 140),
            ],
        }
    )


@pytest.fixture
def solution():
    stops = [
        _stop("pickup", "007", 530, 540, 545.5, 12.5),
        _stop("unload", None, 550, 550, 560, 0),
        _stop("break", None, 560, 560, 590, 0),
        _stop("pickup", "R2", 1499.75, 1499.75, 1505, 10),
    ]
    route = {"bank": "B1", "vehicle": "@cart", "start": 525, "end": 1510, "distance": 4.5, "load": 22.5, "stops": stops}
    return Solution(
        cost={"total": 1044.7, "vehicles": 0, "travel": 4.5, "compensation": 1040.2, "banks": 0},
        routes=[route],
        self_deliveries=[{"resident": "R3", "bank": "B1", "distance": 1.16, "compensation": 1040.2}],
        unserved=[{"resident": "#N/A", "reason": "over_vehicle_capacity", "message": "140 is more than <i>20</i>"}],
        banks=[{"id": "B1", "load": 30.5}],
        warnings=["<marquee>far away</marquee>"],
    )


@pytest.fixture
def export(instance, solution):
    return lambda name, language="en": EXPORTS[name].render(instance, solution, language)

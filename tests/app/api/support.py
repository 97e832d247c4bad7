"""A day small enough to work out on paper, and readers of problem documents."""

import json

KEY, OTHER_KEY = "north-depot-key", "south-depot-key"


def day(**changes):
    """The cheapest tour is the rectangle's four sides: 3 + 4 + 3 + 4 = 14."""
    corners = {"A": (3, 0), "B": (3, 4), "C": (0, 4)}
    return {
        "name": "rectangle",
        "banks": [{"id": "bank", "location": {"x": 0, "y": 0}}],
        "vehicles": [{"id": "cart", "capacity": 10}],
        "residents": [resident(name, *at) for name, at in corners.items()],
        "options": {"max_iterations": 200},
    } | changes


def resident(name, x, y, **fields):
    return {"id": name, "location": {"x": x, "y": y}, "amount": 1} | fields


def long_day():
    """Runs until it is cancelled."""
    residents = [resident(f"R{i}", i * 37 % 101, i * 59 % 103) for i in range(150)]
    vehicles = [{"id": "cart", "capacity": 10, "count": 20}]
    return day(residents=residents, vehicles=vehicles, options={"time_limit": 600})


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def problem(response, status):
    """The problem document, once it is seen to be one."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    document = response.json()
    assert document["status"] == status
    assert document["request_id"] == response.headers["x-request-id"]
    assert document["title"] and document["detail"] and document["code"]
    return document


def faults(response):
    """A 422's messages by path."""
    return {fault["path"]: fault["message"] for fault in problem(response, 422)["errors"]}


def events(lines):
    """Server-sent events as (name, data)."""
    name = None
    for line in lines:
        if line.startswith("event: "):
            name = line.removeprefix("event: ")
        elif line.startswith("data: "):
            yield name, json.loads(line.removeprefix("data: "))

import pytest

from solver.errors import InputError
from solver.formats.tables import TableFile, read_routes
from solver.validation import parse_instance


def at(name, x, **fields):
    return {"id": name, "location": {"x": x, "y": 0}, **fields}


CITY = {
    "banks": [at("west", 0), at("east", 10)],
    "vehicles": [{"id": "truck", "capacity": 10, "count": 2, "max_trips": 2}, {"id": "cart", "capacity": 5}],
    "residents": [
        at("A", 1, amount=6, metadata={"name": "Bu Ani"}),
        at("B", 2, amount=6),
        at("C", 9, amount=1),
        at("D", 8, amount=1, service="flexible"),
    ],
}


def present(table, **changes):
    return read_routes(TableFile("rute", table.encode()), parse_instance(CITY | changes))


def outline(routes):
    return [
        (route.vehicle, route.bank, [stop.resident or stop.site or stop.type for stop in route.stops])
        for route in routes.solution.routes
    ]


def test_labels_become_types_and_what_is_not_listed_is_put_in():
    routes = present("Kendaraan;Urutan;Warga\nTruck 1;2;B\n;1;bu ani\nTruck 2;1;C\n")
    assert outline(routes) == [("truck", "west", ["A", "unload", "B"]), ("truck", "east", ["C"])]
    assert [(drop.resident, drop.bank) for drop in routes.solution.self_deliveries] == [("D", "east")]
    assert (routes.warnings, len(routes.notes)) == ([], 3)


def test_listed_sites_are_the_unloads():
    truck = CITY["vehicles"][0] | {"unload_at": ["tip", "east"], "bank": "west"}
    stops = "".join(f"truck,{stop}\n" for stop in ["west", "A", "east", "B", "west"])
    routes = present(f"vehicle,resident\n{stops}", dumps=[at("tip", 3)], vehicles=[truck])
    assert outline(routes) == [("truck", "west", ["A", "east", "B", "tip"])]
    assert routes.warnings == ["rute: these residents are on no route, and count as not served: C"]


def test_days_and_trips():
    routes = present("hari,kendaraan,rit,warga\nSenin,cart,1,C\nSenin,cart,2,D\nKamis,cart,1,A\n", days=["Mon", "Thu"])
    assert [route.day for route in routes.solution.routes] == ["Mon", "Thu"]
    assert outline(routes)[0] == ("cart", "east", ["C", "unload", "D"])


def test_unknown_names_are_faults_at_their_cells():
    with pytest.raises(InputError) as caught:
        present("vehicle,order,resident\nbus,1,A\ncart,1,Z\ncart,x,B\n")
    assert [(fault.row, fault.header) for fault in caught.value.faults] == [
        (2, "vehicle"),
        (3, "resident"),
        (4, "order"),
    ]

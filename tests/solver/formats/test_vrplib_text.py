import pytest

from solver.errors import InputError
from solver.formats import read_instance

TWO_DEPOTS = """\
NAME: tiny
COMMENT: depots first and last, EOF at the end
TYPE: MDVRPTW
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 4
VEHICLES: 3
CAPACITY: 10
VEHICLES_MAX_DURATION: 200
NODE_COORD_SECTION
1 0 0
2 3 4
3 6.5 8
4 9 0
DEMAND_SECTION
1 0
2 4
3 5.5
4 0
SERVICE_TIME_SECTION
1 0
2 2
3 3
4 0
TIME_WINDOW_SECTION
1 0 500
2 10 90
3 20 80
4 5 400
VEHICLES_DEPOT_SECTION
1 1
2 1
3 4
DEPOT_SECTION
1
4
-1
EOF
"""
MATRIX = """\
DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
CAPACITY : 10
EDGE_WEIGHT_SECTION
0 12 13
21 0 23
31 32 0
DEMAND_SECTION
1 1
2 1
3 0
DEPOT_SECTION
3
"""


def read(text):
    return read_instance(text.encode(), "tiny.vrp")


def test_depots_clients_and_vehicles():
    instance = read(TWO_DEPOTS)
    assert (instance.name, instance.metric, instance.speed) == ("tiny", "euclidean", 60)
    assert [(b.id, b.location.x, b.hours) for b in instance.banks] == [("1", 0, (0, 500)), ("4", 9, (5, 400))]
    assert [(r.id, r.location.x, r.amount, r.service_time, r.time_windows) for r in instance.residents] == [
        ("2", 3, 4, 2, [(10, 90)]),
        ("3", 6.5, 5.5, 3, [(20, 80)]),
    ]
    assert [(v.bank, v.count, v.capacity, v.max_duration) for v in instance.vehicles] == [
        ("1", 2, 10, 200),
        ("4", 1, 10, 200),
    ]


@pytest.mark.parametrize(
    "text",
    [
        TWO_DEPOTS.lower(),
        TWO_DEPOTS.replace("\n", "\r"),
        "\ufeff" + TWO_DEPOTS.replace("\n", "\r\n").replace(" ", "\t"),
    ],
)
def test_case_and_spacing_do_not_matter(text):
    assert read(text) == read(TWO_DEPOTS)


def test_a_matrix_is_put_in_the_order_of_banks_then_residents():
    instance = read(MATRIX)
    assert instance.travel.distances == [[0, 31, 32], [13, 0, 12], [23, 21, 0]]
    assert instance.vehicles[0].count == 2


def test_a_matrix_may_wrap_its_lines():
    assert read(MATRIX.replace("13\n21 0 ", "13 21\n0 ")) == read(MATRIX)


@pytest.mark.parametrize(
    ("old", "new", "path"),
    [
        ("DEPOT_SECTION\n1\n4", "PRIZE_SECTION\n1 0\nDEPOT_SECTION\n1\n4", "PRIZE"),
        ("MDVRPTW", "OVRP", "TYPE"),
        ("EUC_2D", "GEO", "EDGE_WEIGHT_TYPE"),
        ("DIMENSION: 4", "DIMENSION: 5", "NODE_COORD"),
        ("DIMENSION: 4", "DIMENSION: 99999999999", "DIMENSION"),
        ("CAPACITY: 10\n", "", "CAPACITY"),
        ("2 4\n3 5.5", "3 5.5\n2 4", "DEMAND_SECTION"),
        ("3 5.5", "3 5,5", "DEMAND"),
        ("2 3 4", "2 3", "NODE_COORD"),
        ("4\n-1", "7\n-1", "DEPOT_SECTION"),
        ("3 4\nDEPOT", "3 2\nDEPOT", "VEHICLES_DEPOT_SECTION"),
        ("VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 4\n", "", "VEHICLES_DEPOT_SECTION"),
        ("CAPACITY: 10\n", "CAPACITY: 10\nCAPACITY: 20\n", "CAPACITY"),
    ],
)
def test_what_would_be_misread_is_refused_by_name(old, new, path):
    with pytest.raises(InputError) as caught:
        read(TWO_DEPOTS.replace(old, new))
    assert [fault.path for fault in caught.value.faults] == [path]

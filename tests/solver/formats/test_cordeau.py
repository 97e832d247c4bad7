import pytest

from solver.formats import read_instance
from tests.solver.checks import SHARED
from tests.solver.street import faults_of

WITH_WINDOWS = """6 3 2 2
400 50
400 50
  1  -3.5  4  10  7 1 2 1 2  60 120
  2   8    1   5  9 1 2 1 2   0 300
  3   0    0   0  0 0 0       0 900
  4   9    9   0  0 0 0      30 800
"""
WITHOUT_WINDOWS = "2 1 1 2\n0 80\n200 60\n1 3 4 0 7 1 2 1 2\n2 0 0 0 0 0 0\n3 9 9 0 0 0 0\n"


def read(text):
    return read_instance(text.encode(), "tiny.txt")


def test_type_6():
    instance = read(WITH_WINDOWS)
    first, [vehicle] = instance.residents[0], instance.vehicles
    assert (first.location.x, first.service_time, first.amount, first.time_windows) == (-3.5, 10, 7, [(60, 120)])
    assert [(bank.id, bank.hours) for bank in instance.banks] == [("3", (0, 900)), ("4", (30, 800))]
    assert (vehicle.bank, vehicle.count, vehicle.capacity, vehicle.max_duration) == (None, 3, 50, 400)
    assert (instance.name, instance.metric, instance.speed) == ("tiny", "euclidean", 60)


def test_type_2_with_depots_that_differ():
    instance = read(WITHOUT_WINDOWS)
    assert (instance.residents[0].time_windows, instance.banks[0].hours) == ([], None)
    assert [(v.bank, v.capacity, v.max_duration) for v in instance.vehicles] == [("2", 80, None), ("3", 60, 200)]


def test_as_windows_saves_it():
    text = "\n" + WITH_WINDOWS.replace("\n", " \r\n\r\n").replace("  ", "\t")
    assert read_instance(text.encode("utf-16"), "tiny.txt") == read(WITH_WINDOWS)


@pytest.mark.parametrize(
    ("old", "new", "path", "words"),
    [
        ("6 3 2 2", "4 3 2 2", "line 1", "type 4"),
        ("6 3 2 2", "6 3 5 2", "line 1", "9 more lines, not 6"),
        ("-3.5", "-3,5", "line 4", "'-3,5' is not a number"),
        ("60 120", "60", "line 4", "10 numbers where 11"),
        ("400 50\n ", "400\n ", "line 3", "capacity"),
        ("60 120", "120 60", "residents[0].time_windows[0]", "before it starts"),
    ],
)
def test_a_damaged_file(old, new, path, words):
    assert words in faults_of(WITH_WINDOWS.replace(old, new), read)[path].message


@pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="the published instances are not in ../shared/data")
def test_the_published_files():
    files = [*SHARED.glob("data/cordeau/*.txt"), *SHARED.glob("data/vidal/*.txt")]
    sizes = {file.stem: len(read_instance(file.read_bytes(), file.name).residents) for file in files}
    assert (sizes["pr01"], sizes["pr20"], sizes["pr24a"]) == (48, 288, 960)

import contextlib
import pickle

from hypothesis import given, settings
from hypothesis import strategies as st

from solver.errors import InputError
from solver.formats.tables import CellFault
from tests.solver.formats.tables.samples import CLEAN, SETTINGS, faults_of, read

WRONG = """\
Daftar warga

id,lat,lon,berat,window_start,window_end,allowed_vehicles
A,-7.79,110.37,4,,,

B,-7.79,110.37,-4,,,
C,-7.79,110.37,banyak,,,
D,110.37,-7.79,4,,,
E,-7.79,110.37,4,23:00,01:00,
F,-7.79,110.37,,,,
A,-7.79,110.37,4,,,
G,-7.79,110.37,4,,,bus
"""


def test_every_fault_is_listed_once_by_its_row():
    faults = faults_of(WRONG)
    assert [(fault.row, fault.header) for fault in faults] == [
        (6, "berat"),
        (7, "berat"),
        (8, "lat"),
        (9, "window_start"),
        (10, "berat"),
        (11, "id"),
        (12, "allowed_vehicles"),
    ]
    assert faults[0].path == "residents[1].amount"
    assert "swapped" in faults[2].message
    assert "25:00" in faults[3].message
    assert "row 4" in faults[5].message


def test_faults_of_the_settings_and_of_both_tables_come_together():
    broken = SETTINGS | {"vehicles": [{"id": "cart", "capacity": -1}]}
    faults = faults_of(CLEAN.replace("12.5", "x"), "id,lat,lon,capacity\nB,-7.79,110.37,-1", settings=broken)
    assert [fault.path for fault in faults] == ["vehicles[0].capacity", "banks[0].capacity", "residents[0].amount"]
    assert [isinstance(fault, CellFault) for fault in faults] == [False, True, True]


def test_faults_keep_their_place_between_processes():
    (fault,) = pickle.loads(pickle.dumps(InputError(faults_of(CLEAN.replace("12.5", "x"))))).faults
    assert fault.place == "warga, row 2, column F (amount)"


def test_replacing_a_list_in_the_settings_is_noted():
    assert read(banks="id,lat,lon\nB,-7.79,110.37").notes == ["bank: these banks replace the ones in the settings"]


def test_a_header_alone_is_an_empty_list_with_a_note():
    imported = read("id,lat,lon,amount\n")
    assert (imported.instance.residents, imported.notes) == ([], ["warga: there are no residents below the header"])


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.text('0123456789.,;:-" \n\te²٣°=apm') | st.text())
def test_any_edit_gives_an_instance_or_faults(at, cut, text):
    with contextlib.suppress(InputError):
        assert read(CLEAN[:at] + text + CLEAN[at + cut :]).instance.banks[0].id == "B1"

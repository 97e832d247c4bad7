"""Fleets, dumps, days and settings."""

import pytest

from solver.errors import InputError
from solver.formats import read_instance
from tests.solver.formats.tables.samples import CLEAN, SETTINGS, column_of, faults_of, read, workbook

BANKS = "Kode,Nama,Lat,Lon\nB1,Melati Asri,-7.79,110.37\nB2,Kenanga,-7.8,110.38\n"
DUMPS = "Nama;Koordinat;Jam operasional;Tarif per kg;Kapasitas kaca (kg)\nTPA Utara;-7.7, 110.4;06.00-15.00;Rp 75;0\n"
FLEET = """\
No;Kendaraan;Nopol;Sopir;Pangkalan;Kapasitas (kg);Kapasitas (m3);Biaya tetap;Jam kerja;Istirahat;Lama kerja;Bongkar di
1;Truk;AB 1 X;Joko;melati asri;2000;6;Rp 150.000;07.00-15.00;12.00-12.30;7 jam;tpa utara, B2
2;Truk;AB 2 X;Wati;B2;2000;6;;;;;
3;Gerobak;;;Kenanga;100;;;;;;
"""


def test_a_fleet_with_drivers_plates_and_sites_by_name():
    instance = read(column_of("kendaraan", "truk"), BANKS, vehicles=FLEET, dumps=DUMPS).instance
    assert [(vehicle.id, vehicle.bank) for vehicle in instance.vehicles[1:]] == [
        ("Truk AB 2 X", "B2"),
        ("Gerobak", "B2"),
    ]
    assert instance.vehicles[0].model_dump(exclude_unset=True) == {
        "id": "Truk AB 1 X",
        "bank": "B1",
        "capacity": 2000,
        "capacities": {"m3": 6},
        "fixed_cost": 150_000,
        "shift": (420, 900),
        "driver_break": {"window": (720, 720), "duration": 30},
        "max_duration": 420,
        "unload_at": ["TPA Utara", "B2"],
        "metadata": {"name": "Truk", "driver": "Joko", "plate": "AB 1 X", "No": "1"},
    }
    assert instance.residents[0].allowed_vehicles == ["Truk AB 1 X", "Truk AB 2 X"]
    dump = instance.dumps[0]
    assert (dump.hours, dump.fee_per_amount, dump.capacities) == ((360, 900), 75, {"kaca": 0})


def test_columns_can_be_the_fields_own_names():
    fields = {"max_stops": 40, "max_distance": 60, "max_amount": 900, "max_trips": 3, "co2_per_distance": 0.9}
    nested = (
        "overtime.after,overtime.cost,driver_break.window,driver_break.duration,driver_break.max_work,capacities.Paper"
    )
    values = ",".join(map(str, fields.values()))
    table = f"id,capacity,{','.join(fields)},{nested}\nv,300,{values},420,2,11:00-13:00,30,270,50"
    assert read(vehicles=table).instance.vehicles[0].model_dump(exclude_unset=True) == fields | {
        "id": "v",
        "capacity": 300,
        "overtime": {"after": 420, "cost": 2},
        "driver_break": {"window": (660, 780), "duration": 30, "max_work": 270},
        "capacities": {"Paper": 50},
    }
    assert [one.skip_cost for one in read(column_of("skip_cost", "Rp 5.000", "-")).instance.residents] == [5000, None]


def test_a_fault_in_the_fleet_is_at_its_cell():
    faults = faults_of(CLEAN, BANKS, vehicles=FLEET.replace("Kenanga", "Mawar").replace(";6;;", ";-6;;"), dumps=DUMPS)
    assert [(fault.file, fault.row, fault.header) for fault in faults] == [
        ("armada", 3, "Kapasitas (m3)"),
        ("armada", 4, "Pangkalan"),
    ]


def test_a_fleet_that_every_bank_would_have_is_warned_of():
    assert "each of the 2 banks" in read(banks=BANKS, vehicles="Kendaraan,Jumlah,Kapasitas\nTossa,2,300").warnings[0]


def test_dumps_that_no_vehicle_names_are_used():
    assert [vehicle.unload_at for vehicle in read(dumps=DUMPS).instance.vehicles] == [["TPA Utara"]] * 2
    assert "unload_at" not in SETTINGS["vehicles"][0]


WEEK = SETTINGS | {"days": ["Mon", "Tue", "Wed", "Thu", "Fri"]}


@pytest.mark.parametrize(
    ("text", "visits", "patterns"),
    [
        ("Senin, Kamis", 1, [["Mon", "Thu"]]),
        ("setiap Selasa dan Jum'at", 1, [["Tue", "Fri"]]),
        ("Senin/Kamis", 1, [["Mon", "Thu"]]),
        ("Mon, Thu / Tue, Fri", 1, [["Mon", "Thu"], ["Tue", "Fri"]]),
        ("Rabu atau Kamis", 1, [["Wed"], ["Thu"]]),
        ("Senin s/d Rabu", 1, [["Mon", "Tue", "Wed"]]),
        ("setiap hari", 1, [WEEK["days"]]),
        ("2x seminggu", 2, None),
        ("seminggu 3 kali", 3, None),
        ("twice a week", 2, None),
    ],
)
@pytest.mark.parametrize("header", ["Jadwal", "Frekuensi", "Hari pengambilan"])
def test_days_and_visits(header, text, visits, patterns):
    (resident,) = read(
        column_of(header, text, "Senin" if header != "Frekuensi" else "1"), settings=WEEK
    ).instance.residents[:1]
    assert (resident.visits, resident.day_patterns) == (visits, patterns)


@pytest.mark.parametrize(
    ("header", "text"), [("day_patterns", "Sabtu"), ("visits", "6"), ("visits", "2 minggu sekali")]
)
def test_a_day_that_the_plan_lacks_is_refused_at_its_cell(header, text):
    (fault,) = faults_of(column_of(header, text), settings=WEEK)
    assert (fault.row, fault.header) == (2, header)


def test_the_tables_give_the_plan_its_days():
    assert read(column_of("Hari", "Kamis", "Senin, Kamis")).instance.days == ["Senin", "Kamis"]
    assert read(column_of("Hari", "Senin", "senin")).instance.days is None
    assumed = read(column_of("Frekuensi", "2x seminggu"))
    assert assumed.instance.days == ["Senin", "Selasa", "Rabu", "Kamis", "Jumat", "Sabtu"]
    assert "no working days are set" in assumed.warnings[0]
    working = read(column_of("visits", "2"), vehicles="id,capacity,days\nv,9,Senin-Kamis").instance
    assert working.days == working.vehicles[0].days == ["Monday", "Tuesday", "Wednesday", "Thursday"]


SHEETS = {
    "Warga": [["Nama", "Lat", "Lon", "Kertas (kg)"], ["Ani", -7.79, 110.37, 4]],
    "Bank Sampah": [["Nama", "Lat", "Lon"], ["Melati", -7.8, 110.37]],
    "Armada": [["Kendaraan", "Kapasitas"], ["Tossa", 300]],
    "TPA": [["Nama", "Lat", "Lon"], ["Utara", -7.7, 110.4]],
}


def test_one_workbook_is_a_whole_instance():
    settings = [
        ["Pengaturan", "Nilai"],
        ["Kecepatan (km/jam)", 15],
        ["Harga kertas", "Rp 1.500"],
        ["Hari", "Senin-Selasa"],
    ]
    instance = read_instance(workbook(**SHEETS, Pengaturan=settings), "week.xlsx")
    assert [one.id for one in (*instance.places, *instance.vehicles)] == ["Melati", "Ani", "Utara", "Tossa"]
    assert (instance.speed, instance.self_delivery.rates, instance.days) == (15, {"kertas": 1500}, ["Senin", "Selasa"])


def test_a_wrong_setting_is_named_by_its_row():
    with pytest.raises(InputError) as caught:
        read_instance(workbook(**SHEETS, Settings=[["speed", -1], ["colour", "red"]]), "day.xlsx")
    assert [(fault.sheet, fault.row, fault.code) for fault in caught.value.faults] == [
        ("Settings", 1, "out_of_range"),
        ("Settings", 2, "unknown_field"),
    ]


def test_a_workbook_given_as_the_residents_fills_the_lists_that_nothing_else_gives():
    imported = read(workbook(**SHEETS), settings={"banks": SETTINGS["banks"]})
    assert [one.id for one in (*imported.instance.banks, *imported.instance.vehicles)] == ["B1", "Tossa"]
    assert 'the sheets "Bank Sampah" are not read' in imported.warnings[0]

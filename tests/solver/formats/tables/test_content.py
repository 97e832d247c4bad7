"""Columns that are known by their values, or by a word in a longer header."""

import pytest

from tests.solver.formats.tables.samples import SETTINGS, faults_of, read, residents_of

HERE = {"lat": -7.795, "lon": 110.375}


def one(header, row, **options):
    (resident,) = residents_of(f"{header}\n{row}", **options)
    return resident


@pytest.mark.parametrize(
    "cell",
    [
        "-7.795, 110.375",
        "POINT Z (110.375 -7.795 0)",
        "https://maps.google.com/?q=-7.795%2C110.375",
        "https://www.google.com/maps/place/Toko/@-7.9,110.1,17z/data=!3m1!3d-7.795!4d110.375",
        "https://www.openstreetmap.org/?mlat=-7.795&mlon=110.375#map=15/-7.9/110.1",
        "geo:-7.795,110.375",
        "7°47'42\"S 110°22'30\"E",
    ],
)
def test_a_place_is_found_under_any_header(cell):
    assert one("Di mana?;berat", f"{cell};4")["location"] == pytest.approx(HERE)


def test_a_short_link_is_refused_for_what_it_is():
    (fault,) = faults_of("Peta;berat\nhttps://maps.app.goo.gl/AbCd;4")
    assert "holds no coordinates" in fault.message


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Lintang (LS);Bujur (BT)", "7,795;110,375"),
        ("Latitude (S);Longitude", "-7.795;110.375"),
        ("LS;BT", "7°47'42\";110°22'30\""),
        ("geo_lng;geo_lat", "110.375;-7.795"),
        ("first;second", "110.3750;-7.7950"),
    ],
)
def test_two_columns_of_degrees(header, row):
    assert one(f"{header};berat", f"{row};4")["location"] == pytest.approx(HERE)


def test_the_questions_of_a_form():
    header = (
        "Cap waktu;Nama kepala keluarga;Bisa dihubungi di;Pin rumah;Kira-kira berapa kg?;Maunya bagaimana?;Kapan ada?"
    )
    row = "1/2/2026 8:00:11;Ani;0812-3456-7890;-7.795, 110.375;4,5;Saya antar sendiri ke bank;08.00 - 10.00"
    assert one(header, row) == {
        "id": "Ani",
        "location": HERE,
        "amount": 4.5,
        "service": "self_delivery",
        "time_windows": [(480, 600)],
        "metadata": {"name": "Ani", "phone": "0812-3456-7890", "Cap waktu": "1/2/2026 8:00:11"},
    }


def test_remarks_reach_the_driver_and_keep_their_header():
    resident = one("id,lat,lon,berat,Catatan", "1,-7.795,110.375,4,pagar hijau")
    assert resident["metadata"] == {"notes": "pagar hijau", "Catatan": "pagar hijau"}


def test_what_only_resembles_a_field_is_left_alone():
    imported = read("id,lat,lon,berat,Rekening,RT-RW,Transaksi\n1,-7.795,110.375,4,Mandiri,01-02,Setor")
    assert imported.instance.residents[0].model_fields_set == {"id", "location", "amount", "metadata"}
    assert imported.warnings == []


@pytest.mark.parametrize(
    ("title", "value"), [("Jumlah (Rp)", "9000"), ("Jumlah", "Rp 9.000"), ("Harga per kg", "9000")]
)
def test_money_is_never_an_amount(title, value):
    assert one(f"lat;lon;{title};Hasil timbangan", f"-7.795;110.375;{value};4")["amount"] == 4
    assert "no column is named amount" in faults_of(f"lat;lon;{title}\n-7.795;110.375;{value}")[0].message


def test_two_weights_are_not_chosen_between():
    (fault,) = faults_of("lat,lon,Januari (kg),Februari (kg)\n-7.795,110.375,4,5")
    assert "could both be amount" in fault.message


def test_materials_are_measures_and_their_weights_add_up():
    resident = one("lat,lon,Plastic (kg),Glass,Oil (litres),amounts.Cans", "-7.795,110.375,0.1,0.2,7,")
    assert (resident["amount"], resident["amounts"]) == (0.3, {"plastic": 0.1, "glass": 0.2, "oil litres": 7})
    resident = one("lat,lon,Berat (kg),Volume (liter)", "-7.795,110.375,4,120")
    assert (resident["amount"], resident["amounts"]) == (4, {"litres": 120})


@pytest.mark.parametrize(
    ("titles", "values"),
    [("Berat bulan lalu", "9"), ("Pagi,Sore", "08:00-10:00,15:00-17:00"), ("Jumlah", "2"), ("Datang", "08:30")],
)
def test_an_unused_column_that_seems_to_matter_is_a_warning(titles, values):
    table = f"id,lat,lon,berat,{titles}\n1,-7.795,110.375,4,{values}"
    imported = read(table)
    assert (len(imported.warnings), imported.notes) == (titles.count(",") + 1, [])
    assert "looks as if it matters" in imported.warnings[0]
    kept = dict.fromkeys(titles.split(","), "metadata")
    assert read(table, mapping={"residents": {"columns": kept}}).warnings == []


def test_a_banks_capacity_and_hours_in_other_words():
    (bank,) = read(
        banks="Nama,Lat,Lon,Daya tampung per hari (kg),Buka pukul\nA,-7.79,110.37,20,08.00-12.00"
    ).instance.banks
    assert (bank.capacity, bank.hours) == (20, (480, 720))


def test_thousands_among_hundreds_are_asked_about():
    table = "id,lat,lon,berat\n" + "".join(f"{i},-7.79,110.37,{text}\n" for i, text in enumerate(["{}", "{}", "2.500"]))
    assert faults_of(table.format(300, 900))[0].code == "ambiguous"
    assert residents_of(table.format(3, 9))[2]["amount"] == 2.5


def test_totals_and_signatures_are_left_out_but_a_forgotten_place_is_not():
    table = "No,Nama,Lat,Lon,Berat\n1,Ani,-7.79,110.37,4\n"
    imported = read(f'{table},Jumlah semua,,,4\n\n,,"Sleman, 2 Mei",,\n,,Ketua,,\n')
    assert [resident.id for resident in imported.instance.residents] == ["1"]
    assert [note.partition(":")[0] for note in imported.notes[1:]] == ["warga, row 3", "warga, row 5"]
    assert {fault.row for fault in faults_of(f"{table}2,Budi,,,\n")} == {3}


def test_names_that_repeat_give_way_to_row_numbers():
    imported = read("Nama,Lat,Lon,Berat\nSri,-7.79,110.37,4\nSri,-7.78,110.37,4\nSri,-7.78,110.37,4\n")
    assert [resident.id for resident in imported.instance.residents] == ["2", "3", "4"]
    assert imported.warnings == ["warga, row 4: this row has the name and the place of row 3; both are read"]


def test_addresses_alone_get_one_message():
    (fault,) = faults_of("Nama,Alamat,Berat\nAni,Gang 1,4\nBudi,Gang 2,5\n")
    assert "no column has coordinates" in fault.message


def test_a_matrix_needs_no_coordinates():
    settings = {"banks": [{"id": "B"}], "travel": {"metric": "matrix", "distances": [[0, 1], [1, 0]]}}
    assert one("id,berat", "A,4", settings=settings) == {"id": "A", "amount": 4}


def test_dropped_decimal_points_get_one_message():
    (fault,) = faults_of("id;lat;lon;berat\n1;-7795;110375;4\n2;-7.801;110362;5\n")
    assert (fault.code, "format the column as text" in fault.message) == ("lost_decimal", True)


def test_projected_coordinates_are_named_and_can_be_planned_in_kilometres():
    table = "geom;amount\nPOINT (2683000 1247500.5);4\nPOINT (2684000 1247000);5\n"
    (fault,) = faults_of(table)
    assert (fault.code, "Swiss LV95" in fault.message) == ("projected", True)
    instance = read(table, "id;x;y\nB;2683500;1247000", mapping={"coordinates": "metres"}).instance
    assert [(at.location.x, at.location.y) for at in instance.places] == [
        (2683.5, 1247),
        (2683, 1247.5005),
        (2684, 1247),
    ]
    assert instance.speed == 25
    assert "UTM" in read("id;x;y;amount\n1;430100;9139000;4", "id;x;y\nB;430000;9139000").warnings[0]


def test_x_and_y_that_are_degrees():
    imported = read("id,X,Y,berat\n1,110.37512,-7.79534,4")
    assert imported.instance.residents[0].location.lat == -7.79534
    assert "look like degrees" in imported.warnings[0]
    plane = read("id,X,Y,berat\n1,110.37512,-7.79534,4", "id,x,y\nB,110.3,-7.7", mapping={"coordinates": "plane"})
    assert (plane.instance.on_earth, plane.warnings) == (False, [])
    assert not read("id,x,y,berat\n1,35.1234,49.5678,4\n2,12.3456,3.4567,4", "id,x,y\nB,0,0").instance.on_earth


def test_a_window_in_the_night_may_be_in_the_afternoon():
    table = "id,lat,lon,berat,dari,sampai\n1,-7.79,110.37,4,01.00,03.00\n"
    assert "write 13:00-15:00" in read(table).warnings[0]
    night = SETTINGS | {"banks": [SETTINGS["banks"][0] | {"hours": ["00:30", "08:00"]}]}
    assert read(table, settings=night).warnings == []


def test_a_day_with_no_hours_is_warned_of():
    (warning,) = read("id,lat,lon,berat\n1,-7.79,110.37,4", "id,lat,lon\nB,-7.8,110.37").warnings
    assert "start at midnight and stops take no time" in warning

import pytest

from tests.solver.formats.tables.samples import column_of, faults_of, read, residents_of


def amounts(*values, separator="\t", **options):
    return [
        resident["amount"] for resident in residents_of(column_of("amount", *values, separator=separator), **options)
    ]


def windows(*pairs):
    return "id;lat;lon;amount;window_start;window_end\n" + "".join(
        f"{i};-7;110;1;{start};{end}\n" for i, (start, end) in enumerate(pairs)
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12.5", 12.5),
        ("12,5", 12.5),
        ("0,125", 0.125),
        ("1.25E+1", 12.5),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\xa0234,5", 1234.5),
        ("1.234.567", 1234567),
        ("12,5 Kg", 12.5),
        ("\uff11\uff12", 12),
    ],
)
def test_numbers(text, value):
    assert amounts(text) == [value]


@pytest.mark.parametrize("text", ["n/a", "NaN", "inf", "1e999", "about 5", "500 g", "1,2,3", "1_000", "5%", "#DIV/0!"])
def test_what_is_no_number_is_refused_at_its_cell(text):
    (fault,) = faults_of(column_of("amount", "1", text))
    assert (fault.path, fault.place) == ("residents[1].amount", "warga, row 3, column D (amount)")


def test_a_number_that_reads_two_ways_is_not_guessed():
    (fault,) = faults_of(column_of("amount", "1.250", "8"))
    assert fault.code == "ambiguous"
    assert "could be 1.25 or 1250" in fault.message
    assert amounts("1.250", decimal="point") == [1.25]
    assert amounts("1.250", decimal="comma") == [1250]


def test_its_column_can_settle_it():
    assert amounts("1.250", "8.5") == [1.25, 8.5]
    assert amounts("1.250", "8,5") == [1250, 8.5]
    assert '"1.250" is read as 1250' in read(column_of("amount", "1.250", "8,5")).notes[0]
    assert faults_of(column_of("amount", "1.250", "8,5", "8.5"))[0].code == "ambiguous"


def test_other_columns_can_show_decimals_but_never_thousands():
    assert amounts("1.250", separator=",") == [1.25]
    assert residents_of("id;lat;lon;amount\n1;-7,79;110,37;1,250")[0]["amount"] == 1.25
    for row in ["1;-7,79;110,37;1.250", "1;-7.79;110.37;1.250", "1;-7.79;110.37;1,250"]:
        assert faults_of(f"id;lat;lon;amount\n{row}")[0].code == "ambiguous"


@pytest.mark.parametrize(
    ("lat", "lon"), [("-7,795", "110.375"), ("\u22127.795°", "110,375"), ("7°47'42\"S", "110°22'30\" BT")]
)
def test_coordinates(lat, lon):
    (resident,) = residents_of(f"id;lat;lon;amount\n1;{lat};{lon};1")
    assert resident["location"] == pytest.approx({"lat": -7.795, "lon": 110.375})


def test_coordinates_that_a_spreadsheet_has_mangled():
    (fault,) = faults_of("id;lat;lon;amount\n1;-7.795.123;110,37;1")
    assert (fault.column, "thousands mark" in fault.message) == ("B", True)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("8:00", 480),
        ("08.30", 510),
        ("8:00 AM", 480),
        ("12:15 a.m.", 15),
        ("12 PM", 720),
        ("1:05:30\u202fPM", 785.5),
        ("pukul 08.30 WIB", 510),
        ("0830", 510),
        ("25:00", 1500),
        ("540", 540),
        ("0", 0),
    ],
)
def test_times(text, minutes):
    assert residents_of(windows((text, "26:00")))[0]["time_windows"] == [(minutes, 1560)]


@pytest.mark.parametrize("text", ["8", "8.5", "8,30", "0.375", "0.25", "8:75", "13:00 PM", "morning", "-5"])
def test_doubtful_times_are_refused(text):
    (fault,) = faults_of(windows((text, "17:00")))
    assert (fault.row, fault.header) == (2, "window_start")


def test_bare_numbers_follow_the_rest_of_the_table():
    assert residents_of(windows(("30", "90.5")))[0]["time_windows"] == [(30, 90.5)]
    assert residents_of(windows(("0800", "1300")))[0]["time_windows"] == [(480, 780)]
    assert "540 is 09:00" in read(windows(("540", "660"))).notes[0]


def test_numbers_such_as_800_are_read_as_the_times_that_people_keep():
    assert residents_of(windows(("800", "1030")))[0]["time_windows"] == [(480, 630)]
    assert residents_of(windows(("810", "1020")))[0]["time_windows"] == [(810, 1020)]


def test_a_number_that_is_a_round_time_both_ways_is_not_read_in_silence():
    table = windows(("900", "1200"))
    assert "900 is 15:00" in read(table).warnings[0]
    fault, _ = faults_of(table.replace("window_start;window_end", "Jam Mulai;Jam Selesai"))
    assert (fault.code, "could be 09:00 or 15:00" in fault.message) == ("ambiguous", True)


def test_half_a_window_is_refused_at_its_empty_cell():
    (fault,) = faults_of(windows(("8:00", "")))
    assert (fault.row, fault.header) == (2, "window_end")


def test_durations():
    residents = residents_of(column_of("service_time", "5", "2,5 menit", "0:05", "00:02:30"))
    assert [resident["service_time"] for resident in residents] == [5, 2.5, 5, 2.5]
    assert faults_of(column_of("service_time", "5:00"))[0].code == "ambiguous"


def test_services():
    residents = residents_of(column_of("service", "Pick-up.", "JEMPUT", "Self Delivery", "antar sendiri", "3", "3.0"))
    assert [resident["service"] for resident in residents] == ["pickup"] * 2 + ["self_delivery"] * 2 + ["flexible"] * 2
    assert '"besok" is not pickup' in faults_of(column_of("service", "besok"))[0].message


def test_an_id_that_a_spreadsheet_has_rounded():
    assert "lost digits" in faults_of("id,lat,lon,amount\n3.47101E+15,-7,110,1")[0].message

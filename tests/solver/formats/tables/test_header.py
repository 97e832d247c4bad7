import pytest

from tests.solver.formats.tables.samples import CLEAN, RESIDENTS, column_of, faults_of, read, residents_of

BODY = CLEAN.split("\n", 1)[1]


@pytest.mark.parametrize(
    "header",
    [
        "ID, Name ,LAT,Lon,Service,AMOUNT,Service Time,Window-Start,windowEnd",
        "Customer ID,Full name,Latitude,lng,Service type,Weight (kg),Service time [min],Earliest,Latest",
        "Kode,Nama Warga,Lintang,Bujur,Jenis Layanan,berat_kg,Waktu Layanan (menit),Jam Mulai,Jam Selesai",
        "No.,Nama,lat,long,Tipe,Jumlah,Durasi,Dari,Sampai",
    ],
)
def test_synonyms_in_any_case_and_spacing(header):
    assert residents_of(f"{header}\n{BODY}") == RESIDENTS


def test_other_columns_become_metadata_and_are_noted():
    imported = read("No,Kode,Alamat,No. HP,RT,RT,,lat,lon,Jenis,Berat\n1,A,Gang 3,0812,02,03,x,-7.79,110.37,plastik,4")
    (resident,) = imported.instance.residents
    assert (resident.id, resident.service, resident.amount) == ("A", "pickup", 4)
    others = {"No": "1", "RT": "02", "RT (F)": "03", "column G": "x", "Jenis": "plastik"}
    assert resident.metadata == {"address": "Gang 3", "phone": "0812", **others}
    assert all(f'"{key}"' in imported.notes[0] for key in others)


def test_names_stand_in_for_missing_ids_with_a_note():
    imported = read("Nama,lat,lon,berat\nSiti,-7.79,110.37,4")
    assert imported.instance.residents[0].id == "Siti"
    assert imported.notes == ['warga, column A: "Nama" is read as id']


@pytest.mark.parametrize(
    ("header", "column", "cause"),
    [
        ("id,lat,lon,berat,weight", "E", "column D (berat) could both be amount"),
        ("id,lat,lon,amount,amount", "E", "could both be amount"),
        ("id,lat,lon,note,other", None, "no column is named amount"),
        ("id,lat,amount,note,other", "B", "none for lon"),
        ("id,lat,lon,amount,window_end", "E", "none for window_start"),
        ("id,lat,lon,amount,service_tme", "E", "did you mean service_time?"),
        ("id,lat,lon,amount,Service time (hours)", "E", "durations are in minutes"),
    ],
)
def test_a_doubtful_header_is_refused(header, column, cause):
    (fault,) = faults_of(f"{header}\n1,-7,110,4,5")
    assert (fault.row, fault.column) == (1, column)
    assert cause in fault.message


def test_a_unit_that_is_not_converted_is_noted():
    assert "gram is not converted" in read("id,lat,lon,Berat (gram)\n1,-7.79,110.37,40").notes[0]


def test_several_windows_and_allowed_vehicles():
    header = "id,lat,lon,amount,window_start,window_end,Window start 2,Window end 2,allowed_vehicles"
    (resident,) = residents_of(f"{header}\n1,-7,110,4,8:00,9:00,13:00,14:00,cart; truck")
    assert resident["time_windows"] == [(480, 540), (780, 840)]
    assert resident["allowed_vehicles"] == ["cart", "truck"]
    (resident,) = residents_of(column_of("time_windows", "08.00 s/d 09.00; 1 pm - 2 pm"))
    assert resident["time_windows"] == [(480, 540), (780, 840)]


@pytest.mark.parametrize(
    ("header", "hours"),
    [("window_start;window_end", "08:00;17:00"), ("Jam Buka;Jam Tutup", "08.00;17.00"), ("hours", "8 AM - 5 PM")],
)
def test_banks(header, hours):
    table = f"id;Koordinat;Kapasitas;unload_time;opening_cost;{header}\nB9;-7.79, 110.37;500 kg;10;Rp 1.250.000;{hours}"
    assert [bank.model_dump(exclude_unset=True) for bank in read(banks=table).instance.banks] == [
        {
            "id": "B9",
            "location": {"lat": -7.79, "lon": 110.37},
            "capacity": 500,
            "hours": (480, 1020),
            "unload_time": 10,
            "opening_cost": 1_250_000,
        }
    ]


def test_a_list_of_residents_is_not_taken_for_banks():
    assert "residents" in faults_of(None, CLEAN)[0].message

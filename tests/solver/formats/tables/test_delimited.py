import pytest

from tests.solver.formats.tables.samples import CLEAN, RESIDENTS, faults_of, read, residents_of

SEMICOLONS = CLEAN.replace(",", ";")
SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("é", "e\u0301"),
    "no-break spaces": CLEAN.replace("Siti ", "Siti\xa0"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "Excel's Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "separator hint": "sep=;\r\n" + SEMICOLONS,
    "title with commas": "Warga RW 05, Gondokusuman, Yogyakarta, 2025\n\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n", "\n,,,\n   \n"),
    "spaces": CLEAN.replace(",", " , "),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "ids kept from Excel": CLEAN.replace("007", '="007"'),
    "dashes for nothing": CLEAN.replace("8,,,", "8,-,-,-"),
    "column numbers": CLEAN.replace("007", "1,2,3,4,5,6,7,8,9\n007"),
    "totals": CLEAN + "Total,,,,,20.5,5,,\n",
    "header repeated": CLEAN.replace("008", CLEAN.splitlines()[0] + "\n008"),
}


@pytest.mark.parametrize("table", SAVED_AS.values(), ids=SAVED_AS)
def test_however_it_is_saved_the_residents_are_the_same(table):
    assert residents_of(table) == RESIDENTS


def test_a_clean_file_needs_no_notes():
    assert read(CLEAN).notes == []


@pytest.mark.parametrize(
    ("saved_as", "note"),
    [
        ("Windows-1252", 'code page cp1252; if "André" looks wrong'),
        ("title with commas", "warga, row 3: this is the header"),
        ("column numbers", "warga, row 2: the columns' numbers"),
        ("totals", "warga, row 4: a row of totals"),
        ("header repeated", "warga, row 3: a repeat of the header"),
    ],
)
def test_what_is_assumed_or_left_out_is_noted(saved_as, note):
    (only,) = read(SAVED_AS[saved_as]).notes
    assert note in only


@pytest.mark.parametrize(("name", "encoding"), [("Тупа", "cp1251"), ("级华", "gbk"), ("Łódź", "cp1250")])
def test_a_code_page_that_cannot_be_told_is_asked_for(name, encoding):
    table = CLEAN.replace("André", name).encode(encoding)
    (fault,) = faults_of(table)
    assert (fault.code, fault.row) == ("encoding", 3)
    assert residents_of(table, encoding=encoding)[1]["metadata"] == {"name": name}


def test_a_code_page_is_recognised_from_enough_text():
    names = ["Иванова Мария Петровна", "Соколов Алексей Николаевич", "Кузнецова Елена Сергеевна", "Попов Дмитрий"]
    table = "id,name,lat,lon,amount\n" + "".join(f"{i},{name},-7.79,110.37,1\n" for i, name in enumerate(names))
    imported = read(table.encode("cp1251"))
    assert [resident.metadata["name"] for resident in imported.instance.residents] == names
    assert "cp1251" in imported.notes[0]


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page():
    (fault,) = faults_of(CLEAN.encode().replace(b"Siti", b"Sit\xe9"))
    assert (fault.code, fault.row) == ("encoding", 2)


@pytest.mark.parametrize("encoding", ["klingon", "hex", "\0"])
def test_an_unknown_encoding_is_refused(encoding):
    assert "is not an encoding" in faults_of(CLEAN.encode("cp1252"), encoding=encoding)[0].message


def test_an_open_quotation_mark_does_not_swallow_rows():
    (fault,) = faults_of('id,lat,lon,amount,name\n1,-7.79,110.37,5,"Siti\n2,-7.78,110.36,6,Budi\n')
    assert (fault.code, fault.row) == ("syntax", 2)


def test_a_quoted_line_break_is_one_row():
    table = 'id,lat,lon,amount,address\n1,-7.79,110.37,5,"Jl. Mawar 3,\r\nRT 02"\n2,-7.78,110.36,{},\n'
    assert residents_of(table.format(6))[0]["metadata"] == {"address": "Jl. Mawar 3,\nRT 02"}
    assert faults_of(table.format("x"))[0].row == 3


def test_an_unquoted_decimal_comma_is_not_read_as_two_values():
    (fault,) = faults_of("id,lat,lon,amount\n1,-7.79,110.37,12,5\n")
    assert (fault.code, fault.row, fault.column) == ("syntax", 2, "E")


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "is empty"), (b"1,2,3\n", "no row names"), (b"\xd0\xcf\x11\xe0", "XLS"), (b"a" * 200_000, "too long")],
    ids=["empty", "no header", "XLS", "one long line"],
)
def test_what_is_no_table_is_refused(data, cause):
    (fault,) = faults_of(data)
    assert cause in fault.message
    assert (fault.file, fault.path) == ("warga", "residents")


def test_a_long_header_counts_in_every_row_that_would_repeat_it():
    table = f"id,lat,lon,amount,{'x' * 30_000}\n" + "".join(f"{i},-7.79,110.37,1,y\n" for i in range(100))
    assert faults_of(table, max_unpacked_bytes=1_000_000)[0].code == "too_large"


def test_empty_rows_are_not_read_without_end():
    assert faults_of(CLEAN + "\n" * 2**20)[0].code == "too_large"


@pytest.mark.parametrize("rows", [3, 500])
def test_the_row_limit_is_named(rows):
    table = "id,lat,lon,amount\n" + "".join(f"{i},-7.79,110.37,1\n" for i in range(rows))
    assert len(residents_of(table, max_residents=rows)) == rows
    (fault,) = faults_of(table, max_residents=2)
    assert (fault.code, fault.message) == ("too_large", "more than the limit of 2 rows")

import pytest

from solver.formats.tables import TableFile, TableOptions, parse_mapping, preview_tables
from tests.solver.formats.tables.samples import SETTINGS, faults_of, read, residents_of

SKIPS = "Ort;Nord;Ost;Inhalt;NIK\nMarkt;-7,79;110,37;7;3404\nSchule;-7,80;110,38;;3405\nHafen;7,81;110,36;2;3406\n"
COLUMNS = {"Ort": "name", "nord": "lat", "C": "lon", "Inhalt": "amount", "NIK": "ignore"}
MAPPING = {"columns": COLUMNS, "defaults": {"amount": 5, "service_time": "2,5 menit", "time_windows": "08:00-12:00"}}


def test_columns_by_header_or_letter_and_defaults_for_what_is_missing():
    first, second, _ = residents_of(SKIPS, mapping={"residents": MAPPING})
    assert first == {
        "id": "Markt",
        "location": {"lat": -7.79, "lon": 110.37},
        "amount": 7,
        "service_time": 2.5,
        "time_windows": [(480, 720)],
        "metadata": {"name": "Markt"},
    }
    assert second["amount"] == 5


def test_a_choice_outranks_a_header():
    table = "id,lat,lon,amount,net\n1,-7.79,110.37,9,4"
    assert residents_of(table, mapping={"residents": {"columns": {"net": "amount"}}})[0]["amount"] == 4


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"columns": COLUMNS | {"Inhalz": "amount"}}, 'names "Inhalz"'),
        ({"columns": COLUMNS | {"NIK": "colour"}}, 'cannot be read as "colour"'),
        ({"defaults": {"amount": "much"}}, "is not a number"),
        ({"defaults": {"amount": 1, "colour": 2}}, "not a field that can have a default"),
        ({"sheets": ["Juli"]}, 'there is no sheet "Juli"'),
        ({"default": {}}, 'did you mean "defaults"'),
    ],
)
def test_a_wrong_mapping_is_named(change, cause):
    (fault,) = faults_of(SKIPS, mapping={"residents": MAPPING | change})
    assert cause in fault.message


def test_places_are_moved_and_left_out_with_a_note():
    corrections = {"moved": {"Hafen": {"lat": -7.81, "lon": 110.36}}, "left_out": ["Markt", "Mond"]}
    imported = read(SKIPS, mapping={"residents": MAPPING | corrections})
    assert [(one.id, one.location.lat) for one in imported.instance.residents] == [("Schule", -7.8), ("Hafen", -7.81)]
    assert [note.rpartition(": ")[2] for note in imported.notes[-2:] + imported.warnings] == ["Hafen", "Markt", "Mond"]


def test_a_preview_shows_what_it_can_despite_faults():
    mapping = parse_mapping({"residents": {"columns": {"Nord": "lat", "Ost": "lon"}}})
    preview = preview_tables(SETTINGS, {"residents": TableFile("skips", SKIPS.encode())}, TableOptions(), mapping)
    (table,) = preview.tables
    assert [column.field for column in table.columns] == ["metadata", "lat", "lon", "metadata", "metadata"]
    assert (table.count, table.columns[3].examples, "amount" in table.given) == (3, ["7", "2"], False)
    assert [fault.code for fault in preview.faults] == ["missing"]
    assert preview.places[1].points == [(-7.79, 110.37), (-7.8, 110.38), (7.81, 110.36)]
    assert [(far.name, far.id, far.correction) for far in preview.far] == [
        ("residents", "4", {"lat": -7.81, "lon": 110.36})
    ]

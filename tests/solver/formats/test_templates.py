from solver.formats.tables import TableFile, read_tables
from solver.formats.templates import TEMPLATES
from solver.validation import warnings_for


def filled_in(suffix):
    tables = [TableFile(name, TEMPLATES[name].render()) for name in (f"residents.{suffix}", f"banks.{suffix}")]
    return read_tables({"vehicles": [{"id": "cart", "capacity": 100}]}, *tables)


def test_the_templates_read_back_alike_with_nothing_to_remark_on():
    from_csv, from_xlsx = filled_in("csv"), filled_in("xlsx")
    assert from_csv == from_xlsx
    assert from_csv.notes == warnings_for(from_csv.instance) == []
    assert [resident.service for resident in from_csv.instance.residents] == ["pickup", "flexible", "self_delivery"]
    assert from_csv.instance.banks[0].hours == (480, 1020)

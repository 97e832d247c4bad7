"""One small table, and ways to save and read others."""

import io

import pytest
from openpyxl import Workbook

from solver.errors import InputError
from solver.formats.tables import TableFile, TableOptions, read_tables

SETTINGS = {
    "banks": [{"id": "B1", "location": {"lat": -7.794, "lon": 110.37}}],
    "vehicles": [{"id": "cart", "capacity": 100}, {"id": "truck", "capacity": 2000}],
}
CLEAN = """\
id,name,lat,lon,service,amount,service_time,window_start,window_end
007,Siti Aminah,-7.7901,110.3721,flexible,12.5,5,09:00,11:00
008,André,-7.8012,110.3655,self_delivery,8,,,
"""
RESIDENTS = [
    {
        "id": "007",
        "location": {"lat": -7.7901, "lon": 110.3721},
        "service": "flexible",
        "amount": 12.5,
        "service_time": 5,
        "time_windows": [(540, 660)],
        "metadata": {"name": "Siti Aminah"},
    },
    {
        "id": "008",
        "location": {"lat": -7.8012, "lon": 110.3655},
        "service": "self_delivery",
        "amount": 8,
        "metadata": {"name": "André"},
    },
]


def read(residents=None, banks=None, settings=SETTINGS, **options):
    files = [
        None if table is None else TableFile(name, table.encode() if isinstance(table, str) else table)
        for name, table in [("warga", residents), ("bank", banks)]
    ]
    return read_tables({"residents": []} | settings, *files, TableOptions(**options))


def residents_of(table, **options):
    return [resident.model_dump(exclude_unset=True) for resident in read(table, **options).instance.residents]


def faults_of(*tables, **options):
    with pytest.raises(InputError) as caught:
        read(*tables, **options)
    return list(caught.value.faults)


def column_of(header, *values, separator="\t"):
    """A table whose last column is under test. Its coordinates have no decimal mark to go by."""
    amount = [] if header == "amount" else ["amount"]
    rows = [["id", "lat", "lon", *amount, header]]
    rows += [[f"R{i}", "-7", "110", *["1"] * len(amount), value] for i, value in enumerate(values)]
    return "\n".join(separator.join(row) for row in rows)


def workbook(edit=None, **sheets):
    """`edit` is given the first sheet before it is saved."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()

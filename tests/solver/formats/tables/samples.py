"""One small table, and ways to save and read others."""

import io
import json
import zipfile
from xml.sax.saxutils import escape

import pytest
import xlwt
from openpyxl import Workbook

from solver.errors import InputError
from solver.formats.tables import TableFile, TableOptions, parse_mapping, read_tables

SETTINGS = {
    "banks": [{"id": "B1", "location": {"lat": -7.794, "lon": 110.37}, "hours": ["07:00", "17:00"]}],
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


def read(residents=None, banks=None, settings=SETTINGS, mapping=None, vehicles=None, dumps=None, **options):
    files = [
        None if table is None else TableFile(name, table.encode() if isinstance(table, str) else table)
        for name, table in [("warga", residents), ("bank", banks), ("armada", vehicles), ("tpa", dumps)]
    ]
    others = {"vehicles": files[2], "dumps": files[3], "mapping": mapping and parse_mapping(mapping)}
    return read_tables({"residents": []} | settings, *files[:2], TableOptions(**options), **others)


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


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def xls(rows, edit=None):
    """A value may be a pair of a number and its format."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Warga")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            value, shown_as = value if isinstance(value, tuple) else (value, "General")
            sheet.write(number, column, value, xlwt.easyxf(num_format_str=shown_as))
    if edit:
        edit(sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods_row(values, attributes=""):
    """A value that starts with < is a cell's own XML."""

    def cell(value):
        if isinstance(value, str) and value.startswith("<"):
            return value
        kind = 'o:value-type="string"' if isinstance(value, str) else f'o:value-type="float" o:value="{value}"'
        return f"<t:table-cell {kind}><x:p>{escape(str(value))}</x:p></t:table-cell>"

    return f"<t:table-row {attributes}>{''.join(map(cell, values))}</t:table-row>"


def ods(*rows):
    spaces = {"o": "office", "t": "table", "x": "text"}
    declared = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for k, name in spaces.items())
    table = f'<t:table t:name="Warga">{"".join(rows)}</t:table>'
    content = f"<o:document-content {declared}><o:body><o:spreadsheet>{table}</o:spreadsheet></o:body>"
    return zipped({"content.xml": f"{content}</o:document-content>"})


def geojson(*features):
    """Each feature is a geometry, or a point's coordinates, and its properties."""
    made = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": at} if isinstance(at, list) else at,
            "properties": own,
        }
        for at, own in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": made}).encode()


def kml(*placemarks):
    marks = "".join(f"<Placemark>{placemark}</Placemark>" for placemark in placemarks)
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{marks}</Folder></kml>'.encode()

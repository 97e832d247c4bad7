"""How long a synthetic table takes to read in each format, and a workbook of endless styles to be refused.

python -m benchmarks.tables [ROWS]
"""

import csv
import io
import json
import random
import sys
import time
import zipfile
from xml.sax.saxutils import escape

import xlwt

from solver.errors import InputError
from solver.exports.sheets import xlsx_bytes
from solver.formats.tables import TableFile, read_tables

HEADER = ["id", "name", "address", "lat", "lon", "service", "amount", "service_time", "window_start", "window_end"]
SETTINGS = {"banks": [{"id": "B", "location": {"lat": -7.8, "lon": 110.37}}]}


def households(count):
    rng = random.Random(1)
    for i in range(count):
        place = [round(-7.85 + rng.random() / 10, 6), round(110.32 + rng.random() / 10, 6)]
        hours = [f"{(start := rng.randint(7, 12)):02}:00", f"{start + 3}:00"]
        yield [f"R{i}", f"Household {i}", f"Street {i // 40}", *place, "pickup", rng.randint(2, 60) / 2, 3, *hours]


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return file.getvalue()


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows([HEADER, *rows])
    return text.getvalue().encode()


def as_xlsx(rows):
    return xlsx_bytes({"Residents": [HEADER, *rows]})


def as_xls(rows):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Residents")
    for number, row in enumerate([HEADER, *rows]):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(file)
    return file.getvalue()


def as_ods(rows):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    lines = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in [HEADER, *rows])
    table = f'<table:table table:name="Residents">{lines}</table:table>'
    return zipped({"content.xml": f"<office:document-content {spaces}>{table}</office:document-content>"})


def properties(row):
    return {name: value for name, value in zip(HEADER, row, strict=True) if name not in ("lat", "lon")}


def as_geojson(rows):
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": row[4:2:-1]}, "properties": properties(row)}
        for row in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def as_kml(rows):
    def placemark(row):
        data = "".join(f'<Data name="{k}"><value>{escape(str(v))}</value></Data>' for k, v in properties(row).items())
        point = f"<Point><coordinates>{row[4]},{row[3]}</coordinates></Point>"
        return f"<Placemark><ExtendedData>{data}</ExtendedData>{point}</Placemark>"

    return f"<kml><Document>{''.join(map(placemark, rows))}</Document></kml>".encode()


def endless_styles(rows):
    with zipfile.ZipFile(io.BytesIO(as_xlsx(rows[:3]))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/styles.xml"] = parts["xl/styles.xml"].replace(b"</cellXfs>", b"<xf/>" * 12 * 2**20 + b"</cellXfs>")
    return zipped(parts)


def main(count=50_000):
    rows = list(households(count))
    print("file,bytes,seconds,cpu_seconds,outcome")
    for write in (as_csv, as_xlsx, as_xls, as_ods, as_geojson, as_kml, endless_styles):
        file = TableFile(write.__name__.removeprefix("as_"), write(rows))
        start, cpu = time.perf_counter(), time.process_time()
        try:
            outcome = f"{len(read_tables(SETTINGS, file).instance.residents)} residents"
        except InputError as error:
            outcome = error.faults[0].code
        print(
            f"{file.name},{len(file.data)},{time.perf_counter() - start:.2f},{time.process_time() - cpu:.2f},{outcome}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""ODS, XLS, GeoJSON and KML, and what every kind of file does with damage."""

import gzip
import random

import pytest

from solver.formats.tables import TableFile, TableOptions, preview_tables
from tests.solver.formats.tables.samples import (
    CLEAN,
    RESIDENTS,
    SETTINGS,
    faults_of,
    geojson,
    kml,
    ods,
    ods_row,
    read,
    residents_of,
    unzipped,
    workbook,
    xls,
    zipped,
)

HEADER = CLEAN.splitlines()[0].split(",")
FIRST = ["007", "Siti Aminah", -7.7901, 110.3721, "flexible", 12.5, 5, "09:00", "11:00"]
SECOND = ["008", "André", -7.8012, 110.3655, "self_delivery", 8]
PADDED = '<t:table-cell o:value-type="float" o:value="7"><x:p>007</x:p></t:table-cell>'
SPACED = '<t:table-cell o:value-type="string"><x:p>Siti<x:s/><x:span>Aminah</x:span></x:p></t:table-cell>'
NINE = '<t:table-cell o:value-type="time" o:time-value="PT09H00M00S"><x:p>9:00 AM</x:p></t:table-cell>'
NOTHING = '<t:table-cell t:number-columns-repeated="16384"/>'


def properties(row):
    return {name: value for name, value in zip(HEADER, row, strict=False) if name not in ("lat", "lon")}


def placemark(row):
    data = "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in properties(row).items() if k != "name")
    point = f"<Point><coordinates>\n{row[3]},{row[2]},0 </coordinates></Point>"
    return f"<name>{row[1]}</name><ExtendedData>{data}</ExtendedData>{point}"


POINTS = [([row[3], row[2]], properties(row)) for row in (FIRST, SECOND)]
FILES = {
    "CSV": CLEAN.encode(),
    "XLSX": workbook(Warga=[HEADER, FIRST, SECOND]),
    "XLS": xls([HEADER, [(7, "000"), *FIRST[1:7], (9 / 24, "h:mm"), (11, "00.00")], SECOND]),
    "ODS": ods(
        ods_row(HEADER),
        ods_row([PADDED, SPACED, *FIRST[2:7], NINE, "11:00"]),
        ods_row([*SECOND, NOTHING]),
        ods_row([NOTHING], 't:number-rows-repeated="1048573"'),
    ),
    "GeoJSON": geojson(*POINTS),
    "GeoJSON, gzipped": gzip.compress(geojson(*POINTS), mtime=0),
    "KML": kml(placemark(FIRST), placemark(SECOND)),
    "KMZ": zipped({"doc.kml": kml(placemark(FIRST), placemark(SECOND))}),
}


@pytest.mark.parametrize("data", FILES.values(), ids=FILES)
def test_every_kind_of_file_gives_the_same_residents(data):
    assert residents_of(data) == RESIDENTS


@pytest.mark.parametrize("data", FILES.values(), ids=FILES)
def test_every_kind_of_file_has_the_limits(data):
    assert faults_of(data, max_residents=1)[0].code == "too_large"
    assert faults_of(data, max_unpacked_bytes=20)[0].code == "too_large"


@pytest.mark.parametrize("kind", ["XLSX", "ODS", "GeoJSON", "KML"])
def test_nesting_is_limited(kind):
    assert faults_of(FILES[kind], max_depth=3)[0].code == "too_deep"


def test_hidden_and_merged_rows():
    merged = '<t:table-cell o:value-type="float" o:value="4" t:number-rows-spanned="2"><x:p>4</x:p></t:table-cell>'
    rows = [["id", "lat", "lon", "amount"], ["A", -7.7, 110.3, merged], ["B", -7.8, 110.3, "<t:covered-table-cell/>"]]
    libre = read(ods(*map(ods_row, rows), ods_row(["C", -7.9, 110.3, 1], 't:visibility="filter"')))
    assert [(resident.id, resident.amount) for resident in libre.instance.residents] == [("A", 4), ("B", 4)]
    assert libre.warnings[0].endswith("left out: 4")

    def edit(sheet):
        sheet.write_merge(1, 2, 3, 3, 4)
        sheet.row(2).hidden = True

    old = read(xls([rows[0], rows[1][:3], rows[2][:3]], edit))
    assert [resident.amount for resident in old.instance.residents] == [4, 4]
    assert old.warnings[0].endswith("all the same: 3")


@pytest.mark.parametrize(
    "row",
    [
        ods_row(SECOND, 't:number-rows-repeated="999999999"'),
        ods_row(['<t:table-cell t:number-columns-repeated="999999999"><x:p>x</x:p></t:table-cell>']),
    ],
    ids=["rows", "columns"],
)
def test_endless_repeats_are_refused(row):
    assert faults_of(ods(ods_row(HEADER), row), max_residents=100, max_vehicles=100)[0].code == "too_large"


def test_features_that_are_not_points_are_named():
    line = {"type": "LineString", "coordinates": [[110, -7], [111, -7]]}
    for data in (geojson(POINTS[0], (line, {})), kml(placemark(FIRST), "<Polygon/>")):
        assert read(data).warnings == ["warga: these features are not single points, and are left out: 2"]
    (fault,) = faults_of(geojson(POINTS[0], (None, properties(SECOND))))
    assert (fault.row, fault.code) == (2, "missing")


def test_kml_in_the_encoding_that_it_declares():
    text = FILES["KML"].decode().replace('"1.0"', '"1.0" encoding="GBK"').replace("André", "王芳")
    assert residents_of(text.encode("gbk"))[1]["metadata"] == {"name": "王芳"}


def test_the_geometry_outranks_the_properties():
    (resident,) = residents_of(geojson(([110.37, -7.79], {"Latitude": 1, "lon": 2, "x": 3, "y": 4, "berat": 5})))
    assert resident["location"] == {"lat": -7.79, "lon": 110.37}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"banks": []}', "not GeoJSON"),
        (b'{"type": "FeatureCollection", ', "not valid JSON"),
        (b'// points\n{"type": "FeatureCollection"}', "not valid JSON"),
        (b"<kml>\n<name>\xe9</name></kml>", "at line 2"),
        (b"<html><table></table></html>", "a web page"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "damaged"),
        (zipped({"points.shp": b""}), "a shapefile"),
    ],
)
def test_what_is_no_table_is_named(data, cause):
    assert cause in faults_of(data)[0].message


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.9:
        parts = unzipped(data)
        name = rng.choice([name for name in parts if "theme" not in name and "docProps" not in name])
        return zipped(parts | {name: damaged(parts[name], rng)})
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, source = rng.randrange(len(data)), rng.randrange(len(data))
        pieces = [rng.randbytes(1), b"9" * 30, b"-", b"1e999", b"NaN", b"\\ud800", data[source : source + 12]]
        piece = rng.choice(pieces)
        data[at : at + rng.choice([0, len(piece), len(piece)])] = piece
    return bytes(data)


@pytest.mark.parametrize("kind", FILES)
def test_damage_gives_faults_and_never_a_crash(kind):
    rng, refused = random.Random(kind), 0
    for _ in range(120):
        files = {"residents": TableFile("warga", damaged(FILES[kind], rng))}
        preview = preview_tables(SETTINGS, files, TableOptions())
        assert preview.model_dump_json() and (preview.faults or preview.tables)
        refused += bool(preview.faults)
    assert refused

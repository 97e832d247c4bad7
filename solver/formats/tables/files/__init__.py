"""Opens a file of tables by its content: its name says little about what a program has put in it."""

import re

from solver.formats.tables.files.archive import Archive, gunzipped
from solver.formats.tables.files.book import Book, damage_refused
from solver.formats.tables.files.delimited import open_delimited
from solver.formats.tables.files.ods import open_ods
from solver.formats.tables.files.points import open_geojson, open_kml
from solver.formats.tables.grid import TableFile, TableOptions, refusal

__all__ = ["PACKED", "Book", "open_book"]

_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b\x08", b"\xd0\xcf\x11\xe0"
PACKED = (_ZIP, _GZIP, _XLS)
"""How the files start that may be far larger when read."""
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff")


def open_book(file: TableFile, options: TableOptions) -> Book:
    with damage_refused(file.name):
        if file.data.startswith(_GZIP):
            file = gunzipped(file, options.max_unpacked_bytes)
        if file.data.startswith(_ZIP):
            return _open_archive(Archive(file, options.max_unpacked_bytes), options)
        if file.data.startswith(_XLS):
            from solver.formats.tables.files.xls import open_xls

            return open_xls(file, options)
        if file.data.startswith(b"%PDF"):
            raise refusal(file.name, "unreadable", "this is a PDF document; save the table as XLSX or CSV")
        if file.data.startswith(_PICTURES):
            raise refusal(file.name, "unreadable", "this is a picture; save the table as XLSX or CSV")
        head = file.data[:4096].replace(b"\0", b"")
        if b'"FeatureCollection"' in head or re.match(
            rb'(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(?:\{\s*["}]|\[\s*[\[\]{])', head
        ):
            return open_geojson(file, options)
        if re.match(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(?:[?!]|kml|html|table)", head, re.IGNORECASE):
            if not re.search(rb"<(?:\w+:)?kml\b", head):
                raise refusal(file.name, "unreadable", "this is a web page or XML; save the table as XLSX or CSV")
            return open_kml(file, options)
    return open_delimited(file, options)


def _open_archive(archive: Archive, options: TableOptions) -> Book:
    if "content.xml" in archive.parts:
        return open_ods(archive, options)
    if kml := next((name for name in archive.parts if name.lower().endswith(".kml")), None):
        return open_kml(TableFile(archive.file, archive.read(kml)), options)
    if any(name.lower().endswith(".shp") for name in archive.parts):
        raise refusal(archive.file, "unreadable", "this is a shapefile; export its points as GeoJSON, KML or CSV")
    from solver.formats.tables.files.xlsx import open_xlsx  # openpyxl is slow to import.

    return open_xlsx(archive, options)

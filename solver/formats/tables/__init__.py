"""An instance's lists from spreadsheets and files of points, as people really save them.

`files` gives rows of cells, `columns` says what each column holds, `cells` reads the values, `records` and `table`
make a list of them, `draft` gathers the lists, and `joining` settles what lies between them.
"""

from solver.formats.tables.draft import WORKBOOK
from solver.formats.tables.grid import CellFault, DecimalMark, TableFile, TableOptions
from solver.formats.tables.mapping import TableMapping, parse_mapping
from solver.formats.tables.preview import Preview, preview_tables
from solver.formats.tables.reader import Imported, read_lists, read_tables
from solver.formats.tables.routes import PresentRoutes, read_routes

__all__ = [
    "WORKBOOK",
    "CellFault",
    "DecimalMark",
    "Imported",
    "PresentRoutes",
    "Preview",
    "TableFile",
    "TableMapping",
    "TableOptions",
    "parse_mapping",
    "preview_tables",
    "read_lists",
    "read_routes",
    "read_tables",
]

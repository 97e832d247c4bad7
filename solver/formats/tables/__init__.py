"""Residents and banks from CSV and XLSX files, as people really save them."""

from solver.formats.tables.grid import CellFault, DecimalMark, TableFile, TableOptions
from solver.formats.tables.reader import Imported, read_tables

__all__ = ["CellFault", "DecimalMark", "Imported", "TableFile", "TableOptions", "read_tables"]

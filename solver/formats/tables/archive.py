"""Unpacks an XLSX file within a limit, trusting none of the sizes that it states."""

import io
import zipfile

from solver.formats.tables.grid import TableFile, refusal

_MAX_PARTS = 5_000
_CHUNK = 2**20


def unpacked(file: TableFile, limit: int) -> io.BytesIO:
    """The same archive without compression, so that nothing that reads it can be made to inflate more."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(file.data)) as packed, zipfile.ZipFile(copy, "w") as plain:
        parts = {part.filename: part for part in packed.infolist()}
        if len(parts) > _MAX_PARTS:
            raise refusal(file.name, "too_large", f"the workbook has more than the limit of {_MAX_PARTS:,} parts")
        if (size := sum(part.file_size for part in parts.values())) > limit:
            raise refusal(file.name, "too_large", f"unpacks to {size:,} bytes, more than the limit of {limit:,}")
        for name, part in parts.items():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("a workbook is not compressed in this way")
            with packed.open(part) as source, plain.open(name, "w") as target:
                while chunk := source.read(_CHUNK):  # Ends at the stated size, and fails if that was not the end.
                    target.write(chunk)
    return copy

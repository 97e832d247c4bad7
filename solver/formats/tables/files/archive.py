"""Unpacks a file within a limit, trusting none of the sizes that it states."""

import gzip
import io
import zipfile

from solver.formats.tables.grid import TableFile, refusal

_MAX_PARTS = 5_000


class Archive:
    def __init__(self, file: TableFile, limit: int) -> None:
        self.file = file.name
        self._zip = zipfile.ZipFile(io.BytesIO(file.data))
        self.parts = {part.filename: part for part in self._zip.infolist()}
        if len(self.parts) > _MAX_PARTS:
            raise refusal(file.name, "too_large", f"the workbook has more than the limit of {_MAX_PARTS:,} parts")
        if (size := sum(part.file_size for part in self.parts.values())) > limit:
            raise refusal(file.name, "too_large", f"unpacks to {size:,} bytes, more than the limit of {limit:,}")
        self._read: dict[str, bytes] = {}

    def read(self, name: str) -> bytes:
        if name not in self._read:
            part = self.parts[name]
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("a workbook is not compressed in this way")
            with self._zip.open(part) as source:
                self._read[name] = source.read(part.file_size)  # Fails if the stated size was not the end.
        return self._read[name]


def gunzipped(file: TableFile, limit: int) -> TableFile:
    with gzip.open(io.BytesIO(file.data)) as source:
        data = source.read(limit + 1)
    if len(data) > limit:
        raise refusal(file.name, "too_large", f"unpacks to more than the limit of {limit:,} bytes")
    return TableFile(file.name, data)

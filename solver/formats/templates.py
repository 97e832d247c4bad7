"""Tables to fill in. Their few rows are synthetic, and show each way of writing a value."""

from dataclasses import dataclass

from solver.exports.sheets import CSV, XLSX, Rows, csv_bytes, xlsx_bytes

_RESIDENTS: Rows = [
    ["id", "name", "address", "lat", "lon", "service", "amount", "service_time", "window_start", "window_end"],
    ["R001", "Example household 1", "Example street 1", -7.7901, 110.3721, "pickup", 12.5, 5, "09:00", "11:00"],
    ["R002", "Example household 2", "Example street 2", -7.7968, 110.3664, "flexible", 8, 5, None, None],
    ["R003", "Example household 3", "Example street 3", -7.7955, 110.3712, "self_delivery", 4.25, None, None, None],
]
_BANKS: Rows = [
    ["id", "name", "address", "lat", "lon", "capacity", "window_start", "window_end"],
    ["B01", "Example bank 1", "Example street 4", -7.7942, 110.3695, 500, "08:00", "17:00"],
    ["B02", "Example bank 2", "Example street 5", -7.8011, 110.3648, None, "08:00", "12:00"],
]


@dataclass(frozen=True)
class Template:
    media_type: str
    _sheet: str
    _rows: Rows

    def render(self) -> bytes:
        if self.media_type == CSV:
            return csv_bytes(self._rows)
        return xlsx_bytes({self._sheet: self._rows}, text_columns="A")


TEMPLATES = {
    "residents.csv": Template(CSV, "Residents", _RESIDENTS),
    "residents.xlsx": Template(XLSX, "Residents", _RESIDENTS),
    "banks.csv": Template(CSV, "Banks", _BANKS),
    "banks.xlsx": Template(XLSX, "Banks", _BANKS),
}
"""By file name."""

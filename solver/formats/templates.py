"""Tables to fill in, in English or Indonesian. Their few rows are synthetic, and show each way of writing a value."""

from dataclasses import dataclass

from solver.exports.sheets import CSV, XLSX, Rows, Value, csv_bytes, xlsx_bytes
from solver.messages import Language

_SHEETS: dict[str, Rows] = {
    "Residents": [
        ["id", "name", "address", "lat", "lon", "service", "amount", "service_time", "window_start", "window_end"],
        ["R001", "Example household 1", "Example street 1", -7.7901, 110.3721, "pickup", 12.5, 5, "09:00", "11:00"],
        ["R002", "Example household 2", "Example street 2", -7.7968, 110.3664, "flexible", 8, 5, None, None],
        ["R003", "Example household 3", "Example street 3", -7.7955, 110.3712, "self_delivery", 4.25, None, None, None],
    ],
    "Banks": [
        ["id", "name", "address", "lat", "lon", "capacity", "window_start", "window_end"],
        ["B01", "Example bank 1", "Example street 4", -7.7942, 110.3695, 500, "08:00", "17:00"],
        ["B02", "Example bank 2", "Example street 5", -7.8011, 110.3648, None, "08:00", "12:00"],
    ],
    "Vehicles": [
        ["name", "plate", "driver", "bank", "count", "capacity", "fixed_cost", "distance_cost", "shift", "break"],
        ["Cart", None, None, "Example bank 1", 2, 100, 20000, 0, "08:00-12:00", None],
        ["Truck", "XX 0000 XX", "Example driver 1", "B02", 1, 800, 90000, 2500, "08:00-16:00", "11:30-12:00"],
    ],
    "Dumps": [
        ["id", "name", "lat", "lon", "hours", "unload_time", "fee_per_amount"],
        ["D01", "Example landfill 1", -7.8215, 110.3902, "06:00-16:00", 15, 75],
    ],
    "Settings": [
        ["setting", "value"],
        ["name", "Example plan"],
        ["speed", 20],
        ["max_distance", 1.5],
        ["rate_per_distance", 600],
        ["rate_per_amount", 100],
        ["days", None],
    ],
    "Routes": [["vehicle", "order", "resident"], ["Cart", 1, "R002"], ["Cart", 2, "R001"]],
}
_INDONESIAN = {
    "Residents": "Warga",
    "Banks": "Bank Sampah",
    "Vehicles": "Kendaraan",
    "Dumps": "TPA",
    "Settings": "Pengaturan",
    "Routes": "Rute",
    "setting": "Pengaturan",
    "value": "Nilai",
    "id": "Kode",
    "name": "Nama",
    "address": "Alamat",
    "lat": "Lintang",
    "lon": "Bujur",
    "service": "Layanan",
    "amount": "Berat (kg)",
    "service_time": "Waktu layanan (menit)",
    "capacity": "Kapasitas (kg)",
    "window_start": "Jam mulai",
    "window_end": "Jam selesai",
    "hours": "Jam operasional",
    "shift": "Jam kerja",
    "plate": "Plat nomor",
    "driver": "Sopir",
    "bank": "Pangkalan",
    "count": "Jumlah unit",
    "break": "Istirahat",
    "fixed_cost": "Biaya tetap (Rp)",
    "distance_cost": "Biaya per km (Rp)",
    "unload_time": "Waktu bongkar (menit)",
    "fee_per_amount": "Tarif per kg (Rp)",
    "speed": "Kecepatan (km/jam)",
    "max_distance": "Jarak antar maksimal (km)",
    "days": "Hari kerja",
    "rate_per_distance": "Imbalan per km (Rp)",
    "rate_per_amount": "Imbalan per kg (Rp)",
    "vehicle": "Kendaraan",
    "order": "Urutan",
    "resident": "Warga",
    "Cart": "Gerobak",
    "Truck": "Truk",
    "pickup": "jemput",
    "flexible": "fleksibel",
    "self_delivery": "antar sendiri",
    "Example plan": "Rencana contoh",
    "Example household": "Rumah contoh",
    "Example street": "Jalan Contoh",
    "Example bank": "Bank contoh",
    "Example driver": "Sopir contoh",
    "Example landfill": "TPA contoh",
}


@dataclass(frozen=True)
class Template:
    media_type: str
    _sheets: tuple[str, ...]

    def render(self, language: Language = "en") -> bytes:
        sheets = {
            str(_in(language, name)): [[_in(language, value) for value in row] for row in _SHEETS[name]]
            for name in self._sheets
        }
        return csv_bytes(*sheets.values()) if self.media_type == CSV else xlsx_bytes(sheets, text_columns="A")


def _in(language: Language, value: Value) -> Value:
    if language == "en" or not isinstance(value, str):
        return value
    stem = value.rstrip(" 0123456789")
    return _INDONESIAN.get(stem, stem) + value[len(stem) :]


TEMPLATES = {"workbook.xlsx": Template(XLSX, ("Residents", "Banks", "Vehicles", "Settings"))} | {
    f"{name.lower()}.{suffix}": Template(media_type, (name,))
    for name in _SHEETS
    for suffix, media_type in [("csv", CSV), ("xlsx", XLSX)]
}
"""By file name."""

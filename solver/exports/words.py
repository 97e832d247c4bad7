"""The exports' own words and numbers, in English and Indonesian."""

from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "id"]

_WORDS = {
    "plan": ("Collection plan", "Rencana pengumpulan"),
    "driver_sheets": ("Driver sheets", "Lembar pengemudi"),
    "payments": ("Drop-offs and payments", "Setoran dan pembayaran"),
    "summary": ("Summary", "Ringkasan"),
    "map": ("Map", "Peta"),
    "route": ("Route", "Rute"),
    "earlier_route": ("In the earlier plan", "Dalam rencana sebelumnya"),
    "routes": ("Routes", "Rute"),
    "stop": ("Stop", "Urutan"),
    "stops": ("Stops", "Perhentian"),
    "pickups": ("Pickups", "Penjemputan"),
    "drop_offs": ("Drop-offs", "Setoran"),
    "bank": ("Bank", "Bank sampah"),
    "banks": ("Banks", "Bank sampah"),
    "bank_name": ("Bank name", "Nama bank"),
    "bank_address": ("Bank address", "Alamat bank"),
    "bank_loads": ("Bank loads", "Muatan bank sampah"),
    "unused_bank": ("Unused bank", "Bank tidak dipakai"),
    "unused_banks": ("Unused banks", "Bank yang tidak dipakai"),
    "unserved": ("Unserved", "Tidak terlayani"),
    "served": ("Residents served", "Warga terlayani"),
    "vehicle": ("Vehicle", "Kendaraan"),
    "vehicles": ("Vehicles", "Kendaraan"),
    "resident": ("Resident", "Warga"),
    "name": ("Name", "Nama"),
    "address": ("Address", "Alamat"),
    "phone": ("Phone", "Telepon"),
    "lat": ("Latitude", "Lintang"),
    "lon": ("Longitude", "Bujur"),
    "x": ("X", "X"),
    "y": ("Y", "Y"),
    "type": ("Type", "Jenis"),
    "time": ("Time", "Jam"),
    "hours": ("Open", "Jam buka"),
    "window": ("Window", "Jadwal"),
    "arrival": ("Arrival", "Tiba"),
    "start": ("Start", "Mulai"),
    "end": ("End", "Selesai"),
    "distance": ("Distance", "Jarak"),
    "amount": ("Amount", "Jumlah"),
    "load": ("Load", "Muatan"),
    "on_board": ("On board", "Muatan"),
    "capacity": ("Capacity", "Kapasitas"),
    "picked_up": ("Picked up", "Dijemput"),
    "dropped_off": ("Dropped off", "Disetor"),
    "payment": ("Payment", "Pembayaran"),
    "reason": ("Reason", "Alasan"),
    "message": ("Detail", "Keterangan"),
    "item": ("Item", "Uraian"),
    "value": ("Value", "Nilai"),
    "total": ("Total", "Total"),
    "cost": ("Cost", "Biaya"),
    "total_cost": ("Total cost", "Total biaya"),
    "cost_vehicles": ("Vehicle cost", "Biaya kendaraan"),
    "cost_travel": ("Travel cost", "Biaya perjalanan"),
    "cost_compensation": ("Compensation", "Kompensasi"),
    "cost_banks": ("Bank opening cost", "Biaya pembukaan bank"),
    "lower_bound": ("Lower bound on cost", "Batas bawah biaya"),
    "proven_optimal": ("Proven optimal", "Terbukti optimal"),
    "co2": ("CO2", "CO2"),
    "warning": ("Warning", "Peringatan"),
    "warnings": ("Warnings", "Peringatan"),
    "driver": ("Driver", "Pengemudi"),
    "date": ("Date", "Tanggal"),
    "signature": ("Signature", "Tanda tangan"),
    "weighed": ("Weighed", "Timbangan"),
    "leave": ("Leave", "Berangkat dari"),
    "return": ("Return to", "Kembali ke"),
    "unload_at": ("Unload at", "Bongkar muatan di"),
    "until": ("until", "sampai"),
    "arrive": ("arrive", "tiba"),
    "no_routes": ("No vehicle goes out in this plan.", "Tidak ada kendaraan yang berangkat dalam rencana ini."),
    "no_drop_offs": ("Nobody delivers to a bank in this plan.", "Tidak ada warga yang menyetor dalam rencana ini."),
    "straight_lines": (
        "Lines show the order of the stops, not the streets.",
        "Garis menunjukkan urutan perhentian, bukan jalan yang dilalui.",
    ),
    "pickup": ("Pickup", "Jemput"),
    "self_delivery": ("Self-delivery", "Antar sendiri"),
    "flexible": ("Flexible", "Fleksibel"),
    "unload": ("Unload", "Bongkar muatan"),
    "break": ("Break", "Istirahat"),
    "over_vehicle_capacity": ("Too much for any vehicle", "Melebihi kapasitas kendaraan"),
    "over_bank_capacity": ("Too much for any bank", "Melebihi kapasitas bank"),
    "no_bank_in_range": ("No bank in range", "Tidak ada bank dalam jangkauan"),
    "unreachable": ("No way there", "Tidak dapat dicapai"),
    "time_window": ("Cannot be reached in time", "Tidak dapat dicapai tepat waktu"),
    "no_vehicle": ("No suitable vehicle", "Tidak ada kendaraan yang sesuai"),
    "no_room": ("No room in the plan", "Tidak ada tempat dalam rencana"),
}
_DECIMAL_COMMA = str.maketrans(",.", ".,")
_DAY = 24 * 60


@dataclass(frozen=True)
class Words:
    language: Language

    def __getitem__(self, key: str) -> str:
        return _WORDS[key][self.language == "id"]

    def money(self, value: float) -> str:
        return self._local(f"{value:,.2f}")

    def distance(self, value: float) -> str:
        return self._local(f"{value:,.2f}")

    def number(self, value: float) -> str:
        """To two decimals, or to two digits of something smaller, without trailing zeros."""
        return self._local(f"{value:.2g}" if 1e-4 < abs(value) < 0.1 else f"{value:,.2f}".rstrip("0").rstrip("."))

    def clock(self, minutes: float) -> str:
        """To the nearest minute. A time on the next day has "+1" after it."""
        days, within = divmod(round(minutes), _DAY)
        mark = "." if self.language == "id" else ":"
        return f"{within // 60:02}{mark}{within % 60:02}" + (f" +{days}" if days else "")

    def span(self, ends: tuple[float, float]) -> str:
        return "\N{EN DASH}".join(map(self.clock, ends))

    def _local(self, number: str) -> str:
        return number.translate(_DECIMAL_COMMA) if self.language == "id" else number

"""The exports' own words and numbers, in English and Indonesian."""

from dataclasses import dataclass

from solver.messages import Language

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
    "cancelled": ("The search was stopped first", "Pencarian dihentikan lebih dulu"),
    "day": ("Day", "Hari"),
    "days": ("Days", "Hari"),
    "times": ("Times", "Jam"),
    "schedule": ("Residents' days", "Jadwal warga"),
    "service": ("Service", "Layanan"),
    "pickup_at": ("pickup at about", "dijemput sekitar pukul"),
    "bring_to": ("bring it to", "setor ke"),
    "site": ("Site", "Tempat bongkar"),
    "dump": ("Dump", "Tempat pembuangan"),
    "dumps": ("Dumps", "Tempat pembuangan"),
    "fees": ("Fees", "Retribusi"),
    "busiest_day": ("Busiest day", "Hari terpadat"),
    "skipped": ("Skipped", "Dilewati"),
    "cost_dumps": ("Dump fees", "Retribusi pembuangan"),
    "cost_skipped": ("Cost of skips", "Biaya warga yang dilewati"),
    "cost_co2": ("Price of CO2", "Harga CO2"),
    "cost_balance": ("Price of the longest route", "Harga rute terlama"),
    "more_warnings": ("and {count} more, which are in the report", "dan {count} lainnya, yang ada di laporan"),
    "actuals": ("Planned and actual", "Rencana dan realisasi"),
    "planned_start": ("Planned time", "Jam rencana"),
    "planned_amount": ("Planned amount", "Jumlah rencana"),
    "status": ("Status", "Status"),
    "difference": ("Difference", "Selisih"),
    "note": ("Note", "Catatan"),
    "reported_at": ("Reported at", "Dilaporkan pada"),
    "scan": ("Scan to open this route on a phone", "Pindai untuk membuka rute ini di ponsel"),
    "progress": ("{done} of {all} stops done", "{done} dari {all} perhentian selesai"),
    "next_stop": ("Next stop", "Perhentian berikutnya"),
    "chosen_stop": ("Stop", "Perhentian"),
    "back_to_next": ("Back to the next stop", "Kembali ke perhentian berikutnya"),
    "all_done": ("No pickups are left.", "Tidak ada jemputan lagi."),
    "navigate": ("Navigate", "Navigasi"),
    "call": ("Call", "Telepon"),
    "real_amount": ("Real amount", "Jumlah sebenarnya"),
    "collected": ("Collected", "Terangkut"),
    "missed": ("Missed", "Tidak terangkut"),
    "could_not_collect": ("Could not collect", "Tidak bisa diangkut"),
    "correct": ("Correct it", "Perbaiki"),
    "nobody_home": ("Nobody at home", "Tidak ada orang"),
    "no_waste": ("Nothing put out", "Tidak ada sampah"),
    "wrong_waste": ("Wrong kind of waste", "Jenis sampah tidak sesuai"),
    "blocked": ("Way blocked", "Jalan terhalang"),
    "vehicle_full": ("Vehicle full", "Kendaraan penuh"),
    "other": ("Another reason", "Alasan lain"),
    "no_link": (
        "This link is wrong, has expired or was withdrawn. Ask the dispatcher for a new one.",
        "Tautan ini salah, kedaluwarsa, atau sudah dicabut. Mintalah yang baru kepada petugas.",
    ),
    "no_route": (
        "Your vehicle has no route in the present plan. Keep this link, in case that changes.",
        "Kendaraan Anda tidak punya rute dalam rencana saat ini. Simpan tautan ini, kalau-kalau ada perubahan.",
    ),
    "out_of_service": (
        "Your vehicle is out of service. Its other stops have gone to other vehicles.",
        "Kendaraan Anda tidak beroperasi. Sisa perhentiannya dialihkan ke kendaraan lain.",
    ),
    "not_your_stop": (
        "That stop is no longer on your route, and nothing was saved. If you made it, tell the dispatcher.",
        "Perhentian itu tidak lagi ada di rute Anda, dan tidak ada yang disimpan. Beri tahu petugas jika sudah.",
    ),
    "bad_report": (
        "That was not saved. Give an amount of 0 or more, or a reason and at most a short note.",
        "Belum tersimpan. Isi jumlah 0 atau lebih, atau pilih alasan dengan catatan singkat.",
    ),
    "too_often": (
        "This link is being used too often. Wait a minute, then try again.",
        "Tautan ini terlalu sering dipakai. Tunggu satu menit, lalu coba lagi.",
    ),
    "try_later": (
        "The service cannot do that just now, and nothing was saved. Try again in a moment.",
        "Layanan sedang tidak dapat memprosesnya, dan tidak ada yang disimpan. Coba lagi sebentar lagi.",
    ),
}
_DECIMAL_COMMA = str.maketrans(",.", ".,")
_DAY = 24 * 60


@dataclass(frozen=True)
class Words:
    language: Language

    def __getitem__(self, key: str) -> str:
        return _WORDS[key][self.language == "id"]

    def heading(self, column: str) -> str:
        """A column such as `load.paper` is of a measure, whose name is the user's."""
        key, _, measure = column.partition(".")
        return f"{self[key]}: {measure}" if measure else self[key]

    def coordinates(self, point: tuple[float, float], on_earth: bool) -> str:
        """With decimal points in every language, as a map's search box takes them."""
        return f"{point[1]:.5f}, {point[0]:.5f}" if on_earth else f"{point[0]:g}, {point[1]:g}"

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

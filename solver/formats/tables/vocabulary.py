"""What people call the lists and their columns, in English and Indonesian."""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum
from typing import NamedTuple

from solver.formats.tables.grid import words

DETAILS = ("name", "address", "phone", "notes", "driver", "plate")
"""Metadata under fixed keys, which driver sheets and maps show."""
AXES = ("lat", "lon", "x", "y")

_UNIT = re.compile(
    r"(.+?)(?:\s*[(\[]([^()\[\]]*)[)\]]|[\s_/]+(kg|m3|l|liter|min|mins|minutes|menit|rp|idr))\W*", re.I | re.S
)
_NUMBERED = re.compile(r"(\D+)([1-9])(\D*)")
_LONGEST_HEADER = 100


class Fit(IntEnum):
    """How surely a column holds a field."""

    CHOSEN = 0
    """By the user's mapping."""
    EXACT = 1
    SYNONYM = 2
    CLUE = 3
    """A word in a longer header points to it, and the values agree."""
    LOOSE = 4
    """A word with other meanings. It counts only where no column fits better."""
    CONTENT = 5
    """Only the values show it."""


class Meaning(NamedTuple):
    field: str
    fit: Fit
    window: int = 1
    """Which of several windows: window_start_2 belongs to the second."""
    unit: str = ""


def _meanings(**fields: str) -> dict[str, Meaning]:
    """Each field's names are "synonym, synonym; loose word, loose word"."""
    meanings: dict[str, Meaning] = {}
    for field, names in fields.items():
        for fit, group in zip([Fit.SYNONYM, Fit.LOOSE], names.split(";"), strict=False):
            meanings |= {words(name): Meaning(field, fit) for name in group.split(",") if name.strip()}
        meanings[words(field)] = Meaning(field, Fit.EXACT)
    return meanings


@dataclass(frozen=True)
class Kind:
    """One of the lists that a table can hold."""

    name: str
    meanings: dict[str, Meaning]
    sheet_names: frozenset[str]
    required: tuple[str, ...]
    windows: str = ""
    """The field that `window_start` and `window_end` fill."""
    quantity: str = ""
    """Its `amount` or its `capacity`."""
    measures: str = ""
    """The field that holds the same for named measures."""

    @functools.cached_property
    def fields(self) -> list[str]:
        return list(dict.fromkeys(meaning.field for meaning in self.meanings.values()))

    def meaning(self, header: str) -> Meaning | None:
        if len(header) > _LONGEST_HEADER:
            return None
        name, unit = header, ""
        if words(header) not in self.meanings and (parts := _UNIT.fullmatch(header)):
            name, unit = parts[1], parts[2] or parts[3] or ""
        if known := self.meanings.get(words(name)):
            return known._replace(unit=unit)
        numbered = _NUMBERED.fullmatch(words(name))
        if numbered and (known := self.meanings.get(numbered[1] + numbered[3])) and known.field.startswith("window_"):
            return known._replace(window=int(numbered[2]), unit=unit)
        return None

    def near_miss(self, header: str) -> str | None:
        """The field that this may be a misspelling of."""
        sure = [name for name, meaning in self.meanings.items() if meaning.fit < Fit.LOOSE and len(name) > 4]
        close = get_close_matches(words(header[:_LONGEST_HEADER]), sure, n=1, cutoff=0.9)
        return self.meanings[close[0]].field if close else None

    def known_among(self, headers: Iterable[str]) -> int:
        return len({meaning.field for header in headers if (meaning := self.meaning(header))})


def _names(text: str) -> frozenset[str]:
    return frozenset(words(name) for name in text.split(","))


_PHONE = (
    "phone number, telephone, tel, mobile, telepon, telp, hp, no hp, nomor hp, no telp, no telepon, nomor telepon; "
    "whatsapp, wa, no wa"
)
_NOTES = "note, remarks, comments, instructions, catatan; keterangan, ket, patokan, description, deskripsi"
_PLACE = {
    "lat": "latitude, lintang, garis lintang, lintang selatan, lintang utara; ls, lu",
    "lon": "longitude, lng, long, bujur, garis bujur, bujur timur, bujur barat; bt",
    "x": "x coordinate, koordinat x; easting",
    "y": "y coordinate, koordinat y; northing",
    "location": "; coordinates, lat lon, lat lng, lat long, gps, koordinat, titik koordinat, lokasi, wkt, geometry",
    "address": "street address, alamat, alamat lengkap, alamat rumah",
    "phone": _PHONE,
    "notes": _NOTES,
}
_FROM = "start time, earliest, ready time, tw start, time window start, jam mulai, waktu mulai, jam awal"
_UNTIL = "end time, latest, due time, tw end, time window end, jam selesai, waktu selesai, jam akhir"
_LOOSE_FROM, _LOOSE_UNTIL = "start, from, mulai, dari", "end, to, until, selesai, sampai, hingga"
_LOOSE_ID = "no, number, nomor, no urut"
_SITE = {
    "capacity": "max capacity, bank capacity, kapasitas, daya tampung",
    "window_start": f"{_FROM}, hours start, open, opens, opening time, buka, jam buka; {_LOOSE_FROM}",
    "window_end": f"{_UNTIL}, hours end, close, closes, closing time, tutup, jam tutup; {_LOOSE_UNTIL}",
    "hours": "opening hours, jam operasional, jam kerja; jam",
    "unload_time": "unloading time, waktu bongkar, lama bongkar",
}
_BASE = "base, depot, home bank, pangkalan, bank sampah, pool, garasi"

RESIDENTS = Kind(
    "residents",
    _meanings(
        id="resident id, customer id, household id, code, kode, id warga, kode warga, id nasabah, kode nasabah, "
        f"no nasabah, nomor nasabah, id pelanggan; resident, customer, {_LOOSE_ID}",
        name="resident name, customer name, full name, nama, nama warga, nama nasabah, nama lengkap",
        **_PLACE,
        service="service type, resident type, layanan, jenis layanan, tipe layanan; type, mode, jenis, tipe, metode",
        amount="weight, demand, waste amount, berat, berat sampah, jumlah sampah, bobot; "
        "quantity, qty, volume, kg, load, waste, jumlah, muatan, sampah",
        service_time="service duration, stop time, waktu layanan, lama layanan, durasi layanan, waktu pelayanan; "
        "duration, durasi",
        window_start=f"{_FROM}; {_LOOSE_FROM}, open, jam buka",
        window_end=f"{_UNTIL}; {_LOOSE_UNTIL}, close, jam tutup",
        time_windows="time window, window, windows, pickup window, jendela waktu, jam jemput, waktu jemput; "
        "hours, time, jam, waktu",
        allowed_vehicles="allowed vehicle, kendaraan yang diizinkan, kendaraan diizinkan; vehicles, kendaraan",
        skip_cost="cost of skipping, biaya lewat, biaya dilewati, biaya jika dilewati; penalty, prize, denda",
        visits="visits per week, visits a week, kunjungan per minggu; kunjungan, frequency, frekuensi",
        day_patterns="day pattern, pola hari; pickup days, collection days, hari jemput, hari angkut, days, day, "
        "schedule, hari, jadwal",
    ),
    _names("residents, resident, customers, households, warga, data warga, nasabah, data nasabah"),
    required=("location", "amount"),
    windows="time_windows",
    quantity="amount",
    measures="amounts",
)
BANKS = Kind(
    "banks",
    _meanings(
        id=f"bank id, depot id, code, kode, id bank, kode bank; bank, depot, bank sampah, {_LOOSE_ID}",
        name="bank name, nama, nama bank, nama bank sampah",
        **_PLACE,
        **_SITE,
        opening_cost="biaya buka, biaya pembukaan; fixed cost, biaya tetap",
    ),
    _names("banks, bank, depots, waste banks, bank sampah, data bank"),
    required=("location",),
    windows="hours",
    quantity="capacity",
    measures="capacities",
)
DUMPS = Kind(
    "dumps",
    _meanings(
        id=f"dump id, code, kode, kode tpa; dump, landfill, tpa, tps, {_LOOSE_ID}",
        name="dump name, nama, nama tpa, nama tps",
        **_PLACE,
        **_SITE,
        fee_per_amount="fee, fee per kg, gate fee, tipping fee, tarif, tarif per kg, retribusi, biaya per kg; biaya",
    ),
    _names("dumps, dump, landfills, transfer stations, tpa, tpst, tempat buang, tempat pembuangan, pembuangan"),
    required=("location",),
    windows="hours",
    quantity="capacity",
    measures="capacities",
)
VEHICLES = Kind(
    "vehicles",
    _meanings(
        id="vehicle id, code, kode, id kendaraan, kode kendaraan",
        name="vehicle, vehicle name, vehicle type, kendaraan, nama kendaraan, jenis kendaraan, armada; "
        "type, nama, jenis, tipe",
        driver="driver name, sopir, supir, pengemudi, nama sopir, nama supir, nama pengemudi; petugas",
        plate="number plate, licence plate, license plate, registration, plat, pelat, plat nomor, pelat nomor, "
        "no plat, nomor plat, nopol, no polisi, nomor polisi",
        phone=_PHONE,
        notes=_NOTES,
        bank=_BASE,
        count="number of vehicles, how many, jumlah unit, jumlah kendaraan; quantity, qty, units, jumlah, unit",
        capacity="max load, payload, kapasitas, daya angkut, muatan maksimal; muatan",
        fixed_cost="cost per day, daily cost, biaya tetap, biaya harian, biaya per hari; sewa",
        distance_cost="cost per km, biaya per km, biaya km, biaya jarak, ongkos per km, bbm per km",
        duration_cost="cost per minute, biaya per menit",
        window_start=f"{_FROM}, shift start, jam berangkat, jam masuk; {_LOOSE_FROM}",
        window_end=f"{_UNTIL}, shift end, jam pulang; {_LOOSE_UNTIL}",
        shift="working hours, jam kerja, jam operasional; hours, jam",
        max_duration="longest route, max minutes, durasi maksimal, lama kerja maksimal, lama kerja",
        max_trips="trips, rit, ritase, jumlah rit, rit maksimal",
        unload_at="unloads at, bongkar di, tempat bongkar, buang ke; dump, dumps, tpa",
        days="working days, hari kerja, hari operasi; hari",
        break_window="driver break window, driver break, break, jam istirahat, istirahat",
        break_start="istirahat mulai, mulai istirahat",
        break_end="istirahat selesai, selesai istirahat",
        break_duration="driver break duration, lama istirahat, durasi istirahat",
        max_work="driver break max work, kerja tanpa istirahat",
        max_stops="titik maksimal, maksimal titik, perhentian maksimal",
        max_distance="range, jarak maksimal, jarak tempuh maksimal",
        max_amount="angkutan maksimal, total muatan maksimal",
        overtime_after="lembur setelah",
        overtime_cost="biaya lembur, upah lembur",
        speed_factor="faktor kecepatan",
        co2_per_distance="co2, co2 per km, emisi, emisi per km",
        profile="profil",
    ),
    _names("vehicles, vehicle, fleet, trucks, kendaraan, data kendaraan, armada"),
    required=("capacity",),
    windows="shift",
    quantity="capacity",
    measures="capacities",
)
ROUTES = Kind(
    "routes",
    _meanings(
        vehicle="vehicle id, kendaraan, armada; truck, truk, plate, plat, nopol, driver, sopir",
        route="route id, route number, rute, trayek",
        order="sequence, position, stop number, urutan, urutan ke; stop, no urut, no",
        resident="resident id, customer, warga, nasabah, kode warga, id warga; id, code, kode, name, nama",
        bank=_BASE,
        day="hari",
        trip="rit, ritase",
    ),
    _names("routes, present routes, stops, rute, rute sekarang"),
    required=("resident",),
)
KINDS = {kind.name: kind for kind in (BANKS, RESIDENTS, VEHICLES, DUMPS, ROUTES)}
LISTS = ("banks", "residents", "vehicles", "dumps")
"""Those that an instance has."""

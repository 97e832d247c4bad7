"""What people call the columns and the services, in English and Indonesian."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum
from typing import NamedTuple

from solver.formats.tables.grid import words
from solver.model import Service

DETAILS = ("name", "address", "phone")
"""Metadata under fixed keys, which driver sheets and maps show."""

_UNIT = re.compile(r"(.+?)(?:\s*[(\[]([^()\[\]]*)[)\]]|[\s_/]+(kg|min|mins|minutes|menit|rp|idr))\W*", re.I | re.S)
_NUMBERED = re.compile(r"(\D+)([1-9])(\D*)")
_LONGEST_HEADER = 100


class Fit(IntEnum):
    """How surely a header names a field."""

    EXACT = 0
    SYNONYM = 1
    LOOSE = 2
    """A word with other meanings. It counts only where no column fits better."""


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
    """One of the two lists that a table can hold."""

    name: str
    meanings: dict[str, Meaning]
    sheet_names: frozenset[str]
    has_amount: bool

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

    def is_header(self, headers: list[str]) -> bool:
        """Whether these head a list of this kind, and not of the other."""
        amounts = any((meaning := RESIDENTS.meaning(header)) and meaning.field == "amount" for header in headers)
        return self.known_among(headers) >= 2 and amounts == self.has_amount


_PLACE = {
    "lat": "latitude, lintang, garis lintang",
    "lon": "longitude, lng, long, bujur, garis bujur",
    "x": "x coordinate, koordinat x",
    "y": "y coordinate, koordinat y",
    "location": "; coordinates, lat lon, lat lng, lat long, gps, koordinat, titik koordinat, lokasi",
    "address": "street address, alamat, alamat lengkap, alamat rumah",
    "phone": "phone number, telephone, tel, mobile, telepon, telp, hp, no hp, nomor hp, no telp, no telepon, "
    "nomor telepon; whatsapp, wa, no wa",
}
_FROM = "start time, earliest, ready time, tw start, time window start, jam mulai, waktu mulai, jam awal"
_UNTIL = "end time, latest, due time, tw end, time window end, jam selesai, waktu selesai, jam akhir"
_LOOSE_FROM, _LOOSE_UNTIL = "start, from, mulai, dari", "end, to, until, selesai, sampai, hingga"
_LOOSE_ID = "no, number, nomor, no urut"

RESIDENTS = Kind(
    "residents",
    _meanings(
        **_PLACE,
        id="resident id, customer id, household id, code, kode, id warga, kode warga, id nasabah, kode nasabah, "
        f"no nasabah, nomor nasabah, id pelanggan; resident, customer, {_LOOSE_ID}",
        name="resident name, customer name, full name, nama, nama warga, nama nasabah, nama lengkap",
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
    ),
    frozenset({"residents", "resident", "customers", "households", "warga", "datawarga", "nasabah", "datanasabah"}),
    has_amount=True,
)
BANKS = Kind(
    "banks",
    _meanings(
        **_PLACE,
        id=f"bank id, depot id, code, kode, id bank, kode bank; bank, depot, bank sampah, {_LOOSE_ID}",
        name="bank name, nama, nama bank, nama bank sampah",
        capacity="max capacity, bank capacity, kapasitas, daya tampung",
        window_start=f"{_FROM}, hours start, open, opens, opening time, buka, jam buka; {_LOOSE_FROM}",
        window_end=f"{_UNTIL}, hours end, close, closes, closing time, tutup, jam tutup; {_LOOSE_UNTIL}",
        hours="opening hours, jam operasional, jam kerja; jam",
        unload_time="unloading time, waktu bongkar, lama bongkar",
        opening_cost="biaya buka, biaya pembukaan; fixed cost, biaya tetap",
    ),
    frozenset({"banks", "bank", "depots", "wastebanks", "banksampah", "databank"}),
    has_amount=False,
)

_SERVICE_NAMES: dict[Service, str] = {
    "pickup": "pickup, picked up, home pickup, collect, collection, jemput, dijemput, penjemputan, ambil, diambil, 1",
    "self_delivery": "self delivery, self deliver, self, drop off, antar, antar sendiri, diantar, setor, "
    "setor sendiri, mandiri, 2",
    "flexible": "flexible, flex, either, both, fleksibel, bebas, keduanya, 3",
}
SERVICES = {words(name): service for service, names in _SERVICE_NAMES.items() for name in names.split(",")}
TOTALS = frozenset({"total", "totals", "grandtotal", "sum", "jumlah", "jumlahtotal"})

"""From a request's bytes to a job ready to store. All of this may run in a helper process."""

import hashlib
from dataclasses import dataclass
from functools import partial
from typing import Literal

from app.api.forms import Part, is_form, read_form
from app.api.limits import load_within, parse_within, read_within, vehicle_count
from app.settings import Settings
from solver.errors import Fault, InputError
from solver.formats.tables import TableFile, TableOptions, read_tables
from solver.model import Instance
from solver.validation import warnings_for
from wastebank.schemas import Validation
from worker.store.records import NewJob


@dataclass(frozen=True)
class Prepared:
    job: NewJob
    warnings: list[str]
    digest: str
    """Equal for requests that ask the same, however they are spaced, zipped or split into parts."""


def prepare(body: bytes, content_type: str, settings: Settings) -> Prepared:
    instance, warnings = _read(body, content_type, settings)
    job = NewJob.of(instance)
    return Prepared(job, warnings, hashlib.sha256(instance.model_dump_json().encode()).hexdigest())


def validate(body: bytes, content_type: str, settings: Settings) -> Validation:
    instance, warnings = _read(body, content_type, settings)
    return Validation(
        valid=True,
        name=instance.name,
        residents=len(instance.residents),
        banks=len(instance.banks),
        vehicles=vehicle_count(instance),
        warnings=warnings,
    )


def weight(body: bytes, content_type: str) -> int:
    """How many bytes there may be to read. A small workbook can unpack to a great many."""
    has_workbook = is_form(content_type) and b"PK\x03\x04" in body[: 2**20]
    return len(body) * 1000 if has_workbook else len(body)


def _read(body: bytes, content_type: str, settings: Settings) -> tuple[Instance, list[str]]:
    parts = read_form(body, content_type) if is_form(content_type) else {"settings": Part("", body)}
    whole = parts.get("settings")
    if "residents" in parts or "banks" in parts:
        imported = read_tables(
            load_within(whole.data, settings) if whole else {},
            _table(parts, "residents"),
            _table(parts, "banks"),
            _table_options(parts, settings),
            partial(parse_within, settings=settings),
        )
        return imported.instance, imported.notes + warnings_for(imported.instance)
    if whole is None:
        raise InputError([Fault("settings", "missing", "send an instance as `settings`, or tables with it")])
    instance = read_within(whole.data, whole.file_name, settings)
    return instance, warnings_for(instance)


def _table(parts: dict[str, Part], name: str) -> TableFile | None:
    return TableFile(parts[name].file_name or name, parts[name].data) if name in parts else None


def _table_options(parts: dict[str, Part], settings: Settings) -> TableOptions:
    return TableOptions(
        encoding=_word(parts.get("encoding")),
        decimal=_decimal(_word(parts.get("decimal"))),
        max_unpacked_bytes=settings.max_body_bytes,
        max_residents=settings.max_residents,
        max_banks=settings.max_banks,
    )


def _decimal(word: str | None) -> Literal["point", "comma"] | None:
    match word:
        case "point" | "comma" | None:
            return word
    raise InputError([Fault("decimal", "invalid", "must be 'point' or 'comma'")])


def _word(part: Part | None) -> str | None:
    return part.data[:64].decode(errors="replace").strip().lower() or None if part else None

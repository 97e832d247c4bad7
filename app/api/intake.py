"""From a request's bytes to a job ready to store. All of this may run in a helper process."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from app.api.digest import digest_of
from app.api.forms import TABLES, Part, is_form, read_form
from app.api.limits import load_within, parse_within, read_within, vehicle_count
from app.settings import Settings
from solver.errors import Fault, InputError
from solver.formats import is_table, split_settings
from solver.formats.tables import (
    Imported,
    Preview,
    TableFile,
    TableMapping,
    TableOptions,
    parse_mapping,
    preview_tables,
    read_lists,
)
from solver.formats.tables.files import PACKED
from solver.model import Instance
from solver.model.faults import under
from solver.validation import warnings_for
from wastebank.schemas import Validation
from worker.store.records import NewJob

_MOST_KEPT, _LONGEST_KEPT = 30, 1000


@dataclass(frozen=True)
class Prepared:
    job: NewJob
    warnings: list[str]
    digest: str


def prepare(body: bytes, content_type: str, settings: Settings) -> Prepared:
    read = _read(body, content_type, settings)
    return Prepared(_with_reading(NewJob.of(read.instance), read), _remarks(read), digest_of(read.instance))


def validate(body: bytes, content_type: str, settings: Settings) -> Validation:
    read = _read(body, content_type, settings)
    instance = read.instance
    return Validation(
        valid=True,
        name=instance.name,
        residents=len(instance.residents),
        banks=len(instance.banks),
        vehicles=vehicle_count(instance),
        warnings=_remarks(read),
    )


def preview(body: bytes, content_type: str, settings: Settings) -> Preview:
    return preview_tables(*_tables(_parts(body, content_type), settings))


def weight(body: bytes, content_type: str) -> int:
    """How many bytes there may be to read. A small workbook can unpack to a great many."""
    is_packed = any(start in body[: 2**20] for start in PACKED) if is_form(content_type) else body.startswith(PACKED)
    return max(len(body) * 1000, 2**20) if is_packed else len(body)


def _parts(body: bytes, content_type: str) -> dict[str, Part]:
    parts = read_form(body, content_type) if is_form(content_type) else {"settings": Part("", body)}
    if parts.keys().isdisjoint(("settings", *TABLES)):
        raise InputError([Fault("settings", "missing", "send an instance as `settings`, or tables with it")])
    return parts


def _read(body: bytes, content_type: str, settings: Settings) -> Imported:
    parts = _parts(body, content_type)
    if parts.keys().isdisjoint((*TABLES, "mapping")) and not is_table(
        parts["settings"].data, parts["settings"].file_name
    ):
        return Imported(read_within(parts["settings"].data, parts["settings"].file_name, settings), [])
    return read_lists(*_tables(parts, settings))


def _tables(
    parts: dict[str, Part], settings: Settings
) -> tuple[object, dict[str, TableFile], TableOptions, TableMapping | None, Callable[[object], Instance]]:
    """The arguments for reading them."""
    files = {
        name: TableFile(parts[name].file_name or name, parts[name].data)
        for name in ("settings", *TABLES)
        if name in parts
    }
    document, tables = split_settings(files, partial(_document, settings=settings))
    mapping = _mapping(parts["mapping"], settings) if "mapping" in parts else None
    return document, tables, table_options(parts, settings), mapping, partial(parse_within, settings=settings)


def _document(data: bytes, name: str, settings: Settings) -> object:
    """Only JSON can be a part of an instance."""
    if b"{" in data[:1024] or b"[" in data[:1024]:
        return load_within(data, settings)
    return read_within(data, name, settings).model_dump(mode="json", exclude_unset=True)


def _mapping(part: Part, settings: Settings) -> TableMapping:
    try:
        document = load_within(part.data, settings)
    except InputError as error:
        raise InputError(under("mapping", error.faults)) from None
    return parse_mapping(document)


def _remarks(read: Imported) -> list[str]:
    return [*warnings_for(read.instance), *read.warnings, *read.notes]


def _with_reading(job: NewJob, read: Imported) -> NewJob:
    """Cut short, because they come with every poll."""
    remarks = {"warnings": read.warnings, "notes": read.notes}
    kept = {name: [remark[:_LONGEST_KEPT] for remark in all_[:_MOST_KEPT]] for name, all_ in remarks.items()}
    return replace(job, facts=job.facts | {"reading": json.dumps(kept)}) if read.warnings or read.notes else job


def table_options(parts: dict[str, Part], settings: Settings) -> TableOptions:
    return TableOptions(
        encoding=_word(parts.get("encoding")),
        decimal=_decimal(_word(parts.get("decimal"))),
        max_unpacked_bytes=settings.max_body_bytes,
        max_residents=settings.max_residents,
        max_banks=settings.max_banks,
        max_vehicles=settings.max_vehicles,
        max_values=settings.max_values,
        max_depth=settings.max_depth,
    )


def _decimal(word: str | None) -> Literal["point", "comma"] | None:
    match word:
        case "point" | "comma" | None:
            return word
    raise InputError([Fault("decimal", "invalid", "must be 'point' or 'comma'")])


def _word(part: Part | None) -> str | None:
    return part.data[:64].decode(errors="replace").strip().lower() or None if part else None

"""The files that a command reads an instance from, and the flags that say how."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from app.cli.files import read_all
from app.cli.terminal import say
from solver.errors import Fault, InputError
from solver.formats import read_document, split_settings
from solver.formats.tables import (
    DecimalMark,
    Imported,
    TableFile,
    TableMapping,
    TableOptions,
    parse_mapping,
    read_lists,
)
from solver.formats.tables.vocabulary import LISTS
from solver.messages import Language, translate


@dataclass(frozen=True)
class Sources:
    file: Path | None
    residents: Path | None = None
    banks: Path | None = None
    vehicles: Path | None = None
    dumps: Path | None = None
    mapping: Path | None = None
    columns: list[str] | None = None
    defaults: list[str] | None = None
    coordinates: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None

    @property
    def paths(self) -> list[Path]:
        return list(self._named().values())

    def load(self, options: Mapping[str, object] | None = None, language: Language = "en") -> Imported:
        """Reads any supported format and says what it assumed. `options` that are not None replace the file's."""
        if not (self.file or self.residents):
            raise InputError([Fault("FILE", "missing", "give an instance or a workbook, or tables with --residents")])
        contents = read_all(self.paths)
        files = {name: TableFile(str(path), contents[path]) for name, path in self._named().items()}
        mapping = self._mapping(files.pop("mapping", None))
        settings, tables = split_settings(files, _document)
        settings = _with_options(settings, options or {})
        read = read_lists(settings, tables, TableOptions(self.encoding, self.decimal), mapping)
        for warning in read.warnings:
            say(translate(f"Warning: {warning}", language), "bold yellow")
        for note in read.notes:
            say(translate(f"Note: {note}", language), "yellow")
        return read

    def _named(self) -> dict[str, Path]:
        paths = {"settings": self.file, **{name: getattr(self, name) for name in (*LISTS, "mapping")}}
        return {name: path for name, path in paths.items() if path}

    def _mapping(self, file: TableFile | None) -> TableMapping | None:
        """The flags go on top of the file."""
        if not (file or self.columns or self.defaults or self.coordinates):
            return None
        mapping = parse_mapping(_document(file.data, file.name) if file else {}).model_dump(exclude_none=True)
        for flag, part, given in [("--column", "columns", self.columns), ("--default", "defaults", self.defaults)]:
            for text in given or ():
                key, equals, value = text.rpartition("=") if part == "columns" else text.partition("=")
                if not equals:
                    raise InputError([Fault(flag, "invalid_value", f"{text!r} has no equals sign")])
                name, _, rest = key.partition(".")
                name, key = (name, rest) if name in LISTS and rest else ("residents", key)
                mapping[name][part][key.strip()] = value.strip()
        return parse_mapping(mapping | ({"coordinates": self.coordinates} if self.coordinates else {}))


def _document(data: bytes, name: str) -> object:
    try:
        return read_document(data, name)
    except InputError as error:
        raise InputError(replace(fault, path=fault.path or name) for fault in error.faults) from None


def _with_options(document: Any, options: Mapping[str, object]) -> object:
    given = {name: value for name, value in options.items() if value is not None}
    if given and isinstance(document, dict) and isinstance(own := document.get("options") or {}, dict):
        return document | {"options": own | given}
    return document

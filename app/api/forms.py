"""Splits a multipart form into the parts that describe an instance."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass

from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from app.api.problems import ProblemError
from solver.errors import Fault

TABLES = ("workbook", "banks", "residents", "vehicles", "dumps")
_NAMES = ("settings", *TABLES, "mapping", "encoding", "decimal")


@dataclass(frozen=True)
class Part:
    file_name: str
    data: bytes


def is_form(content_type: str) -> bool:
    return content_type.strip().lower().startswith("multipart/form-data")


def read_form(body: bytes, content_type: str, names: Sequence[str] = _NAMES) -> dict[str, Part]:
    """The parts by name, without the blank ones that a browser sends for inputs left empty."""
    boundary = parse_options_header(content_type)[1].get(b"boundary")
    if not boundary:
        raise ProblemError(400, "bad_form", "The multipart Content-Type names no boundary.")
    form = _Form(names)
    try:
        parser = FormParser(
            "multipart/form-data",
            form.add_field,
            form.add_file,
            form.end,
            boundary=boundary,
            config={"MAX_MEMORY_FILE_SIZE": sys.maxsize},
        )
        parser.write(body)
    except (FormParserError, ValueError) as error:
        raise ProblemError(400, "bad_form", "The body is not a well-formed multipart form.") from error
    if not form.ended:
        raise ProblemError(400, "bad_form", "The multipart form is cut short.")
    return {name: part for name, part in form.parts.items() if part.data or part.file_name}


class _Form:
    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self.parts: dict[str, Part] = {}
        self.ended = False

    def add_field(self, field: Field) -> None:
        self._add(_text(field.field_name), Part("", field.value or b""))

    def add_file(self, file: File) -> None:
        file.file_object.seek(0)
        self._add(_text(file.field_name), Part(_text(file.file_name), file.file_object.read()))

    def end(self) -> None:
        self.ended = True

    def _add(self, name: str, part: Part) -> None:
        if name not in self._names:
            raise _refusal(name, "unknown_field", f"there is no such part; a form has {', '.join(self._names)}")
        if name in self.parts:
            raise _refusal(name, "duplicate", "this part is given twice")
        self.parts[name] = part


def _refusal(name: str, code: str, message: str) -> ProblemError:
    return ProblemError.bad_input([Fault(name, code, message)])


def _text(raw: bytes | None) -> str:
    return (raw or b"")[:255].decode(errors="replace")

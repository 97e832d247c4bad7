"""Reads an instance from a file in any supported format."""

from pathlib import PurePath

from solver.errors import Fault, InputError
from solver.formats.cordeau import looks_like_cordeau, read_cordeau
from solver.formats.json_text import decode, parse_json
from solver.formats.vrplib_text import looks_like_vrplib, read_vrplib
from solver.model import Instance
from solver.validation import parse_instance

_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx")


def read_instance(data: bytes, name: str) -> Instance:
    """Tells JSON, Cordeau and VRPLIB apart by their content. `name` is the file's."""
    return parse_instance(read_document(data, name))


def read_document(data: bytes, name: str) -> object:
    """Like `read_instance`, but gives the instance's JSON, not yet validated."""
    file = PurePath(name)
    if file.suffix.lower() in _TABLE_SUFFIXES:
        message = "a table is not a whole instance; give it as the residents or the banks, with settings in JSON"
        raise InputError([Fault("", "unknown_format", message)])
    text = decode(data)
    if looks_like_cordeau(text):
        return {"name": file.stem.encode(errors="replace").decode() or None} | read_cordeau(text)
    if text.lstrip()[:1] in ("{", "[", ""):
        return parse_json(text)
    if looks_like_vrplib(text):
        return read_vrplib(text)
    if file.suffix.lower() == ".json":
        return parse_json(text)
    raise InputError([Fault("", "unknown_format", "the file is not JSON, nor in Cordeau's or VRPLIB's format")])

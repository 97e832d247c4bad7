"""Text and JSON as editors really save them."""

import codecs
import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from solver.errors import Fault, InputError
from solver.model.faults import path_of
from solver.model.gc_pause import gc_paused


class _Ambiguous(dict[str, Any]):
    """An object that gives a key more than once."""

    repeated: list[str]


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A code page cannot be told, and is refused."""
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = codecs.decode(data[: error.start], encoding, "replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        message = f"line {line} is not {name} text (byte 0x{error.object[error.start]:02X}); save the file as UTF-8"
        raise InputError([Fault("", "invalid_encoding", message)]) from None


def load_json(data: bytes) -> object:
    """NaN and Infinity are let through, for validation to report by path along with everything else."""
    return parse_json(decode(data))


@gc_paused()
def parse_json(text: str) -> object:
    ambiguous = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        built = dict(pairs)
        if len(built) < len(pairs):
            built = _Ambiguous(built)
            built.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
            ambiguous.append(built)
        return built

    try:
        loaded = json.loads(text, object_pairs_hook=build)
        faults = list(_repeated_keys(loaded, ())) if ambiguous else []
    except json.JSONDecodeError as error:
        faults = [Fault("", "invalid_json", _syntax_message(error))]
    except RecursionError:
        faults = [Fault("", "too_deep", "the JSON is nested too deeply")]
    except ValueError:
        faults = [Fault("", "invalid_json", "the JSON holds a number with thousands of digits")]
    if faults:
        raise InputError(faults)
    return loaded


def _syntax_message(error: json.JSONDecodeError) -> str:
    if not error.doc.strip():
        return "the input is empty"
    rest = error.doc[error.pos : error.pos + 20]
    where = f"before {rest!r}" if rest else "where the text ends"
    return f"not valid JSON at line {error.lineno}, column {error.colno}, {where}: {error.msg.removesuffix(' at')}"


def _repeated_keys(value: object, steps: tuple[int | str, ...]) -> Iterator[Fault]:
    if isinstance(value, _Ambiguous):
        for key in value.repeated:
            yield Fault(path_of((*steps, key)), "duplicate_key", "is given more than once")
    if isinstance(value, dict | list):
        for step, part in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(part, dict | list):
                yield from _repeated_keys(part, (*steps, step))

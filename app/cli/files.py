"""The files that commands read and write."""

import errno
import json
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from solver.errors import Fault, InputError

STANDARD = Path("-")
"""Standard input or output, in place of a file."""


def read_all(paths: list[Path]) -> dict[Path, bytes]:
    contents, faults = {}, []
    for path in dict.fromkeys(paths):
        try:
            contents[path] = sys.stdin.buffer.read() if path == STANDARD else path.read_bytes()
        except OSError as error:
            faults.append(Fault(str(path), "unreadable", f"cannot be read: {error.strerror}"))
    if faults:
        raise InputError(faults)
    return contents


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Raises InputError for each output that cannot be written, or would overwrite an input or another output."""
    taken = {path.resolve(): "an input" for path in inputs if path and path != STANDARD}
    faults = []
    for path in outputs:
        try:
            _check_writable(path)
        except OSError as error:
            faults.append(unwritable_fault(path, error))
            continue
        if clash := taken.get(path.resolve()):
            faults.append(Fault(str(path), "unwritable", f"would overwrite {clash}"))
        taken[path.resolve()] = "another output"
    if faults:
        raise InputError(faults)


def unwritable_fault(path: Path, error: OSError) -> Fault:
    return Fault(str(path), "unwritable", error.strerror or str(error))


def _check_writable(path: Path) -> None:
    """Raises now the OSError that `write_file` would raise after the work is done. Changes nothing."""
    if path == STANDARD:
        return
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if not _is_stream(path):
            draft = _draft(path)
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_file(path: Path, data: bytes) -> None:
    """All or nothing: an earlier file of this name stays whole until the new one is."""
    if path == STANDARD:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    try:
        if _is_stream(path):
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise _unwritable(path, error) from None


def write_json(path: Path, document: Mapping[str, object]) -> None:
    """One list item a line: easy to read and to compare, and far shorter than JSON indented all the way down."""

    def text(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def member(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {text(item)}" for item in value) + "\n  ]"
        return text(value)

    members = ",\n".join(f"  {text(key)}: {member(value)}" for key, value in document.items())
    write_file(path, f"{{\n{members}\n}}\n".encode())


def _replace(path: Path, data: bytes) -> None:
    draft = _draft(path)
    try:
        draft.touch(exist_ok=False)
        if path.exists():
            shutil.copymode(path, draft)
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which must be written to and not replaced."""
    return path.exists() and (not path.is_file() or path.is_relative_to("/dev/fd") or path.parent == Path("/dev"))


def _draft(path: Path) -> Path:
    return path.resolve().with_name(f".wastebank-{uuid.uuid4().hex}")


def _unwritable(path: Path, error: OSError) -> OSError:
    cause = "its folder does not exist" if error.errno == errno.ENOENT else error.strerror
    return OSError(error.errno, f"cannot be written: {cause}", str(path))

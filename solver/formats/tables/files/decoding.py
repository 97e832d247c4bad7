"""The text of a CSV file, whichever way it was encoded."""

import codecs
import re

from charset_normalizer import from_bytes

from solver.formats.tables.grid import TableFile, quoted, refusal

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_CODE_PAGES = [*(f"cp{number}" for number in range(1250, 1259)), "cp874", "cp932", "gbk", "cp949", "cp950"]
_SAMPLE_BYTES = 2**18
_LEAST_COHERENCE = 0.5
_BEYOND_ASCII = re.compile(rb"[^\x00-\x7f]")
_FIELD_END = re.compile(rb'[,;\t\r\n"]')
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[^\x00-\x7f]{4}|[£¥³¹¼¾÷][a-zà-ÿ]|[a-zà-ÿ][¡£¥¹¼¾¿÷ƒ†‡‰Ÿ]|\ufffd")
"""What other code pages look like when read as Western: runs of accents, and signs as parts of words."""
_ADVICE = 'save the file as "CSV UTF-8" or XLSX, or set the encoding option, such as cp1251'


def decode(file: TableFile, encoding: str | None) -> tuple[str, str | None]:
    """The text, and what was assumed if the file does not show its encoding."""
    if unicode := _unicode_encoding(file.data):
        return _decode_as(file, unicode), None
    if encoding:
        return _decode_as(file, encoding), None
    sample = [
        part for part in _FIELD_END.split(file.data[_first_foreign(file.data) :][:_SAMPLE_BYTES]) if not part.isascii()
    ]
    code_page = _code_page(b" ".join(sample))
    text = _decode_as(file, code_page or "utf-8")
    example = quoted(sample[0].decode(code_page or "utf-8", "replace"))
    return text, f"not Unicode, so read as Windows code page {code_page}; if {example} looks wrong, {_ADVICE}"


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for zeros, encoding in [(start[1::2], "utf-16-le"), (start[::2], "utf-16-be")]:
        if zeros.count(0) > len(start) / 4:
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _first_foreign(data: bytes) -> int:
    """Where the first line with more than ASCII in it starts."""
    found = _BEYOND_ASCII.search(data)
    return data.rfind(b"\n", 0, found.start() if found else 0) + 1


def _code_page(sample: bytes) -> str | None:
    """Western if that reads well, else the one in which the text reads as some language. None for damaged UTF-8."""
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) - damaged >= damaged:
        return None
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return "cp1252"
    match = from_bytes(sample, cp_isolation=_CODE_PAGES, preemptive_behaviour=False).best()
    return match.encoding if match and match.coherence >= _LEAST_COHERENCE else None


def _decode_as(file: TableFile, encoding: str) -> str:
    try:
        return file.data.decode(encoding)
    except UnicodeDecodeError as error:
        line = file.data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"byte 0x{error.object[error.start]:02X} is not {encoding.removesuffix('-sig')} text; {_ADVICE}"
        raise refusal(file.name, "encoding", message, line) from None
    except (LookupError, ValueError):
        raise refusal(file.name, "encoding", f"{quoted(encoding)} is not an encoding; {_ADVICE}") from None

"""The kinds of value that inputs are made of, each with the checks that it needs."""

import functools
import math
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema
from pydantic_core import PydanticCustomError

MAX_DAYS = 31
MAX_MEASURES = 16
_LARGEST_QUANTITY = 1e12
_LATEST_TIME = 1e9
_LONGEST_ID = 200
_LONGEST_CLOCK = 40
_DEEPEST_METADATA = 32
_CLOCK = re.compile(r"^([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?$")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)


def clock(minutes: float) -> str:
    """A time as a message shows it: `08:30`, with seconds only where there are some."""
    whole_minutes, seconds = divmod(round(minutes * 60), 60)
    return f"{whole_minutes // 60:02}:{whole_minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def figure(value: float) -> str:
    """A quantity as a message shows it."""
    return f"{value:,.3f}".rstrip("0").rstrip(".") if abs(value) >= 0.1 else f"{value:.3g}"


def refusal(code: str, message: str) -> PydanticCustomError:
    """For a validator to raise. It becomes a fault with this code and message."""
    return PydanticCustomError(code, "{message}", {"message": message})


def _text(value: object) -> object:
    if isinstance(value, str) and not value.isascii() and _SURROGATE.search(value):
        raise refusal("invalid_text", "has half of a surrogate pair, which is not a character")
    return value


def _id(value: object) -> object:
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) < 10**_LONGEST_ID:
        return str(value)
    raise refusal("wrong_type", "must be a string or a whole number")


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _minutes(value: object) -> object:
    return _read_clock(value) if isinstance(value, str) else value


@functools.lru_cache(maxsize=4096)
def _read_clock(value: str) -> float:
    if len(value) > _LONGEST_CLOCK or not (parts := _CLOCK.fullmatch(value.strip())):
        raise refusal(
            "invalid_time",
            f'must be minutes after midnight as a number, or "HH:MM[:SS]", not {value[:_LONGEST_CLOCK]!r}',
        )
    return int(parts[1]) * 60 + int(parts[2]) + float(parts[3] or 0) / 60


def _pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise refusal("invalid_window", 'must be a start and an end, such as ["09:00", "11:00"]')
    return value


def _in_order(window: tuple[float, float]) -> tuple[float, float]:
    start, end = window
    if end < start:
        hint = f'; for {clock(end)} on the next day, write "{clock(end + 1440)}"' if start <= end + 1440 else ""
        raise refusal("invalid_window", f"ends at {clock(end)}, before it starts at {clock(start)}{hint}")
    return window


def _plain_json(value: Any, depth: int = 0) -> Any:
    """Metadata is returned untouched, so it must be something that JSON can carry back."""
    if isinstance(value, str):
        _text(value)
    elif isinstance(value, dict | list):
        if depth >= _DEEPEST_METADATA:
            raise refusal("too_deep", f"is nested more than {_DEEPEST_METADATA} levels deep")
        for part in (*value, *value.values()) if isinstance(value, dict) else value:
            _plain_json(part, depth + 1)
    elif isinstance(value, float):
        if not math.isfinite(value):
            raise refusal("not_finite", "holds NaN or an infinite number, which JSON cannot carry")
    elif value is not None and not isinstance(value, int):
        raise refusal("wrong_type", f"holds a {type(value).__name__}, which JSON cannot carry")
    return value


_ID_SCHEMA = {"anyOf": [{"type": "string", "minLength": 1, "maxLength": _LONGEST_ID}, {"type": "integer"}]}
_TIME_SCHEMA = {
    "anyOf": [{"type": "number", "minimum": 0, "maximum": _LATEST_TIME}, {"type": "string", "pattern": _CLOCK.pattern}]
}

WHOLE = BeforeValidator(_whole)
"""Lets a strict integer be written as `2.0`."""

Text = Annotated[str, Field(strict=True, max_length=1000), BeforeValidator(_text)]
Id = Annotated[
    str, Field(min_length=1, max_length=_LONGEST_ID), BeforeValidator(_id), WithJsonSchema(_ID_SCHEMA, "validation")
]
Number = Annotated[float, Field(strict=True)]
Quantity = Annotated[Number, Field(ge=0, le=_LARGEST_QUANTITY)]
Duration = Annotated[Number, Field(ge=0, le=_LATEST_TIME)]
Time = Annotated[Duration, BeforeValidator(_minutes), WithJsonSchema(_TIME_SCHEMA, "validation")]
Window = Annotated[tuple[Time, Time], BeforeValidator(_pair), AfterValidator(_in_order)]
Measures = Annotated[dict[Id, Quantity], Field(max_length=MAX_MEASURES)]
"""A quantity for each of the user's own names, such as `plastic` or `litres`."""
Days = Annotated[list[Id], Field(max_length=MAX_DAYS)]
Metadata = Annotated[dict[str, Any], AfterValidator(_plain_json)] | None

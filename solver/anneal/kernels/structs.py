"""C-like structs for the kernels. A class gives numpy the layout of a record, and gives readers and mypy its fields."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Protocol, TypeVar, cast, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Index = Annotated[int, "u4"]
"""Unsigned, which spares numba's check for a negative index."""
Int32 = Annotated[int, "i4"]
Bits = Annotated[np.uint64, "u8"]
Float32 = Annotated[float, "f4"]

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[Any]
"""Of any width. Kernels read their elements as `int`."""
Column = NDArray[Any]
"""One field of every record in a table."""

_PLAIN = {float: "f8", int: "i8", bool: "?"}


class Struct:
    """Never instantiated: `record` and `table` make numpy records with the fields that a subclass declares."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        fields = get_type_hints(cls, include_extras=True)
        cls.dtype = np.dtype([(name, _format(kind)) for name, kind in fields.items() if name != "dtype"], align=True)


def _format(kind: Any) -> Any:
    return _PLAIN.get(kind) or (kind.__metadata__[0] if hasattr(kind, "__metadata__") else kind.dtype)


Row = TypeVar("Row", bound=Struct)


class Table(Protocol[Row]):
    """A `numpy.recarray`. An index gives a record, and a field's name gives its column."""

    shape: tuple[int, ...]

    @overload
    def __getitem__(self, index: int | np.integer[Any] | tuple[int, ...]) -> Row: ...
    @overload
    def __getitem__(self, index: slice | NDArray[Any]) -> "Table[Row]": ...
    def __setitem__(self, index: object, value: object) -> None: ...
    def __getattr__(self, field: str) -> Column: ...
    def __setattr__(self, field: str, value: object) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...
    def copy(self) -> "Table[Row]": ...


def table(struct: type[Row], *shape: int) -> Table[Row]:
    return cast(Table[Row], np.zeros(shape, struct.dtype).view(np.recarray))


def record(struct: type[Row], like: Row | None = None) -> Row:
    rows = table(struct, 1)
    if like is not None:
        rows[0] = like
    return rows[0]


def joined(*tables: Table[Row]) -> Table[Row]:
    """All their records, in one row."""
    arrays = [cast(Column, each).ravel() for each in tables]
    return cast(Table[Row], np.concatenate(arrays, dtype=arrays[0].dtype).view(np.recarray))


def copied(array: Any) -> Any:
    """As bytes, which is many times quicker than numpy's copying field by field."""
    return array.view(np.uint8, np.ndarray).copy().view(array.dtype, type(array))

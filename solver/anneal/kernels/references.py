"""Passing a named tuple of arrays to kernels as one pointer.

numba passes an array as seven words and a tuple as all of its arrays, so a call with the search's memory would copy
hundreds. A `Reference` is the address of a header that holds each field's address and shape. In a kernel it reads like
the tuple, and its arrays are *spans*: they have elements, `len` and `shape`, and take no slice and no negative index.
"""

import functools
import hashlib
import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.imputils import lower_builtin, lower_getattr, lower_getattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global, signature
from numba.extending import NativeValue, intrinsic, models, register_model, unbox

Fields = TypeVar("Fields", bound=tuple[Any, ...])
_WORD = ir.IntType(64)


def by_reference(fields: Fields) -> Fields:
    """For kernels only. The fields are C-contiguous arrays, records, and named tuples of the same."""
    return cast(Fields, _Reference(fields))


class _Reference:
    address: int
    _numba_type_: Any

    def __init__(self, fields: Any) -> None:
        self._alive, words, members = [fields], list[int](), []
        for name, value in zip(fields._fields, fields, strict=True):
            if isinstance(value, tuple):
                self._alive.append(inner := _Reference(value))
                kind, more = inner._numba_type_, [inner.address]
            elif isinstance(value, np.ndarray):
                assert value.flags.c_contiguous, name
                kind, more = _span_type(value.dtype, value.ndim), [value.ctypes.data, *value.shape]
            else:
                kind, more = _element_type(value.dtype), [value.base.ctypes.data]
            members.append((name, (kind, len(words))))
            words += more
        self._header = np.array(words, np.int64)
        self.address = self._header.ctypes.data
        self._numba_type_ = _reference_type(type(fields).__name__, tuple(members))


class _ReferenceType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, members: tuple[tuple[str, tuple[Any, int]], ...]) -> None:
        self.members = dict(members)
        """Each field's type, and its first word in the header."""
        super().__init__(f"{name}_{hashlib.sha256(repr(members).encode()).hexdigest()[:8]}")


class _Span(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"Span{ndim}_{hashlib.sha256(repr(dtype).encode()).hexdigest()[:8]}")


_element_type, _reference_type = functools.cache(from_dtype), functools.cache(_ReferenceType)


@functools.cache
def _span_type(dtype: np.dtype[Any], ndim: int) -> _Span:
    return _Span(_element_type(dtype), ndim)


@register_model(_ReferenceType)
@register_model(_Span)
class _HeaderPointer(models.PrimitiveModel):  # type: ignore[misc]
    """A span is the address of its own words in the header."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(_ReferenceType)  # type: ignore[untyped-decorator]
def _unbox(kind: Any, reference: Any, unboxer: Any) -> Any:
    address = unboxer.pyapi.object_getattr_string(reference, "address")
    pointer = unboxer.builder.inttoptr(unboxer.pyapi.long_as_longlong(address), _WORD.as_pointer())
    unboxer.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _ReferenceFields(AttributeTemplate):  # type: ignore[misc]
    key = _ReferenceType

    def generic_resolve(self, reference: Any, name: str) -> Any:
        return reference.members[name][0] if name in reference.members else None


@infer_getattr
class _SpanShape(AttributeTemplate):  # type: ignore[misc]
    key = _Span

    def resolve_shape(self, span: Any) -> Any:
        return types.UniTuple(types.int64, span.ndim)


@infer_global(len)
@infer_global(operator.getitem)
@infer_global(operator.setitem)
class _SpanOperations(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        span = arguments[0]
        if not isinstance(span, _Span):
            return None
        if len(arguments) == 1:
            return signature(types.int64, span)
        index = types.int64 if span.ndim == 1 else types.UniTuple(types.int64, span.ndim)
        if len(arguments) == 2:
            return signature(span.dtype, span, index)
        return signature(types.none, span, index, span.dtype)


def _word(builder: Any, header: Any, number: int) -> Any:
    """Marked as constant, so that the compiler may keep it in a register across stores."""
    word = builder.load(builder.gep(header, [_WORD(number)], inbounds=True))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


@lower_getattr_generic(_ReferenceType)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, reference: Any, header: Any, name: str) -> Any:
    kind, first = reference.members[name]
    if isinstance(kind, _Span):
        return builder.gep(header, [_WORD(first)], inbounds=True)
    return builder.inttoptr(_word(builder, header, first), context.get_value_type(kind))


@lower_getattr(_Span, "shape")  # type: ignore[untyped-decorator]
def _shape(context: Any, builder: Any, span: Any, header: Any) -> Any:
    return cgutils.pack_array(builder, [_word(builder, header, 1 + axis) for axis in range(span.ndim)])


@lower_builtin(len, _Span)  # type: ignore[untyped-decorator]
def _length(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return _word(builder, arguments[0], 1)


def _data(context: Any, builder: Any, span: Any, header: Any) -> Any:
    return builder.inttoptr(_word(builder, header, 0), context.get_data_type(span.dtype).as_pointer())


def _element(context: Any, builder: Any, span: Any, header: Any, index: Any) -> Any:
    offset = _WORD(0)
    for axis, at in enumerate(cgutils.unpack_tuple(builder, index) if span.ndim > 1 else [index]):
        if axis:
            offset = builder.mul(offset, _word(builder, header, 1 + axis))
        if context.enable_boundscheck:
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", at, _word(builder, header, 1 + axis))):
                context.call_conv.return_user_exc(builder, IndexError, ("index is out of bounds",))
        offset = builder.add(offset, at)
    return builder.gep(_data(context, builder, span, header), [offset], inbounds=True)


@lower_builtin(operator.getitem, _Span, types.Any)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    span = call.args[0]
    return context.unpack_value(builder, span.dtype, _element(context, builder, span, *arguments))


@lower_builtin(operator.setitem, _Span, types.Any, types.Any)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    span, value = call.args[0], arguments[2]
    element = _element(context, builder, span, *arguments[:2])
    if isinstance(span.dtype, types.Record):
        cgutils.raw_memmove(builder, element, value, _WORD(1), span.dtype.size)
    else:
        context.pack_value(builder, span.dtype, value, element)
    return context.get_dummy_value()


def _prefetch(typing_context: Any, span: Any, row: Any, offset: Any) -> Any:
    """Hints that an element, so many after the start of a row, will soon be read. It may be outside the span."""

    def lower(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
        header, first, further = arguments
        for axis in range(1, span.ndim):
            first = builder.mul(first, _word(builder, header, 1 + axis))
        address = builder.gep(_data(context, builder, span, header), [builder.add(first, further)])
        pointer, word = cgutils.voidptr_t, cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(address, pointer), word(0), word(3), word(1)])  # Read, keep, data.
        return context.get_dummy_value()

    return types.none(span, types.int64, types.int64), lower


prefetch = cast(Callable[[object, int, int], None], intrinsic(_prefetch))

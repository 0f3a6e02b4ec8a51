"""Arrays as the kernel sees them: an address and a length, with no checks and no negative indices.

Numba's own arrays take several times as long to compile, above all where they are sliced.
A `RowType` takes ``row[i]`` and ``row[i:]``; a `RowsType` also ``rows[i, j]`` and ``rows[i, j:]``.
"""

import operator
from typing import Any

from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import (
    lower_builtin,
    make_attribute_wrapper,
    models,
    register_model,
)

from dormant.availability.kernel.jit import operation


class RowType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"{type(self).__name__}({dtype})")


class RowsType(RowType):
    """Rows of one `width`, one after another."""


def as_rows_type(value: Any) -> Any:
    """The kernel's type for an array of one or two dimensions; any other type stays."""
    is_array = isinstance(value, types.Array)
    return (RowType, RowsType)[value.ndim - 1](value.dtype) if is_array else value


@register_model(RowsType)
@register_model(RowType)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        members = [("data", types.CPointer(kind.dtype)), ("size", types.intp)]
        super().__init__(manager, kind, members + [("width", types.intp)] * _has_rows(kind))


make_attribute_wrapper(RowsType, "width", "width")


def _has_rows(kind: Any) -> bool:
    return isinstance(kind, RowsType)


def _converted(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if not isinstance(kind, types.Array):
        return value
    array = context.make_array(kind)(context, builder, value)
    shape = [builder.extract_value(array.shape, i) for i in range(kind.ndim)]
    return _made(context, builder, as_rows_type(kind), array.data, *shape)


def _made(context: Any, builder: Any, kind: Any, data: Any, *sizes: Any) -> Any:
    whole = context.get_value_type(kind)(None)
    for place, member in enumerate((builder.bitcast(data, whole.type.elements[0]), *sizes)):
        whole = builder.insert_value(whole, member, place)
    return whole


@operation
def as_rows(typing: Any, given: Any) -> Any:
    """An array that is contiguous, or a named tuple with such arrays, in the kernel's types."""
    is_tuple = isinstance(given, types.NamedTuple)
    result = as_rows_type(given)
    if is_tuple:
        result = types.NamedTuple(list(map(as_rows_type, given)), given.instance_class)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not is_tuple:
            return _converted(context, builder, given, arguments[0])
        members = (builder.extract_value(arguments[0], i) for i in range(len(given)))
        converted = [
            _converted(context, builder, *pair) for pair in zip(given, members, strict=True)
        ]
        return context.make_tuple(builder, result, converted)

    return result(given), generate


def _steps(index: Any) -> tuple[Any, ...]:
    is_tuple = isinstance(index, types.BaseTuple)
    return tuple(index) if is_tuple else (index,)


def _item_type(kind: Any, index: Any) -> Any:
    steps = _steps(index)
    is_row = isinstance(steps[-1], types.SliceType) or len(steps) <= _has_rows(kind)
    return RowType(kind.dtype) if is_row else kind.dtype


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        return _item_type(*args)(*args) if isinstance(args[0], RowType) else None


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        return types.none(*args[:2], args[0].dtype) if isinstance(args[0], RowType) else None


@infer_global(len)
class _Length(AbstractTemplate):
    def generic(self, args: Any, keywords: Any) -> Any:
        return types.intp(*args) if isinstance(args[0], RowType) else None


def _located(context: Any, builder: Any, kinds: Any, values: Any) -> tuple[Any, Any]:
    """The address that an index leads to, and how many items its row has from there on."""
    (kind, index), offsets = kinds[:2], []
    for i, step in enumerate(_steps(index)):
        value = (
            builder.extract_value(values[1], i) if isinstance(index, types.BaseTuple) else values[1]
        )
        is_slice = isinstance(step, types.SliceType)
        offsets.append(
            builder.extract_value(value, 0)
            if is_slice
            else context.cast(builder, value, step, types.intp)
        )
    data, size = builder.extract_value(values[0], 0), builder.extract_value(values[0], 1)
    if _has_rows(kind):
        size = builder.extract_value(values[0], 2)
        data = builder.gep(data, [builder.mul(offsets.pop(0), size, flags=["nsw"])], inbounds=True)
    for offset in offsets:
        data, size = builder.gep(data, [offset], inbounds=True), builder.sub(size, offset)
    return data, size


@lower_builtin(operator.getitem, RowType, types.Any)
def _get(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data, size = _located(context, builder, signature.args, values)
    if isinstance(signature.return_type, RowType):
        return _made(context, builder, signature.return_type, data, size)
    return context.unpack_value(builder, signature.return_type, data)


@lower_builtin(operator.setitem, RowType, types.Any, types.Any)
def _set(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _located(context, builder, signature.args, values)[0])
    return context.get_dummy_value()


@lower_builtin(len, RowType)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)

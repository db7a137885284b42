"""Turns the lists and arrays that users pass into tuples of plain integers."""

from collections.abc import Iterable, Mapping, Set, Sized
from itertools import chain, islice
from typing import Any

import numpy as np

from .._arguments import whole
from .._errors import InvalidInstance, shown, warn
from .._limits import MAX_BLOCKS, MAX_STACKS, check_size

Stacks = tuple[tuple[int, ...], ...]


_FRAME_MARKS = ("columns", "schema", "__dataframe__", "__narwhals_dataframe__")


def is_data_frame(value: object) -> bool:
    """Goes by attributes, so that a frame of an unknown library is not taken for stacks."""
    kind = type(value)
    return kind not in (list, tuple, str) and any(hasattr(kind, mark) for mark in _FRAME_MARKS)


def as_stacks(stacks: object, empty: object = None) -> Stacks:
    """`empty` is the number that pads the stacks, if the caller has said."""
    if empty is not None and whole(empty) is None and not _is_nan(empty):
        raise InvalidInstance(f"empty must be a whole number or NaN, not {shown(empty)}")
    if is_data_frame(stacks):
        raise InvalidInstance("a data frame is not a list of stacks; read it with from_table")
    if isinstance(stacks, np.ndarray) and (stacks.dtype != object or stacks.ndim != 1):
        stacks = _without_padding(stacks, empty)
    elif empty is not None:
        rows = _each_as_sequence(_sequence(stacks, MAX_STACKS, "stacks must be a sequence"))
        stacks = [_trimmed(list(row), empty) for row in rows]
    rows = _sequence(stacks, MAX_STACKS, "stacks must be a sequence of stacks")
    check_size(stacks=len(rows))
    if not set(map(type, rows)) <= {list, tuple}:
        rows = _each_as_sequence(rows)
    check_size(blocks=sum(map(len, rows)))
    if set(map(type, chain.from_iterable(rows))) <= {int}:
        return tuple(map(tuple, rows))
    return tuple(_priorities(index, row) for index, row in enumerate(rows))


def _sequence(value: object, most: int, complaint: str) -> Any:
    """`value` if it has a length; else its items, up to one more than `most`."""
    unordered = isinstance(value, (str, bytes, Mapping, Set)) or is_data_frame(value)
    if unordered or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise InvalidInstance(f"{complaint}, not {shown(value)}")
    if isinstance(value, range):
        return value[: most + 1]
    return value if isinstance(value, Sized) else tuple(islice(value, most + 1))


def _each_as_sequence(rows: Iterable[object]) -> list[Any]:
    sequences, blocks = [], 0
    for index, row in enumerate(rows):
        sequences.append(_sequence(row, MAX_BLOCKS, f"stack {index} must be a sequence of blocks"))
        blocks += len(sequences[-1])
        check_size(blocks=blocks)
    return sequences


def _priorities(index: int, row: Iterable[object]) -> tuple[int, ...]:
    priorities = []
    for tier, value in enumerate(row, 1):
        if (priority := whole(value)) is None:
            raise InvalidInstance(
                f"stack {index}, tier {tier}: {shown(value)} is not a whole number"
            )
        priorities.append(priority)
    return tuple(priorities)


def _is_nan(value: object) -> bool:
    return value != value


def _trimmed(row: list[Any], empty: object) -> list[Any]:
    while row and (row[-1] is None or _is_nan(row[-1]) or row[-1] == empty):
        row.pop()
    return row


def _without_padding(array: np.ndarray[Any, Any], empty: object) -> list[list[Any]]:
    """A row a stack. Trailing NaN, None, masked cells and -1 are empty slots; without any, 0 is."""
    if array.ndim != 2:
        raise InvalidInstance(f"an array of stacks must have 2 dimensions, not {array.ndim}")
    if array.dtype.kind not in "iufO":
        raise InvalidInstance(f"an array of stacks must hold numbers, not {array.dtype}")
    check_size(stacks=len(array))
    if array.size > 20 * MAX_BLOCKS:
        raise InvalidInstance(f"{array.size} slots is over the limit of {20 * MAX_BLOCKS:,}")
    is_blank, array = np.ma.getmaskarray(array), np.asarray(array)
    is_blank = is_blank | (array != array)
    if array.dtype == object:
        is_blank |= array == None  # noqa: E711
    is_padding = is_blank | (array == (-1 if empty is None else empty))
    zero_pads = empty is None and not is_padding[:, -1:].any()
    if zero_pads:
        is_padding = array == 0
    # A stack is as high as its last cell that is not padding.
    heights = np.logical_or.accumulate(~is_padding[:, ::-1], axis=1).sum(axis=1).tolist()
    check_size(blocks=sum(heights))
    if is_blank.any():
        array = np.where(is_blank, np.nan, array.astype(object))
    stacks = [row[:height].tolist() for row, height in zip(array, heights, strict=True)]
    if empty is None and (zeros := sum(stack.count(0) for stack in stacks)):
        if zero_pads and is_padding[:, -1].any():
            warn("0 is a block in the array, but a last 0 was taken for an empty slot; set empty")
        elif zeros > 1 and any(stack[-1:] == [0] for stack in stacks):
            warn("0 was taken for a block, since -1 or NaN pads the array; if it is not, set empty")
    return stacks

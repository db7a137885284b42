"""Turns the lists and arrays that users pass into tuples of plain integers."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Set, Sized
from itertools import chain, islice
from typing import Any

import numpy as np

from ._arguments import whole
from ._errors import InvalidInstance, shown
from ._limits import MAX_BLOCKS, MAX_STACKS, check_size

Stacks = tuple[tuple[int, ...], ...]


def is_data_frame(value: object) -> bool:
    # If pandas was never imported, nothing is a DataFrame.
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def as_stacks(stacks: object) -> Stacks:
    if isinstance(stacks, np.ndarray) and (stacks.dtype != object or stacks.ndim != 1):
        stacks = _without_padding(stacks)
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


def _without_padding(array: np.ndarray[Any, Any]) -> list[list[Any]]:
    """A row a stack; trailing 0, -1, NaN and masked cells are empty slots."""
    if array.ndim != 2:
        raise InvalidInstance(f"an array of stacks must have 2 dimensions, not {array.ndim}")
    if array.dtype.kind not in "iufO":
        raise InvalidInstance(f"an array of stacks must hold numbers, not {array.dtype}")
    check_size(stacks=len(array))
    if array.size > 20 * MAX_BLOCKS:
        raise InvalidInstance(f"{array.size} slots is over the limit of {20 * MAX_BLOCKS:,}")
    array = np.asarray(np.ma.filled(array, 0))
    filled = (array != 0) & (array != -1) & (array == array)
    if array.dtype == object:
        filled &= array != None  # noqa: E711
    heights = np.logical_or.accumulate(filled[:, ::-1], axis=1).sum(axis=1).tolist()
    check_size(blocks=sum(heights))
    return [row[:height].tolist() for row, height in zip(array, heights, strict=True)]

"""Checks on the arguments of the public functions."""

import math
import numbers
import os
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from . import _core
from ._errors import BrpError, shown
from ._limits import MAX_THREADS

HEURISTICS: tuple[str, ...] = tuple(_core.HEURISTICS)
BOUNDS: tuple[str, ...] = (*_core.BOUNDS, *_core.LAGRANGIAN_BOUNDS)
PEELING = "peeling"
"""The bound for unrestricted moves. It is not in `BOUNDS`, all of which the beam can use."""

_HEURISTIC_ALIASES = {
    "pr1": "lowest_position",
    "lp": "lowest_position",
    "tlp": "lowest_position",
    "pr3": "min_max",
    "lad": "min_max",
    "lowest_absolute_difference": "min_max",
    "ri": "reshuffle_index",
    "expected_reshuffle_index": "eri",
    "group_assignment": "gah",
}


def whole(value: object) -> int | None:
    """The value as an int, if it is a whole number of any numeric type but bool."""
    if type(value) is int:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Number):
        return None
    number: Any = value
    try:
        return int(number) if int(number) == number else None
    except ValueError, OverflowError, TypeError:
        return None


def integer(name: str, value: object, least: int, most: int | None = None) -> int:
    number = whole(value)
    if number is None or number < least or (most is not None and number > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise BrpError(f"{name} must be a whole number {span}, not {shown(value)}")
    return number


def seed(value: object) -> int:
    return integer("seed", value, 0, 2**64 - 1)


def seconds(value: object) -> float:
    if value is None:
        return math.inf
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        # A huge whole number would not fit a float.
        limit = float(value) if value < 1e15 or value != value else math.inf
        if limit >= 0:
            return limit
    raise BrpError(f"time_limit must be 0 or more seconds, or None, not {shown(value)}")


def usable_cores() -> int:
    mask = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else ()
    return _cores_within_quota(len(mask))


@cache
def _cores_within_quota(_affinity: int) -> int:
    """Reading the quota takes longer than solving a small bay, so it is read once per mask size."""
    return _core.usable_cores()


def threads(value: object) -> int:
    return usable_cores() if value is None else integer("threads", value, 1, MAX_THREADS)


def choice(
    what: str, value: object, names: Sequence[str], aliases: Mapping[str, str] | None = None
) -> str:
    """One of `names`, whatever the case, hyphens and spaces."""
    if isinstance(value, str):
        if value in names:
            return value
        spellings = {name: name for name in names} | dict(aliases or {})
        for spelling, name in spellings.items():
            if _squeezed(spelling) == _squeezed(value):
                return name
    raise BrpError(f"unknown {what} {shown(value)}; choose from {', '.join(names)}")


def _squeezed(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def heuristic(value: object) -> str:
    return choice("heuristic", value, HEURISTICS, _HEURISTIC_ALIASES)


def bound(value: object) -> str:
    return choice("bound", value, BOUNDS)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise BrpError(f"{name} must be True or False, not {shown(value)}")
    return bool(value)

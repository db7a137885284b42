"""From parsed flags to the arguments of the library."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import Any

from .. import _arguments
from .._errors import BrpError
from .._formats import each_yard, read
from .._formats.draft import Options
from .._instance import Instance
from .._many import method_name, options_of

_READING = ("empty_stacks", "within_bay", "day_first", "decimal", "encoding", "sheet")
_SEARCHING = (
    "time_limit",
    "threads",
    "seed",
    "work_limit",
    "beta",
    "heuristic",
    "bound",
    "initial",
)


def reading(flags: Namespace) -> dict[str, Any]:
    return {name: getattr(flags, name) for name in _READING} | {"columns": dict(flags.column)}


def yards(flags: Namespace, path: str) -> Iterator[Instance | BrpError]:
    return each_yard(path, flags.h, flags.format, Options.of(reading(flags)))


def one_yard(flags: Namespace) -> Instance:
    if flags.index is None:
        return read(flags.file, flags.h, format=flags.format, **reading(flags))
    index = _arguments.integer("--index", flags.index, 0, 2**31)
    *_, (last, yard) = enumerate(islice(yards(flags, flags.file), index + 1))
    if isinstance(yard, BrpError):
        raise yard
    if last < index:
        raise BrpError(f"{flags.file}: --index {index} is past the last yard, which is {last}")
    return yard


def searching(flags: Namespace) -> tuple[str, dict[str, Any]]:
    """The method, and the options given for it."""
    method = method_name(flags.method)
    given = {name: value for name in _SEARCHING if (value := vars(flags).get(name)) is not None}
    for name in given:
        if name not in options_of(method):
            raise BrpError(f"--{name.replace('_', '-')} does not apply to --method {method}")
    if given.get("time_limit") == math.inf:
        given["time_limit"] = None
    return method, given

"""From parsed flags to the arguments of the library."""

import math
from argparse import Namespace
from collections import deque
from collections.abc import Iterator
from dataclasses import fields
from itertools import islice
from typing import Any

from .. import _arguments
from .._errors import BrpError, shown, warn
from .._formats.calls import each_yard, read
from .._many import method_name, options_of
from .._model.crane import Crane
from .._model.instance import Instance
from .._model.rules import Rules
from .._terminal.profile import Profile

_NOT_FOR_A_YARD = ("h", "events", "learn_from")
_READING = ["profile", *(one.name for one in fields(Profile) if one.name not in _NOT_FOR_A_YARD)]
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
    """The options of `read`. Those that have no flag can be set in a profile."""
    options: dict[str, Any] = {name: vars(flags).get(name) for name in _READING}
    options["columns"] = dict(flags.column)
    for name in "keep", "drop":
        options[name] = _lists(getattr(flags, name))
    return options


def events(flags: Namespace) -> dict[str, list[str]] | None:
    return _lists(flags.events) or None


def _lists(pairs: list[tuple[str, str]]) -> dict[str, list[str]]:
    """From flags such as NAME=A,B, which may repeat a name."""
    found: dict[str, list[str]] = {}
    for name, values in pairs:
        found.setdefault(name, []).extend(map(str.strip, values.split(",")))
    return found


def yards(flags: Namespace, path: str) -> Iterator[Instance | BrpError]:
    for yard in each_yard(path, flags.h, flags.format, reading(flags)):
        yield announced(yard) if isinstance(yard, Instance) else yard


def announced(yard: Instance) -> Instance:
    """Says what a table's columns were taken for. As a warning, the same line is said once."""
    if yard.columns:
        warn(
            "columns: " + ", ".join(f"{role}={shown(name)}" for role, name in yard.columns.items())
        )
    return yard


def one_yard(flags: Namespace) -> Instance:
    if flags.index is None:
        return announced(read(flags.file, flags.h, format=flags.format, **reading(flags)))
    index = _arguments.integer("--index", flags.index, 0, 2**31)
    up_to_it = enumerate(islice(yards(flags, flags.file), index + 1))
    last, yard = deque(up_to_it, maxlen=1).pop()
    if isinstance(yard, BrpError):
        raise yard
    if last < index:
        raise BrpError(f"{flags.file}: --index {index} is past the last yard, which is {last}")
    return yard


def crane(flags: Namespace) -> Crane | None:
    given = {one.name: v for one in fields(Crane) if (v := getattr(flags, one.name)) is not None}
    return Crane(**given) if given or flags.crane else None


def legal_moves(flags: Namespace) -> Rules:
    """The rules by which a plan is checked or bounded."""
    return Rules(restricted=not flags.unrestricted)


def searching(flags: Namespace) -> tuple[str, dict[str, Any]]:
    """The method, and the options given for it."""
    method = method_name(flags.method)
    given = {name: value for name in _SEARCHING if (value := vars(flags).get(name)) is not None}
    if (found := crane(flags)) is not None:
        given["crane"] = found
    for name in given:
        if name not in options_of(method):
            raise BrpError(f"--{name.replace('_', '-')} does not apply to --method {method}")
    if flags.unrestricted:
        if "restricted" not in options_of(method):
            raise BrpError(f"--unrestricted does not apply to --method {method}")
        given["restricted"] = False
    if given.get("time_limit") == math.inf:
        given["time_limit"] = None
    return method, given

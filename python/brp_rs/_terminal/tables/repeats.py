"""Finds a container that is listed in two slots."""

import re
from collections.abc import Iterator, Sequence

from ..._errors import shown
from ..._formats.names import name_key, plain
from .problems import TableProblem
from .records import Record
from .stacks import Stack

# An ISO 6346 number: the owner, a serial number and a check digit, which some exports omit.
_NUMBER = re.compile(r"[a-z]{3}[ujz][0-9]{6,7}")
_WITHOUT_CHECK_DIGIT = 10

Listing = tuple[Record, Stack]


def is_container_number(name: str) -> bool:
    return _NUMBER.fullmatch(plain(name)) is not None


def repeats(stacks: Sequence[Stack], *, per_bay: bool) -> Iterator[TableProblem]:
    """A container's number is the same however it is spaced. Any other name must be equal."""
    seen: dict[tuple[str | None, str], Listing] = {}
    for stack in stacks:
        bay = stack.bay_name if per_bay else None
        for box in stack.boxes.values():
            if not box.name:
                continue
            first = seen.setdefault((bay, _key(box.name)), (box, stack))
            if first[0] is not box:
                yield _repeat((box, stack), first)
    short = {key: at for key, at in seen.items() if len(key[1]) == _WITHOUT_CHECK_DIGIT}
    if not short:
        return
    for (bay, name), listing in seen.items():
        if (bay, name[:-1]) in short and _NUMBER.fullmatch(name):
            yield _repeat(listing, short[bay, name[:-1]])


def _key(name: str) -> str:
    bare = name.lower() if name.isalnum() and name.isascii() else plain(name)
    return bare if _NUMBER.fullmatch(bare) else name


def _repeat(*listings: Listing) -> TableProblem:
    (first, one), (second, other) = sorted(listings, key=lambda at: name_key(at[0].place))
    spelling = "" if first.name == second.name else f", as {shown(first.name)}"
    message = f"container {shown(second.name)} is also on {first.place}{spelling}"
    return second.problem("repeat", message, *dict.fromkeys((other.name, one.name)))

"""Checks the arguments of `Instance` other than its stacks, and makes tuples of them.

`what` is always the argument's name, for the error.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from .._arguments import whole
from .._errors import InvalidInstance, shown
from .stacks import Stacks

NO_LIMIT = 2**63 - 1
TIER_NUMBERINGS = ("1,2,3", "0,1,2", "2,4,6", "A,B,C")
MOST_BAYS_AND_ROWS = 10_000

Labels = tuple[tuple[str, tuple[str, ...]], ...]
"""Pairs of a name, such as "size", and its value for each stack."""
Reasons = tuple[tuple[int, str], ...]
"""Pairs of a stack, and why it is not used."""


def matching(what: str, values: object, like: Sequence[object]) -> tuple[Any, ...]:
    """The values, which must be as many as `like` has."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InvalidInstance(f"{what} must be a sequence, not {shown(values)}")
    if len(items := tuple(values)) != len(like):
        raise InvalidInstance(f"{what} has {len(items)} entries where {len(like)} are needed")
    return items


def names(what: str, values: object, like: Sequence[object]) -> tuple[str, ...] | None:
    return None if values is None else tuple(map(str, matching(what, values, like)))


def per_block(what: str, values: object, stacks: Stacks) -> tuple[tuple[str, ...], ...] | None:
    """A text for each block, in the shape of `stacks`."""
    if values is None:
        return None
    texts = []
    for stack, row in enumerate(matching(what, values, stacks)):
        texts.append(tuple(map(str, matching(f"{what}[{stack}]", row, stacks[stack]))))
    return tuple(texts)


def limit(what: str, value: object) -> int:
    number = NO_LIMIT if isinstance(value, float) and value == math.inf else whole(value)
    if number is None or number < 1:
        raise InvalidInstance(f"{what} must be a whole number of at least 1, not {shown(value)}")
    return number


def limits(h: object, heights: object, stacks: Stacks) -> tuple[int, tuple[int, ...] | None]:
    """The yard's limit `h`, and each stack's own if any is lower. `h` itself may list those."""
    is_list = isinstance(h, (list, tuple)) or getattr(h, "ndim", 0) == 1
    if heights is None and is_list:
        h, heights = None, h
    if heights is None:
        return limit("h", h), None
    own_limits = []
    for stack, height in enumerate(matching("heights", heights, stacks)):
        own_limits.append(limit(f"heights[{stack}]", height))
    highest = max(own_limits, default=1) if h is None else limit("h", h)
    if all(own >= highest for own in own_limits):
        return highest, None
    return highest, tuple(min(own, highest) for own in own_limits)


def positions(values: object, stacks: Stacks) -> tuple[tuple[int, int], ...] | None:
    if values is None:
        return None
    found, most = [], MOST_BAYS_AND_ROWS
    for stack, value in enumerate(matching("positions", values, stacks)):
        bay, row = map(whole, matching(f"positions[{stack}]", value, ("bay", "row")))
        if bay is None or row is None or not 0 <= bay <= most or not 1 <= row <= most:
            raise InvalidInstance(
                f"positions[{stack}] must be a bay from 0 and a row from 1, each up to {most:,},"
                f" not {shown(value)}"
            )
        found.append((bay, row))
    return tuple(found)


def labels(values: object, stacks: Stacks) -> Labels:
    try:
        given = dict(values or ())  # type: ignore[call-overload]
    except TypeError, ValueError:
        raise InvalidInstance(
            f"labels must map names to a value per stack, not {shown(values)}"
        ) from None
    return tuple(
        (str(name), tuple(map(str, matching(f"labels[{name!r}]", given[name], stacks))))
        for name in given
    )


def within(value: object) -> tuple[str, ...]:
    """Each name once, from a list or from text such as "zone, size"."""
    if not isinstance(value, Iterable):
        raise InvalidInstance(f"within must be a list of names, not {shown(value)}")
    given = value.split(",") if isinstance(value, str) else map(str, value)
    return tuple(dict.fromkeys(name.strip() for name in given if name.strip()))


def reasons(what: str, values: object, stacks: Stacks) -> Reasons:
    """(stack, reason) for some empty stacks, from such pairs, a mapping or bare indices."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InvalidInstance(f"{what} must list stacks by index, not {shown(values)}")
    found = {}
    items = values.items() if isinstance(values, Mapping) else values
    for item in items:
        if isinstance(item, (tuple, list)) and len(item) == 2:
            stack, reason = whole(item[0]), str(item[1])
        else:
            stack, reason = whole(item), f"it was given as {what}"
        if stack is None or not 0 <= stack < len(stacks) or stacks[stack]:
            raise InvalidInstance(f"{what} must list empty stacks by index, not {shown(item)}")
        found[stack] = reason
    return tuple(sorted(found.items()))


def numbered(values: Iterable[Hashable]) -> tuple[int, ...]:
    """Equal values get equal numbers, from 0."""
    numbers: dict[Hashable, int] = {}
    return tuple(numbers.setdefault(value, len(numbers)) for value in values)


def tier_numbering(value: object) -> str | None:
    """None if the tiers count from 1, as ours do."""
    if value is not None and value not in TIER_NUMBERINGS:
        choices = ", ".join(map(repr, TIER_NUMBERINGS))
        raise InvalidInstance(f"tier_numbering must be one of {choices}, not {shown(value)}")
    return None if value in (None, TIER_NUMBERINGS[0]) else str(value)

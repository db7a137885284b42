"""Checks what a yard may say about its stacks and blocks, beyond their priorities."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

from .._arguments import whole
from .._errors import InvalidInstance, shown
from .stacks import Stacks

NO_LIMIT = 2**63 - 1
MOST_BAYS_AND_ROWS = 10_000

Labels = tuple[tuple[str, tuple[str, ...]], ...]
Reasons = tuple[tuple[int, str], ...]


def matching(what: str, values: object, like: Sequence[object]) -> tuple[Any, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InvalidInstance(f"{what} must be a sequence, not {shown(values)}")
    if len(items := tuple(values)) != len(like):
        raise InvalidInstance(f"{what} has {len(items)} entries where {len(like)} are needed")
    return items


def names(what: str, values: object, like: Sequence[object]) -> tuple[str, ...] | None:
    return None if values is None else tuple(map(str, matching(what, values, like)))


def per_block(what: str, values: object, stacks: Stacks) -> tuple[tuple[str, ...], ...] | None:
    if values is None:
        return None
    rows = enumerate(matching(what, values, stacks))
    return tuple(tuple(map(str, matching(f"{what}[{at}]", row, stacks[at]))) for at, row in rows)


def limit(what: str, value: object) -> int:
    number = NO_LIMIT if isinstance(value, float) and value == math.inf else whole(value)
    if number is None or number < 1:
        raise InvalidInstance(f"{what} must be a whole number of at least 1, not {shown(value)}")
    return number


def limits(h: object, heights: object, stacks: Stacks) -> tuple[int, tuple[int, ...] | None]:
    """The highest limit, and each stack's if any is lower."""
    if heights is None and (isinstance(h, (list, tuple)) or getattr(h, "ndim", 0) == 1):
        h, heights = None, h
    if heights is None:
        return limit("h", h), None
    each = [
        limit(f"heights[{at}]", one) for at, one in enumerate(matching("heights", heights, stacks))
    ]
    highest = max(each, default=1) if h is None else limit("h", h)
    return highest, tuple(min(one, highest) for one in each) if min(
        each, default=highest
    ) < highest else None


def positions(values: object, stacks: Stacks) -> tuple[tuple[int, int], ...] | None:
    if values is None:
        return None
    found = []
    for at, value in enumerate(matching("positions", values, stacks)):
        bay, row = map(whole, matching(f"positions[{at}]", value, ("bay", "row")))
        if bay is None or row is None or not (0 <= bay <= MOST_BAYS_AND_ROWS >= row >= 1):
            raise InvalidInstance(
                f"positions[{at}] must be a bay from 0 and a row from 1, each up to"
                f" {MOST_BAYS_AND_ROWS:,}, not {shown(value)}"
            )
        found.append((bay, row))
    return tuple(found)


def labels(values: object, stacks: Stacks) -> Labels:
    try:
        given = dict(values or ())  # type: ignore[call-overload]
    except (TypeError, ValueError):
        raise InvalidInstance(
            f"labels must map names to a value per stack, not {shown(values)}"
        ) from None
    return tuple(
        (str(name), tuple(map(str, matching(f"labels[{name!r}]", given[name], stacks))))
        for name in given
    )


def within(value: object) -> tuple[str, ...]:
    if not isinstance(value, Iterable):
        raise InvalidInstance(f"within must be a list of names, not {shown(value)}")
    given = value.split(",") if isinstance(value, str) else map(str, value)
    return tuple(dict.fromkeys(name.strip() for name in given if name.strip()))


def reasons(what: str, values: object, stacks: Stacks) -> Reasons:
    """(stack, reason) for some empty stacks, from such pairs, a mapping or bare indices."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InvalidInstance(f"{what} must list stacks by index, not {shown(values)}")
    found = {}
    for item in values.items() if isinstance(values, Mapping) else values:
        is_pair = isinstance(item, (tuple, list)) and len(item) == 2
        stack = whole(item[0] if is_pair else item)
        if stack is None or not 0 <= stack < len(stacks) or stacks[stack]:
            raise InvalidInstance(f"{what} must list empty stacks by index, not {shown(item)}")
        found[stack] = str(item[1]) if is_pair else f"it was given as {what}"
    return tuple(sorted(found.items()))


def numbered(values: Iterable[Hashable]) -> tuple[int, ...]:
    """Equal values get equal numbers, from 0."""
    numbers: dict[Hashable, int] = {}
    return tuple(numbers.setdefault(value, len(numbers)) for value in values)


def groups(
    count: int,
    names: Sequence[str],
    known: Mapping[str, Sequence[Hashable] | None],
    unusable: Collection[int],
) -> tuple[int, ...] | None:
    """The group of each of `count` stacks, where stacks are alike in all of `names`.

    Unusable stacks are grouped apart from the rest, so that no block can reach them. Their groups
    come first, where they take no time from a search.
    """
    for name in names:
        if known.get(name) is None:
            others = ", ".join(other for other in known if known[other] is not None) or "nothing"
            raise InvalidInstance(
                f"within needs to know the {name} of each stack, but the yard has {others};"
                " give it as a column, or in labels"
            )
    if not names and not unusable:
        return None
    columns = [known[name] or () for name in names]
    zones = known["zone"] if "zone" in names else None
    keys = [
        (False, zones and zones[stack])
        if stack in unusable
        else (True, *(column[stack] for column in columns))
        for stack in range(count)
    ]
    return numbered([*(keys[stack] for stack in unusable), *keys])[len(unusable) :]

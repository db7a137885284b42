"""What the SVG, matplotlib and HTML pictures of a yard have in common."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

PLACED, BLOCKING, NEXT, INK = "#cfe3f5", "#f6b26b", "#8fd19e", "#1c2733"
STAYS = "#d5d5d5"
LEGEND = {"well placed": PLACED, "blocking": BLOCKING, "next to leave": NEXT}

Stacks = Sequence[Sequence[int]]


def shows_blocks(stacks: Stacks) -> bool:
    """Whether each block can have a readable box. A larger yard is drawn as `profile` bars."""
    return len(stacks) <= 40 and max(map(len, stacks), default=0) <= 25


def tiers_shown(stacks: Stacks, h: int) -> int:
    """The limit, unless it is so far up that it would dwarf the stacks."""
    tallest = max(map(len, stacks), default=0)
    return h if h <= 2 * tallest + 2 else tallest + 1


def blocking_flags(stack: Sequence[int]) -> list[bool]:
    return [block > least for block, least in zip(stack, accumulate(stack, min), strict=True)]


def colours(stacks: Stacks) -> list[list[str]]:
    first = min((min(stack) for stack in stacks if stack), default=None)

    def colour(block: int, is_blocking: bool) -> str:
        if is_blocking:
            return BLOCKING
        return NEXT if block == first else PLACED

    return [list(map(colour, stack, blocking_flags(stack), strict=True)) for stack in stacks]


class Column(NamedTuple):
    """Mean counts over a run of stacks."""

    first: int
    stacks: int
    placed: float
    blocking: float


def profile(stacks: Stacks, most_columns: int = 120, most_sampled: int = 20) -> list[Column]:
    """A column per run of stacks. Long runs are sampled, which keeps a huge yard quick."""
    size, columns = max(1, math.ceil(len(stacks) / most_columns)), []
    for first in range(0, len(stacks), size):
        run = stacks[first : first + size]
        sample = run[:: math.ceil(len(run) / most_sampled)]
        blocking = sum(sum(blocking_flags(stack)) for stack in sample) / len(sample)
        columns.append(
            Column(first, len(run), sum(map(len, sample)) / len(sample) - blocking, blocking)
        )
    return columns


def clipped(text: object, length: int) -> str:
    printable = "".join(c if c.isprintable() else " " for c in str(text)[: length + 1])
    return printable if len(printable) <= length else printable[: length - 1] + "…"


def short_names(names: Iterable[object], length: int) -> list[str]:
    """Names cut to `length` at their start, since neighbouring stacks differ at the end."""
    return [clipped(str(name)[::-1], length)[::-1] for name in names]

"""A picture of a yard: a line per tier, top first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, dropwhile, permutations

from ..._errors import InvalidInstance, shown, warn
from ..draft import Draft
from .lines import Line

_MOST_COLUMNS_COMPARED = 12
_REMEDY = "if it is a grid, say so with format (--format grid)"


def check_guess(lines: Sequence[Line]) -> None:
    """A rectangle of numbers is taken for a grid only if it looks like nothing else."""
    first, *rest = lines
    rows = [line.words for line in lines]
    if any(len(row) != len(first.words) for row in rows):
        return
    cells = list(chain.from_iterable(rows))
    if len(rest) > 1 and all(line.words[0] == str(len(line.words) - 1) for line in rest):
        raise first.error(
            f"the lines below look like counted stacks, but this is no known header; {_REMEDY}"
        )
    if len(rows) > 2 and not {"0", "-1"} & set(first.words) and _has_slot_columns(rows):
        raise first.error(
            "this looks like a table without a header; add one that names the stack, the tier and"
            f" the priority; {_REMEDY}"
        )
    if not {"0", "-1"} & set(cells):
        warn("numbers with no empty slot were read as a grid, top tier first; format confirms that")


def _has_slot_columns(rows: Sequence[Sequence[str]]) -> bool:
    """Whether one column could number the tiers of the stacks that some others name."""
    table = list(zip(*rows, strict=False))[:_MOST_COLUMNS_COMPARED]
    for size in (2, 3):
        if len(table) <= size:
            break  # No column would be left for the priority.
        for tiers, *location in permutations(table, size):
            stacks = defaultdict(list)
            for tier, *stack in zip(tiers, *location, strict=True):
                stacks[tuple(stack)].append(tier)
            ground = 0 if "0" in tiers else 1
            if len(stacks) < len(rows) and all(
                set(found) == set(map(str, range(ground, ground + len(found))))
                for found in stacks.values()
            ):
                return True
    return False


def read(lines: Iterator[Line], empty: int | None) -> Draft:
    first = next(lines)
    first.check_claim(stacks=len(first.words))
    tiers, blocks = [], 0
    for line in chain([first], lines):
        if len(line.words) != len(first.words):
            raise line.error(
                f"{len(line.words)} slots, where the grid's first line has {len(first.words)}"
            )
        cells = line.integers()
        tiers.append((line, cells))
        blocks += sum(cell > 0 for cell in cells)
        line.check_claim(blocks=blocks)
    columns = list(zip(*(cells for _, cells in tiers), strict=True))
    marker = _marker(columns) if empty is None else empty
    stacks = [_under_padding(column, marker) for column in columns]
    floating = (
        (len(tiers) - len(stack) + stack.index(marker), index, stack[stack.index(marker) - 1])
        for index, stack in enumerate(stacks)
        if marker in stack
    )
    if highest := min(floating, default=None):
        tier, index, block = highest
        raise _floats(tiers[tier][0], block, index)
    return Draft([stack[::-1] for stack in stacks], len(tiers))


def _floats(line: Line, block: int, stack: int) -> InvalidInstance:
    return line.error(
        f"block {shown(block)} floats over an empty slot in stack {stack};"
        " if another number marks those, give it with empty (--empty)"
    )


def _under_padding(column: Sequence[int], marker: int) -> list[int]:
    return list(dropwhile(lambda cell: cell == marker, column))


def _marker(columns: Sequence[Sequence[int]]) -> int:
    """Where -1 pads, 0 is a block."""

    def pads(marker: int) -> bool:
        is_there = any(column[0] == marker for column in columns)
        return is_there and not any(marker in _under_padding(column, marker) for column in columns)

    if not pads(-1):
        return 0
    if pads(0) or any(cell < -1 for column in columns for cell in column):
        warn("-1 was taken for an empty slot, and 0 for a block; if not, set empty (--empty)")
    return -1

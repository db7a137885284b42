"""A plan as `brp-rs solve` prints it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from .._errors import counted, printable
from .._model.result import Result, summary, work_list_of

MOVES_ON_A_SCREEN = 20
_MOST_SKIPPED_STACKS = 10


def print_plan(result: Result, until: str | None = None, most_moves: int | None = None) -> None:
    """Prints the yard's size, its first `most_moves` relocations or else all, and a summary."""
    instance = result.instance
    title = printable(instance.name or "yard")
    print(f"{title}: {instance.n} blocks, {instance.w} stacks, h={instance.h}")
    if most_moves != 0:
        _print_moves(_move_lines(result, until), most_moves)
    _print_skipped_stacks(result)
    print(summary(result))


def _move_lines(result: Result, until: str | None) -> Iterator[str]:
    for _, action, name, block, source, _, target, *_ in work_list_of(result, until).rows():
        if action == "relocate":
            box = name or ("a block that stays" if block is None else f"block {block}")
            yield printable(f"  {box}: stack {source} -> {target}")


def _print_moves(lines: Iterator[str], most: int | None) -> None:
    for line in islice(lines, most):
        print(line)
    if more := sum(1 for _ in lines):
        print(f"  and {counted(more, 'more relocation')}: --all prints them, and -o saves the plan")


def _print_skipped_stacks(result: Result) -> None:
    skipped = list(result.skipped.items())
    for name, reason in skipped[:_MOST_SKIPPED_STACKS]:
        print(printable(f"  skipped stack {name}: {reason}"))
    if (more := len(skipped) - _MOST_SKIPPED_STACKS) > 0:
        print(f"  and {more} more skipped stacks, which a plan saved as .xlsx or .json lists")

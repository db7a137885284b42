"""A plan as `brp-rs solve` prints it."""

from itertools import islice

from .._errors import counted, printable
from .._model.result import Result, step_table, summary
from .._terminal.work_list import WorkList

MOVES_ON_A_SCREEN = 20
_MOST_SKIPPED_STACKS = 10


def print_plan(result: Result, until: str | None, most_moves: int | None) -> None:
    """Prints the yard's size, its first `most_moves` relocations or else all, and a summary."""
    _print_yard(result)
    _print_moves(result, until, most_moves)
    _print_skipped_stacks(result)
    print(summary(result))


def print_summary(result: Result) -> None:
    """The same without the moves, for a plan that is saved."""
    _print_yard(result)
    _print_skipped_stacks(result)
    print(summary(result))


def _print_yard(result: Result) -> None:
    instance = result.instance
    title = printable(instance.name or "yard")
    print(f"{title}: {instance.n} blocks, {instance.w} stacks, h={instance.h}")


def _print_moves(result: Result, until: str | None, most: int | None) -> None:
    steps = step_table(result, until)
    relocations = (row for row in WorkList(result, steps).rows() if row[1] == "relocate")
    for _, _, name, block, source, _, target, *_ in islice(relocations, most):
        box = name or ("a block that stays" if block is None else f"block {block}")
        print(printable(f"  {box}: stack {source} -> {target}"))
    if most is not None and (more := int((steps[:, 2] >= 0).sum()) - most) > 0:
        print(f"  and {counted(more, 'more relocation')}: --all prints them, and -o saves the plan")


def _print_skipped_stacks(result: Result) -> None:
    skipped = list(result.skipped.items())
    for name, reason in skipped[:_MOST_SKIPPED_STACKS]:
        print(printable(f"  skipped stack {name}: {reason}"))
    if (more := len(skipped) - _MOST_SKIPPED_STACKS) > 0:
        print(f"  and {more} more skipped stacks, which a plan saved as .xlsx or .json lists")

"""A plan as the crane's work list: a row per lift, stacks by name where they have one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from .. import _spreadsheet_text
from .._errors import import_extra
from .instance import Instance
from .moves import Move, named_steps

if TYPE_CHECKING:
    import pandas

COLUMNS = (
    "step",
    "action",
    "container",
    "priority",
    "source",
    "source_tier",
    "target",
    "target_tier",
)


def rows(instance: Instance, moves: Sequence[Move]) -> Iterator[tuple[object, ...]]:
    heights = list(map(len, instance.stacks))
    for number, step in enumerate(named_steps(instance, moves), 1):
        source = (
            (step.source if step.source_name is None else step.source_name),
            heights[step.source],
        )
        heights[step.source] -= 1
        target: tuple[object, object] = None, None
        if step.target is not None:
            heights[step.target] += 1
            target = (
                (step.target if step.target_name is None else step.target_name),
                heights[step.target],
            )
        yield number, step.action, step.container, step.block, *source, *target


def as_csv(instance: Instance, moves: Sequence[Move]) -> str:
    return _spreadsheet_text.as_csv(COLUMNS, rows(instance, moves))


def as_data_frame(instance: Instance, moves: Sequence[Move]) -> pandas.DataFrame:
    frame = import_extra("pandas", "pandas").DataFrame(list(rows(instance, moves)), columns=COLUMNS)
    # A retrieval has no target, which must not turn the others into floats.
    whole = ["target_tier"] if instance.stack_names else ["target", "target_tier"]
    converted: pandas.DataFrame = frame.astype(dict.fromkeys(whole, "Int64"))
    return converted

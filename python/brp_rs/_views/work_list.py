"""A plan as the crane's work list: a row per lift, stacks by name where they have one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._errors import import_extra

if TYPE_CHECKING:
    import pandas

    from .._result import Result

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


def rows(result: Result) -> Iterator[tuple[object, ...]]:
    heights = list(map(len, result.instance.stacks))
    for number, step in enumerate(result.steps(), 1):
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


def as_csv(result: Result) -> str:
    from .._formats import spreadsheet_text

    return spreadsheet_text.as_csv(COLUMNS, rows(result))


def as_data_frame(result: Result) -> pandas.DataFrame:
    frame = import_extra("pandas", "pandas").DataFrame(list(rows(result)), columns=COLUMNS)
    # A retrieval has no target, which must not turn the others into floats.
    whole = ["target_tier"] if result.instance.stack_names else ["target", "target_tier"]
    converted: pandas.DataFrame = frame.astype(dict.fromkeys(whole, "Int64"))
    return converted

"""Writes a yard as a table."""

from __future__ import annotations

from collections.abc import Sequence

from ..._errors import warn
from ..._model import facts
from ..._model.instance import Instance
from ..._spreadsheet_text import as_csv


def dump(instance: Instance, delimiter: str) -> str:
    """Neither `h` nor `within` has a column, so they must be given again on reading."""
    per_stack: dict[str, Sequence[object] | None] = {"bay": instance.bays}
    per_stack["stack"] = instance.stack_names or range(instance.w)
    later = {name: values for name, values in instance.labels if name not in per_stack}
    later |= {"max_height": tuple(map(str, instance.heights))} if instance.heights else {}
    names = instance.container_names
    if names is None and instance.stay_from is not None:
        # Without a name, a row with no priority would be an empty slot.
        names = tuple(
            tuple(f"{s}/{t + 1}" for t in range(len(b))) for s, b in enumerate(instance.stacks)
        )
    if instance.positions or instance.zones or instance.departures:
        warn("a table keeps no zones or departures, and positions only in its names; json does")
    if facts.unusable(instance):
        warn("closed and skipped stacks are left out of a table; json keeps them")
    rows: list[list[object]] = []
    for index, stack in enumerate(instance.stacks):
        where = [values[index] for values in per_stack.values() if values]
        rest = [values[index] for values in later.values()]
        for tier, block in enumerate(stack, 1):
            priority = "" if facts.stays(instance, block) else block
            rows.append(
                [*([names[index][tier - 1]] if names else []), *where, tier, priority, *rest]
            )
        if not stack and index not in facts.unusable(instance):
            rows.append([*([""] if names else []), *where, "", "", *rest])
    header = ["container"] * bool(names) + ["bay"] * bool(instance.bays)
    return as_csv([*header, "stack", "tier", "priority", *later], rows, delimiter)

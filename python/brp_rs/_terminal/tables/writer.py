"""Writes a yard as a table."""

from collections.abc import Sequence

from ..._errors import warn
from ..._model import facts
from ..._model.instance import Instance
from .. import spreadsheet_text


def write(instance: Instance, path: str, delimiter: str) -> None:
    """Neither `h` nor `within` has a column, so they must be given again on reading."""
    if instance.positions or instance.zones or instance.departures:
        warn("a table keeps no zones or departures, and positions only in its names; json does")
    if facts.unusable(instance):
        warn("closed and skipped stacks are left out of a table; json keeps them")
    names = _container_names(instance)
    location: dict[str, Sequence[object]] = {"bay": instance.bays} if instance.bays else {}
    location["stack"] = instance.stack_names or range(instance.w)
    traits = {name: values for name, values in instance.labels if name not in ("bay", "stack")}
    if instance.heights:
        traits["max_height"] = tuple(map(str, instance.heights))

    rows: list[list[object]] = []
    for index, stack in enumerate(instance.stacks):
        before = [values[index] for values in location.values()]
        after = [values[index] for values in traits.values()]
        for tier, block in enumerate(stack, 1):
            name = names[index][tier - 1] if names else ""
            priority = "" if facts.stays(instance, block) else block
            rows.append([name, *before, tier, priority, *after])
        if not stack and index not in facts.unusable(instance):
            rows.append(["", *before, "", "", *after])
    header = ["container", *location, "tier", "priority", *traits]
    if not names:
        header, rows = header[1:], [row[1:] for row in rows]
    spreadsheet_text.save(path, spreadsheet_text.as_csv(header, rows, delimiter))


def _container_names(instance: Instance) -> Sequence[Sequence[str]] | None:
    if instance.container_names is not None or instance.stay_from is None:
        return instance.container_names
    # A box that stays has no priority. Without a name, its row would be read as an empty slot.
    return [
        [f"{index}/{tier}" for tier in range(1, len(stack) + 1)]
        for index, stack in enumerate(instance.stacks)
    ]

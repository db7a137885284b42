"""A plan as the crane's work list: a row per lift, stacks by name where they have one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from .._errors import import_extra
from .._files import Path, write_atomically
from .._model import facts
from .._model.crane import Timing
from .._model.instance import Instance
from .._model.moves import Table, named_steps
from .._model.result import Result
from . import spreadsheet_text
from .tables.values import tiers
from .xlsx import Sheet, workbook

if TYPE_CHECKING:
    import pandas

_COLUMNS = (
    "step",
    "action",
    "container",
    "priority",
    "source",
    "source_tier",
    "target",
    "target_tier",
)
_NAMES = ("container", "source", "target")
_TIER_NAMES = ("source_tier_name", "target_tier_name")
_ONLY_SHEET = "Work list"


def _early(instance: Instance, steps: Table) -> Iterator[bool]:
    """For each lift, whether it is from a stack that holds nothing due."""
    priorities, dues = facts.priorities(instance), iter(sorted(facts.priorities(instance)))
    held = Counter((at, block) for at, stack in enumerate(instance.stacks) for block in stack)
    due = next(dues, 0)
    for index, source, target in steps.tolist():
        yield not held[source, due]
        held[source, priorities[index]] -= 1
        held[target, priorities[index]] += 1
        if target < 0:
            due = next(dues, 0)


class WorkList:
    def __init__(self, result: Result, steps: Table) -> None:
        """`steps` are the result's, or the first of them."""
        instance = result.instance
        self._instance, self._steps = instance, steps
        self._extras: dict[str, list[object]] = {}
        if instance.departures:
            departures = list(chain.from_iterable(instance.departures))
            self._extras["departure"] = [departures[at] or None for at in steps[:, 0].tolist()]
        if result.crane:
            self._extras["seconds"] = Timing(instance, result.crane).running(steps)[0].tolist()
        if not result.restricted:
            self._extras["early"] = list(_early(instance, steps))
        self.columns = (*_COLUMNS, *self._extras, *(_TIER_NAMES if instance.tier_numbering else ()))

    def rows(self) -> Iterator[tuple[object, ...]]:
        instance, heights = self._instance, list(map(len, self._instance.stacks))
        names = instance.stack_names or range(instance.w)
        lifts = zip(named_steps(instance, self._steps), *self._extras.values(), strict=True)
        for number, (step, *extras) in enumerate(lifts, 1):
            source = names[step.source], heights[step.source]
            heights[step.source] -= 1
            target: tuple[object, int | None] = None, None
            if step.target is not None:
                heights[step.target] += 1
                target = names[step.target], heights[step.target]
            priority = None if facts.stays(instance, step.block) else step.block
            if numbering := instance.tier_numbering:
                extras += [tier and tiers.name(tier - 1, numbering) for _, tier in (source, target)]
            yield number, step.action, step.container, priority, *source, *target, *extras

    def to_csv(self, path: Path | None, *, plain: bool) -> str:
        """The text, which is also saved if there is a `path`."""
        rows = self.rows() if plain else map(self._with_names_as_text, self.rows())
        text = spreadsheet_text.as_csv(self.columns, rows)
        if path is not None and plain:
            write_atomically(path, text)
        elif path is not None:
            spreadsheet_text.save(path, text)
        return text

    def _with_names_as_text(self, row: tuple[object, ...]) -> tuple[object, ...]:
        return tuple(
            spreadsheet_text.kept_as_text(cell) if column in _NAMES else cell
            for column, cell in zip(self.columns, row, strict=True)
        )

    def as_xlsx(self) -> bytes:
        instance = self._instance
        by_crane: dict[str, list[tuple[object, ...]]] = {}
        for title, row in zip(self._sheet_titles(), self.rows(), strict=True):
            by_crane.setdefault(title, []).append(row)
        sheets = [Sheet(title, self.columns, by_crane[title]) for title in sorted(by_crane)]
        sheets = sheets or [Sheet(_ONLY_SHEET, self.columns, [])]
        if instance.skipped:
            names = instance.stack_names or range(instance.w)
            rows = [(names[stack], reason) for stack, reason in instance.skipped]
            sheets.append(Sheet("Skipped stacks", ("stack", "reason"), rows))
        return workbook(sheets)

    def _sheet_titles(self) -> list[str]:
        """For each lift. Each zone has a crane, unless the plan carries a box between zones."""
        zones, routes = self._instance.zones, self._steps[:, 1:].tolist()
        if not zones or any(to >= 0 and zones[to] != zones[source] for source, to in routes):
            return [_ONLY_SHEET] * len(routes)
        return [f"Crane {zones[source]}" for source, _ in routes]

    def as_data_frame(self) -> pandas.DataFrame:
        frame = import_extra("pandas", "pandas").DataFrame(list(self.rows()), columns=self.columns)
        # A blank must not turn the others of its column into floats.
        whole = ["target_tier"]
        if not self._instance.stack_names:
            whole.append("target")
        if frame["priority"].dtype == float:
            whole.append("priority")
        converted: pandas.DataFrame = frame.astype(dict.fromkeys(whole, "Int64"))
        return converted

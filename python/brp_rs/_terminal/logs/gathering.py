"""Takes from each row of a log the cells that have a role, and lets go of the rest.

A log may have a million rows. They are kept by column, and equal cells share one object.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import counted, shown, warn
from ..options import Options
from ..tables.cells import Damage, Row, as_text, says_nothing
from ..tables.filters import RowFilter
from ..tables.header import Table
from ..tables.records import damage_of
from ..tables.sources.delimited import DELIMITERS
from ..tables.values import times
from .roles import Roles
from .time_columns import are_packed_clocks
from .words import Words

Times = NDArray[np.float64]
"""Seconds since 1970, or the log's own numbers. NaN where there is none."""
Flaw = tuple[str, str]
"""The kind and the message of a row's problem."""

_MOST_SHARED, _SAMPLE = 2**16, 1000
_LONE_SENTENCE = "damaged row", "the row is not divided into cells"


@dataclass
class Rows:
    """Each list has an entry for each row.

    Attributes:
        cells: By role.
        labels: By the name of a label or a trait.
        meanings: What each event is, if the rows are events.
        flaws: The first problem of each row that has one, by its index.
    """

    places: list[str] = field(default_factory=list)
    cells: dict[str, list[Any]] = field(default_factory=dict)
    labels: dict[str, list[Any]] = field(default_factory=dict)
    meanings: list[str | None] = field(default_factory=list)
    flaws: dict[int, Flaw] = field(default_factory=dict)


def gathered(table: Table, body: Iterable[Row], roles: Roles, options: Options) -> Rows:
    rows, width = Rows(), len(table.header)
    used = sorted({*roles.labels.values(), *sum(roles.parts.values(), ())})
    kept: dict[int, list[Any]] = {column: [] for column in used}
    shared: dict[str, str] = {}
    rule, words, ignored = RowFilter(table, options), Words(options.events), Counter[Any]()
    # A program may leave out the cells at the end that an event has no use for. A visit needs all.
    last_needed = -1 if not roles.has_visits else max(*roles.parts["in"], *roles.parts["out"])
    (event,) = roles.parts.get("event", (None,))
    for row in body:
        cells, flaw = row.cells, None
        if len(cells) != width or isinstance(cells[0], Damage):
            flaw = _LONE_SENTENCE if _is_sentence(row) else _damage(row, width, last_needed)
            cells = [None] * width if flaw else [*cells, *[None] * (width - len(cells))]
        if not flaw and not rule.keeps(cells):
            continue
        if not flaw and (message := rule.new_value(cells)):
            flaw = "new value", message
        if event is not None:
            meaning = words.meaning(cells[event])
            if meaning == "ignore" and not flaw:
                ignored[cells[event]] += 1
                continue
            flaw = flaw or (None if meaning else _unknown_event(cells[event]))
            rows.meanings.append(meaning)
        if flaw:
            rows.flaws[len(rows.places)] = flaw
        rows.places.append(row.place)
        if len(shared) > _MOST_SHARED:
            shared.clear()
        for column, values in kept.items():
            cell = cells[column]
            values.append(shared.setdefault(cell, cell) if type(cell) is str else cell)
    _drop_footnotes(rows, kept)
    rule.note()
    if ignored:
        found = ", ".join(f"{count} {shown(word)}" for word, count in ignored.most_common(8))
        warn(f"{counted(ignored.total(), 'event')} ignored: {found}")
    rows.labels = {label: kept[column] for label, column in roles.labels.items()}
    for role, parts in roles.parts.items():
        own = [kept[column] for column in parts]
        own[1:] = [_with_zeros(cells) for cells in own[1:]]
        rows.cells[role] = own[0] if len(own) == 1 else list(map(_joined, zip(*own, strict=True)))
    return rows


def _is_sentence(row: Row) -> bool:
    text = row.cells[0]
    if len(row.cells) > 1 or not isinstance(text, str):
        return False
    return len(text.split()) > 2 and set(text).isdisjoint(DELIMITERS)


def _drop_footnotes(rows: Rows, kept: dict[int, list[Any]]) -> None:
    """Sentences under the last row, such as "Printed by J. Doe"."""
    count = len(rows.places)
    while rows.flaws.get(count - 1) is _LONE_SENTENCE:
        count -= 1
        del rows.flaws[count]
    if count < len(rows.places):
        warn(f"from {rows.places[count]} on, the text was taken for a footnote")
    by_row: list[list[Any]] = [rows.places, rows.meanings, *kept.values()]
    for cells in by_row:
        del cells[count:]


def _with_zeros(cells: list[Any]) -> list[Any]:
    if not are_packed_clocks(cells[:: 1 + len(cells) // _SAMPLE]):
        return cells
    return [cell if says_nothing(cell) else as_text(cell).zfill(4) for cell in cells]


def _damage(row: Row, width: int, last_needed: int) -> Flaw | None:
    first = row.cells[0]
    cause = first.cause if isinstance(first, Damage) else damage_of(row, width, last_needed)
    return ("damaged row", cause) if cause else None


def _unknown_event(cell: object) -> Flaw:
    if cell is None:
        return "unknown event", "the event is missing"
    return "unknown event", (
        f"the event {shown(cell)} is unknown; give its meaning with events, as in"
        " --events store=WORD, or fetch, move or ignore"
    )


def _joined(cells: Sequence[Any]) -> Any:
    """A day and its time of day; or the one cell that is filled."""
    filled = [cell for cell in cells if not says_nothing(cell)]
    if len(filled) < 2:
        return filled[0] if filled else None
    return times.joined(filled[0], filled[1]) if len(filled) == 2 else " ".join(map(str, filled))

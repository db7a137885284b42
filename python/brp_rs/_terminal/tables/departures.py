"""Gives each box its priority, from the column that has the order."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ..._errors import counted, shown, warn
from ..options import Options
from .cells import means_no_departure, says_nothing
from .problems import TableProblem
from .records import Record
from .stacks import Stack
from .values import order, times
from .values.numerals import UnreadableCells, is_number

_UNLIKELY_SPAN = timedelta(days=3650)
# One attempt finds the cells that are no dates, the next those without a year, and so on.
_MOST_ATTEMPTS = 4


class Departures(NamedTuple):
    priorities: dict[Record, int]
    """Of the boxes that leave."""
    date_format: str | None = None
    """What reads the column without a guess."""
    first: Any = None
    last: Any = None
    """The cells of the first and the last box to leave."""
    staying: int = 0


def read(
    stacks: Sequence[Stack], role: str, options: Options, problems: list[TableProblem]
) -> Departures:
    leaving = {
        box: stack
        for stack in stacks
        for box in stack.boxes.values()
        if not says_nothing(box.cells[role])
    }
    _drop_words(leaving, role, options)
    _drop_placeholders(leaving, role)
    staying = sum(len(stack.boxes) for stack in stacks) - len(leaving)
    if not leaving:
        return Departures({}, staying=staying)
    spelling = order.Spelling(
        order.date_format_of(options), options.decimal, options.time_zone, options.may_guess
    )
    readings = _readings(leaving, role, spelling, problems)
    values, boxes = readings[0].values, list(leaving)
    first = boxes[values.index(min(values))]
    last = boxes[values.index(max(values))]
    if isinstance(values[0], datetime) and readings[0].span > _UNLIKELY_SPAN:
        warn(
            f"the departures run from {shown(first.cells[role])} ({first.place}) to"
            f" {shown(last.cells[role])} ({last.place}); is one of them a mistake?"
        )
    is_plain_priority = role == "priority" and readings[0].order == order.AS_NUMBER
    return Departures(
        dict(zip(boxes, order.priorities(values, role), strict=True)),
        None if is_plain_priority else order.date_format_found(readings),
        first.cells[role],
        last.cells[role],
        staying,
    )


def _drop_words(leaving: dict[Record, Stack], role: str, options: Options) -> None:
    cells = {box.cells[role] for box in leaving}
    words = {cell for cell in cells if means_no_departure(cell, options.no_departure)}
    boxes = [box for box in leaving if box.cells[role] in words] if words else []
    if boxes and options.no_departure is None:
        warn(f"{shown(boxes[0].cells[role])} was taken to mean no {role}; see {boxes[0].place}")
    for box in boxes:
        del leaving[box]
        box.cells[role] = None


def _drop_placeholders(leaving: dict[Record, Stack], role: str) -> None:
    cells = {box.cells[role] for box in leaving}
    fake = set(filter(times.is_placeholder, cells))
    if role == "priority":
        fake = {cell for cell in fake if not is_number(cell)}
    # A spreadsheet gives a bare time of day the date 1899-12-30. If the whole column is like that,
    # its cells are times and not placeholders.
    if not fake or (fake == cells and len(cells) > 2):
        return
    boxes = [box for box in leaving if box.cells[role] in fake]
    for box in boxes:
        del leaving[box]
    warn(
        f"{counted(len(boxes), 'date')} such as {shown(boxes[0].cells[role])} taken to mean no"
        f" {role}; see {boxes[0].place}"
    )


def _readings(
    leaving: dict[Record, Stack], role: str, spelling: order.Spelling, problems: list[TableProblem]
) -> list[order.Reading]:
    """Unreadable cells become problems, and their boxes are taken out of `leaving`."""
    attempts = 0
    while True:
        try:
            return order.readings([(box.place, box.cells[role]) for box in leaving], spelling, role)
        except UnreadableCells as error:
            bad = [box for box in leaving if box.cells[role] in error.reasons]
            # If most cells fail, the fault is in the column or its format, and not in the rows.
            attempts += 1
            if 2 * len(bad) > len(leaving) or attempts == _MOST_ATTEMPTS:
                raise
            for box in bad:
                reason = error.reasons[box.cells[role]]
                problems.append(box.problem(f"bad {role}", reason, leaving.pop(box).name))

"""Tells, from how well they fit the pickups, columns that were filled in after a box had left.

Many systems write the true time over the announced one. No name gives that away.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from itertools import pairwise
from statistics import median
from typing import Any, Literal, NamedTuple

from .. import instants
from ..time_zones import zone
from .gathering import Rows
from .moments import Moment
from .sequence import Events

# No appointment system gets most of its trucks to the stack within this many seconds.
_TOO_CLOSE = 600
_DAY, _NEARLY_ALL, _HARDLY_ANY = 86_400, 0.95, 0.05
_FEWEST_CLOSE, _FEWEST_TO_TELL = 3, 20

Verdict = Literal["filled in", "suspect", "announced"]


class _Visit(NamedTuple):
    """The times are NaN if the log has none."""

    row: int
    came: float
    left: float | None
    """None if the box is still there."""


class _Lateness(NamedTuple):
    """Of a pickup, against a departure that has a time of day."""

    due: datetime
    seconds: float


def verdict(
    rows: Rows, events: Events, departures: Sequence[Moment | None], time_zone: str | None
) -> Verdict:
    """Departures that are hardly ever missed are only suspect, since a sure plan looks the same."""
    site = zone(time_zone) if time_zone else None
    dues, precise, on_time, to_the_digit = [], list[_Lateness](), 0, 0
    for row, _, left in _visits(rows, events):
        departure = departures[row]
        if left is None or departure is None:
            continue
        if not isinstance(departure, datetime):
            dues.append(departure)
            on_time += 0 <= left - departure < 1
            to_the_digit += departure == left and departure != math.floor(departure)
            continue
        dues.append(instants.of(departure, site))
        if departure.time() == time():
            on_time += 0 <= left - dues[-1] < _DAY
        else:
            precise.append(_Lateness(departure, left - dues[-1]))
            on_time += abs(left - dues[-1]) < _DAY / 2
    close = to_the_digit + sum(abs(one.seconds) <= _TOO_CLOSE for one in precise)
    if close >= _FEWEST_CLOSE and 2 * close > len(dues):
        return "filled in"
    only_some_have_one = tells_who_has_left(rows, events, [one is None for one in departures])
    # In a log of events, a box with no departure may well be one that is meant to stay.
    if only_some_have_one and not rows.meanings:
        return "filled in"
    if len(dues) < _FEWEST_TO_TELL or min(dues) == max(dues):
        return "announced"
    if 2 * _stamps_of_another_clock(precise) > len(dues):
        return "filled in"
    is_never_missed = all(one <= other for one, other in pairwise(dues))
    has_times = not math.isnan(events.times[0])
    if is_never_missed and not has_times and 2 * len({one.due for one in precise}) > len(dues):
        return "filled in"
    if only_some_have_one:
        return "filled in" if is_never_missed else "suspect"
    is_partly_written_over = 4 * sum(abs(one.seconds) < 60 for one in precise) > len(dues)
    if is_never_missed or is_partly_written_over or on_time >= _NEARLY_ALL * len(dues):
        return "suspect"
    return "announced"


def _stamps_of_another_clock(precise: Sequence[_Lateness]) -> int:
    """How many lie a steady time from their pickups, as a gate's stamps do, or those in another
    time zone. An appointment would be on a round minute."""
    odd = [one.seconds for one in precise if one.due.minute % 5 or one.due.second]
    usual = median(odd) if odd else 0
    return sum(abs(seconds - usual) <= _TOO_CLOSE for seconds in odd)


def tells_who_has_left(rows: Rows, events: Events, values: Sequence[object]) -> bool:
    """Whether the boxes that are still there share one value, such as a blank, that the others
    lack. Each box then got its value as it left."""
    waiting, gone = Counter[object](), Counter[object]()
    for row, _, left in _visits(rows, events):
        (waiting if left is None else gone)[values[row]] += 1
    if waiting.total() < _FEWEST_CLOSE or gone.total() < _FEWEST_TO_TELL:
        return False
    ((value, count),) = waiting.most_common(1)
    return count >= _NEARLY_ALL * waiting.total() and gone[value] <= _HARDLY_ANY * gone.total()


def tells_the_dwell(rows: Rows, events: Events, label: Sequence[str | None]) -> bool:
    """Whether each value has dwell times of its own, as classes that were cut from them do."""
    dwells = defaultdict(list)
    for row, came, left in _visits(rows, events):
        if left is not None and label[row] is not None:
            dwells[label[row]].append(left - came)
    spans = sorted((min(one), max(one)) for one in dwells.values())
    is_enough = len(spans) > 1 and sum(map(len, dwells.values())) >= _FEWEST_TO_TELL * len(spans)
    return is_enough and all(one[1] < other[0] for one, other in pairwise(spans))


def _visits(rows: Rows, events: Events) -> Iterator[_Visit]:
    """In the order in which they end."""
    present: dict[Any, _Visit] = {}
    for row, call, at in zip(events.rows, events.calls, events.times, strict=True):
        box = rows.cells["container"][row]
        if call == "store" and row not in rows.flaws:
            present.setdefault(box, _Visit(row, float(at), None))
        elif call == "fetch" and box in present:
            yield _Visit(*present.pop(box)[:2], float(at))
    yield from present.values()

"""Tells, from how well they fit the pickups, columns that were filled in after a box had left.

Many systems write the true time over the announced one. No name gives that away.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from .. import instants
from ..time_zones import zone
from .gathering import Rows
from .moments import Moment
from .sequence import Events

# No appointment system gets most of its trucks to the stack within this many seconds.
_TOO_CLOSE = 600
_DAY, _NEARLY_ALL = 86_400, 0.95
_FEWEST_CLOSE, _FEWEST_TO_TELL = 3, 20

Verdict = Literal["filled in", "suspect", "announced"]


class _Visit(NamedTuple):
    """The times are NaN if the log has none."""

    row: int
    came: float
    left: float | None
    """None if the box is still there."""


def verdict(
    rows: Rows, events: Events, departures: Sequence[Moment | None], time_zone: str | None
) -> Verdict:
    """Departures that are hardly ever missed are only suspect, since a sure plan looks the same."""
    site = zone(time_zone) if time_zone else None
    dues, close, on_the_day, precise, waiting = [], 0, 0, set(), []
    for row, _, left in _visits(rows, events):
        departure = departures[row]
        if left is None:
            waiting.append(departure)
        elif isinstance(departure, datetime):
            dues.append(instants.of(departure, site))
            if departure.time() == time():
                on_the_day += 0 <= left - dues[-1] < _DAY
            else:
                precise.add(departure)
                close += abs(dues[-1] - left) <= _TOO_CLOSE
        elif departure is not None:
            dues.append(departure)
            on_the_day += 0 <= left - departure < 1
            close += departure == left and departure != math.floor(departure)
    if close >= _FEWEST_CLOSE and 2 * close > len(dues):
        return "filled in"
    if len(dues) < _FEWEST_TO_TELL or min(dues) == max(dues):
        return "announced"
    if not all(one <= other for one, other in pairwise(dues)):
        return "suspect" if on_the_day >= _NEARLY_ALL * len(dues) else "announced"
    has_times = not math.isnan(events.times[0])
    only_leavers_have_one = len(waiting) >= _FEWEST_CLOSE and set(waiting) == {None}
    if only_leavers_have_one or (not has_times and 2 * len(precise) > len(dues)):
        return "filled in"
    return "suspect"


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

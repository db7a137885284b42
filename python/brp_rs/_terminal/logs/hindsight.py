"""Tells, from how well they fit the pickups, columns that were filled in after a box had left.

Many systems write the true time over the announced one. No name gives that away.
"""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, tzinfo
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from .. import instants
from ..time_zones import zone
from .gathering import Rows
from .moments import Moment
from .sequence import Events

# A time this many seconds from the pickup is a stamp of it, unless it is an appointment's.
_TOO_CLOSE = 600
_MINUTE, _DAY = 60, 86_400
_NEARLY_ALL, _HARDLY_ANY = 0.95, 0.05
_FEWEST_CLOSE, _FEWEST_TO_TELL = 3, 20

Verdict = Literal["filled in", "suspect", "announced"]


class _Visit(NamedTuple):
    """The times are NaN if the log has none."""

    row: int
    turn: int
    """Of its store."""
    came: float
    left: float | None
    """None if the box is still there."""


class _Fit:
    """How the boxes that left kept their departures. Arrays keep a million of them small.

    Attributes:
        dues: The departures, in the order in which their boxes left.
        lateness: In seconds, for each departure that has a time of day.
        odd_lateness: The same for those that are not on a round minute, as an appointment is.
        on_time: How many left on their day, or within half a day of their time.
        to_the_digit: How many left at the very number, though it has decimals.
    """

    def __init__(self) -> None:
        self.dues, self.lateness, self.odd_lateness = array("d"), array("d"), array("d")
        self.on_time = self.to_the_digit = 0

    def add(self, departure: Moment, left: float, site: tzinfo | None) -> None:
        if not isinstance(departure, datetime):
            self.dues.append(departure)
            self.on_time += 0 <= left - departure < 1
            self.to_the_digit += departure == left and departure != math.floor(departure)
            return
        self.dues.append(instants.of(departure, site))
        late = left - self.dues[-1]
        if departure.time() == time():
            self.on_time += 0 <= late < _DAY
            return
        self.on_time += abs(late) < _DAY / 2
        self.lateness.append(late)
        if departure.minute % 5 or departure.second:
            self.odd_lateness.append(late)

    def to_the_minute(self) -> int:
        return sum(abs(late) <= _MINUTE for late in self.lateness)

    def is_too_close(self) -> bool:
        near = sum(_MINUTE < abs(late) <= _TOO_CLOSE for late in self.odd_lateness)
        close = self.to_the_digit + self.to_the_minute() + near
        return close >= _FEWEST_CLOSE and 2 * close > len(self.dues)

    def steady(self) -> int:
        """How many lie a steady time from their pickups, as a gate's stamps do, or those in another
        time zone."""
        usual = float(np.median(self.odd_lateness)) if self.odd_lateness else 0
        return sum(abs(late - usual) <= _TOO_CLOSE for late in self.odd_lateness)


def verdict(
    rows: Rows, events: Events, departures: Sequence[Moment | None], time_zone: str | None
) -> Verdict:
    """Departures that are hardly ever missed are only suspect, since a sure plan looks the same."""
    fit, site = _Fit(), zone(time_zone) if time_zone else None
    for visit in _visits(rows, events):
        if visit.left is not None and (departure := departures[visit.row]) is not None:
            fit.add(departure, visit.left, site)
    count = len(fit.dues)
    if fit.is_too_close():
        return "filled in"
    only_some_have_one = tells_who_has_left(rows, events, [one is None for one in departures])
    # In a log of events, a box with no departure may well be one that is meant to stay.
    if only_some_have_one and not rows.meanings:
        return "filled in"
    if count < _FEWEST_TO_TELL or min(fit.dues) == max(fit.dues):
        return "announced"
    if 2 * fit.steady() > count:
        return "filled in"
    if all(one <= other for one, other in pairwise(fit.dues)):
        has_times = not math.isnan(events.times[0])
        is_to_the_minute = 2 * min(len(fit.lateness), len(np.unique(fit.dues))) > count
        is_plain = only_some_have_one or (is_to_the_minute and not has_times)
        return "filled in" if is_plain else "suspect"
    is_partly_written_over = 4 * fit.to_the_minute() > count
    is_hardly_missed = fit.on_time >= _NEARLY_ALL * count
    is_suspect = only_some_have_one or is_partly_written_over or is_hardly_missed
    return "suspect" if is_suspect else "announced"


def are_the_pickups(dues_and_pickups: Iterable[tuple[float, float]]) -> bool:
    """The same test for the boxes of a yard's file. Both times are seconds since 1970."""
    fit = _Fit()
    for due, left in dues_and_pickups:
        fit.add(instants.plain_at(due), left, None)
    return fit.is_too_close()


def are_the_arrivals(
    rows: Rows, events: Events, departures: Sequence[Moment | None], time_zone: str | None
) -> bool:
    """Whether most are due as they come, as where the column has the slot of the drop-off."""
    site, count, early = zone(time_zone) if time_zone else None, 0, 0
    for visit in _visits(rows, events):
        if isinstance(due := departures[visit.row], datetime) and due.time() != time():
            count += 1
            early += instants.of(due, site) < visit.came + _TOO_CLOSE
    return count >= _FEWEST_TO_TELL and 2 * early > count


def tells_who_has_left(rows: Rows, events: Events, values: Sequence[object]) -> bool:
    """Whether the boxes that are still there share one value, such as a blank, that the others
    lack. Each box then got its value as it left."""
    waiting, gone = Counter[object](), Counter[object]()
    last_to_come, overtaken = -1, 0
    for visit in _visits(rows, events):
        if visit.left is None:
            waiting[values[visit.row]] += 1
            overtaken += visit.turn < last_to_come
        else:
            gone[values[visit.row]] += 1
            last_to_come = max(last_to_come, visit.turn)
    # The newest boxes may simply not have been entered yet.
    if overtaken < _FEWEST_CLOSE or gone.total() < _FEWEST_TO_TELL:
        return False
    ((value, count),) = waiting.most_common(1)
    return count >= _NEARLY_ALL * waiting.total() and gone[value] <= _HARDLY_ANY * gone.total()


def tells_the_dwell(rows: Rows, events: Events, label: Sequence[str | None]) -> bool:
    """Whether each value has dwell times of its own, as classes that were cut from them do."""
    dwells = defaultdict(list)
    for row, _, came, left in _visits(rows, events):
        if left is not None and label[row] is not None:
            dwells[label[row]].append(left - came)
    spans = sorted((min(one), max(one)) for one in dwells.values())
    is_enough = len(spans) > 1 and sum(map(len, dwells.values())) >= _FEWEST_TO_TELL * len(spans)
    return is_enough and all(one[1] < other[0] for one, other in pairwise(spans))


def _visits(rows: Rows, events: Events) -> Iterator[_Visit]:
    """In the order in which they end."""
    present: dict[Any, _Visit] = {}
    each_event = zip(events.rows, events.calls, events.times, strict=True)
    for turn, (row, call, at) in enumerate(each_event):
        box = rows.cells["container"][row]
        if call == "store" and row not in rows.flaws:
            present.setdefault(box, _Visit(row, turn, float(at), None))
        elif call == "fetch" and box in present:
            yield _Visit(*present.pop(box)[:3], float(at))
    yield from present.values()

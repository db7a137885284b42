"""Tells, from how well they were kept, departures that were filled in after the box had left.

Many systems write the true time over the announced one. No name gives that away.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from itertools import pairwise
from typing import Any, Literal

from .. import instants
from ..time_zones import zone
from .gathering import Rows
from .moments import Moment
from .sequence import Events

# No appointment system gets most of its trucks to the stack within this many seconds.
_TOO_CLOSE = 600
_FEWEST_CLOSE, _FEWEST_IN_ORDER = 3, 20

Verdict = Literal["hindsight", "never missed", "announced"]


def verdict(
    rows: Rows, events: Events, departures: Sequence[Moment | None], time_zone: str | None
) -> Verdict:
    """Departures that are "never missed" are suspect, but a sure plan would look the same."""
    site = zone(time_zone) if time_zone else None
    dues, close, precise, waiting = [], 0, set(), []
    for departure, left in _visits(rows, events, departures):
        if left is None:
            waiting.append(departure)
        elif isinstance(departure, datetime):
            dues.append(instants.of(departure, site))
            if departure.time() != time():
                precise.add(departure)
                close += abs(dues[-1] - left) <= _TOO_CLOSE
        elif departure is not None:
            dues.append(departure)
            close += departure == left and departure != math.floor(departure)
    if close >= _FEWEST_CLOSE and 2 * close > len(dues):
        return "hindsight"
    is_in_order = all(one <= other for one, other in pairwise(dues))
    if not is_in_order or len(dues) < _FEWEST_IN_ORDER or dues[0] == dues[-1]:
        return "announced"
    has_times = len(events.times) > 0 and not math.isnan(events.times[0])
    only_leavers_have_one = len(waiting) >= _FEWEST_CLOSE and set(waiting) == {None}
    if only_leavers_have_one or (not has_times and 2 * len(precise) > len(dues)):
        return "hindsight"
    return "never missed"


def _visits(
    rows: Rows, events: Events, departures: Sequence[Moment | None]
) -> Iterator[tuple[Moment | None, float | None]]:
    """Each box's departure as it came, and when it left: NaN if the log has no times, and None if
    it is still there."""
    present: dict[Any, Moment | None] = {}
    for row, call, at in zip(events.rows, events.calls, events.times, strict=True):
        box = rows.cells["container"][row]
        if call == "store" and row not in rows.flaws:
            present.setdefault(box, departures[row])
        elif call == "fetch" and box in present:
            yield present.pop(box), float(at)
    for departure in present.values():
        yield departure, None

"""Cuts a plan at a date."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta
from itertools import chain
from typing import Any

import numpy as np

from ..._errors import BrpError, shown
from ..._model.instance import Instance
from ..._model.moves import Table
from .cells import as_text, cleaned
from .values import numerals, order, times
from .values.times import NO_DATE, NO_YEAR, Style

_MIDNIGHTS = ("0:00", "0.00", " 0000", "t0000", "24:00", "12:00 am", "12 am")


def check(instance: Instance, until: object) -> None:
    """Raises what `length` would, whatever the plan."""
    blocks = sorted(range(instance.n), key=instance._priorities.__getitem__)
    leaving = [(b, 0, -1) for b in blocks if not instance._stays(instance._priorities[b])]
    length(instance, np.array(leaving).reshape(-1, 3), until)


def length(instance: Instance, steps: Table, until: object) -> int:
    """The steps up to the last retrieval of a box that is due by `until`."""
    retrievals = [(at, block) for at, (block, _, to) in enumerate(steps.tolist(), 1) if to < 0]
    departures = list(chain.from_iterable(instance.departures or ()))
    if not (dated := [(at, b) for at, b in retrievals if departures and departures[b]]):
        options = [
            (order.Reading("", [instance._priorities[b] for _, b in retrievals]), retrievals)
        ]
    else:
        cells = [(f"step {at}", departures[block]) for at, block in dated]
        options = [(reading, dated) for reading in order.readings(cells, instance.date_format)]
    lengths = set()
    for reading, lifts in options:
        limit = _limit(cleaned(until), reading, instance.date_format) if lifts else 0
        due = (at for (at, _), value in zip(lifts, reading.values, strict=True) if value <= limit)
        lengths.add(max(due, default=0))
    if len(lengths) > 1:
        raise BrpError(
            "the departures can be read day first or month first, which matters to until;"
            " read the yard with day_first (--day-first or --month-first)"
        )
    return lengths.pop()


def _limit(until: Any, reading: order.Reading, date_format: str | None) -> Any:
    """`until` as a value of the column's kind."""
    first = min(reading.values)
    if isinstance(first, datetime):
        limit: Any = _moment(until, first, reading.order, date_format)
    elif isinstance(first, timedelta):
        limit = times.duration(until)
    else:
        limit = numerals.number(until, ".")
    if limit is None:
        kinds = {datetime: "a date or a time, as the departures are", timedelta: "a duration"}
        kind = kinds.get(type(first), "a number, since the yard has no dates")
        raise BrpError(f"until must be {kind}, not {shown(until)}")
    return limit


def _moment(until: Any, first: datetime, style: str, date_format: str | None) -> datetime | None:
    attempts = [times.moment(until, Style(style or "ymd", bare)) for bare in (False, True)]
    own = times.by_format(until, date_format) if date_format and not style else None
    if (moment := next(filter(None, [own, *attempts]), None)) is None:
        return None
    is_day = isinstance(until, (date, str, int)) and not isinstance(until, datetime)
    if (
        is_day
        and moment.time() == time()
        and not any(m in as_text(until).lower() for m in _MIDNIGHTS)
    ):
        moment += timedelta(1, microseconds=-1)
    if NO_DATE in (moment.year, first.year):
        moment = datetime.combine(first.date(), moment.timetz())
    elif min(moment.year, first.year) <= NO_YEAR + 1:
        # The year that brings it nearest.
        start = datetime(first.year, moment.month, 1) + (
            moment.replace(tzinfo=None) - datetime(moment.year, moment.month, 1)
        )
        years = (start + timedelta(366 if first.year <= NO_YEAR + 1 else 365) * k for k in (0, 1))
        moment = min(years, key=lambda one: abs(one - first.replace(tzinfo=None)))
    if first.tzinfo is None or moment.tzinfo is None:
        moment = moment.replace(tzinfo=first.tzinfo)
    return moment

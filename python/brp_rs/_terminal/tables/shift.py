"""Cuts a plan at a date."""

from datetime import date, datetime, time, timedelta, timezone
from itertools import chain
from typing import Any

import numpy as np

from ..._errors import BrpError, shown, warn
from ..._model import facts
from ..._model.instance import Instance
from ..._model.moves import Table
from ..time_zones import zone
from .cells import as_text, cleaned, says_nothing
from .values import numerals, order, times
from .values.times import NO_DATE, NO_YEAR, Style

_GIVE_ZONE = "read the yard with time_zone (--time-zone) to give the site's"
_MIDNIGHTS = ("0:00", "0.00", " 0000", "t0000", "24:00", "12:00 am", "12 am")


def check(instance: Instance, until: object) -> None:
    """Raises what `length` would, whatever the plan."""
    priorities = facts.priorities(instance)
    blocks = sorted(range(instance.n), key=priorities.__getitem__)
    leaving = [(b, 0, -1) for b in blocks if not facts.stays(instance, priorities[b])]
    length(instance, np.array(leaving).reshape(-1, 3), until)


def length(instance: Instance, steps: Table, until: object) -> int:
    """The steps up to the last retrieval of a box that is due by `until`."""
    retrievals = [(at, block) for at, (block, _, to) in enumerate(steps.tolist(), 1) if to < 0]
    departures = list(chain.from_iterable(instance.departures or ()))
    dated = [
        (at, b) for at, b in retrievals if departures and not says_nothing(departures[b] or None)
    ]
    dated = [(at, b) for at, b in dated if not times.is_placeholder(departures[b])] or dated
    if not dated:
        priorities = [facts.priorities(instance)[block] for _, block in retrievals]
        options = [(order.Reading("", priorities), retrievals)]
    else:
        cells = [(f"step {at}", departures[block]) for at, block in dated]
        found = order.readings(
            cells, order.Spelling(instance.date_format, None, instance.time_zone)
        )
        # Where digits could be dates or plain numbers, `until` is taken for a date.
        options = [(r, dated) for r in found if r.order != order.AS_NUMBER or len(found) == 1]
    lengths = set()
    for reading, lifts in options:
        limit = _limit(cleaned(until), reading, instance) if lifts else 0
        due = (at for (at, _), value in zip(lifts, reading.values, strict=True) if value <= limit)
        lengths.add(max(due, default=0))
    if len(lengths) > 1:
        raise BrpError(
            "the departures can be read day first or month first, which matters to until;"
            " read the yard with day_first (--day-first or --month-first)"
        )
    return lengths.pop()


def _limit(until: Any, reading: order.Reading, instance: Instance) -> Any:
    """`until` as a value of the column's kind."""
    first = min(reading.values)
    if isinstance(first, datetime):
        limit: Any = _moment(until, first, reading.order, instance.date_format)
        limit = limit and _in_zone_of(first, limit, instance.time_zone)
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
    moment = own or attempts[0] or attempts[1]
    if moment is None:
        return None
    is_day = isinstance(until, (date, str, int)) and not isinstance(until, datetime)
    says_midnight = any(midnight in as_text(until).lower() for midnight in _MIDNIGHTS)
    if is_day and moment.time() == time() and not says_midnight:
        # A bare date means the whole of that day.
        moment += timedelta(1, microseconds=-1)
    if NO_DATE in (moment.year, first.year):
        moment = datetime.combine(first.date(), moment.timetz())
    elif min(moment.year, first.year) <= NO_YEAR + 1:
        # One of the two has no year, so `until` gets the one that puts it nearest to `first`.
        start = datetime(first.year, moment.month, 1) + (
            moment.replace(tzinfo=None) - datetime(moment.year, moment.month, 1)
        )
        years = (start + timedelta(366 if first.year <= NO_YEAR + 1 else 365) * k for k in (0, 1))
        moment = min(years, key=lambda one: abs(one - first.replace(tzinfo=None)))
    return moment


def _in_zone_of(first: datetime, limit: datetime, time_zone: str | None) -> datetime:
    """`limit` with a time zone if the departures have one, and without if they do not."""
    if (first.tzinfo is None) == (limit.tzinfo is None):
        return limit
    site = zone(time_zone) if time_zone else None
    if first.tzinfo is None:
        if site is None:
            warn(f"the departures name no time zone, so that of until was dropped; {_GIVE_ZONE}")
        return (limit.astimezone(site) if site else limit).replace(tzinfo=None)
    if site is None:
        name = timezone(first.utcoffset() or timedelta())
        warn(f"until was taken in {name}, as the first departure is; {_GIVE_ZONE}")
    return limit.replace(tzinfo=site or first.tzinfo)

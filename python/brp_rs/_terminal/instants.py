"""Dates as seconds since 1970 in UTC, which run forward even when a site's clocks are put back.

`site` is the yard's time zone. Without one, dates name no zone either, and count as UTC.
"""

import math
from datetime import UTC, datetime, timedelta, tzinfo

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)
_DAY = timedelta(days=1)
# The year 1 begins on a Monday. Counted from there, days start at midnight and weeks on a Monday.
_FIRST_MONDAY = (datetime.min - _EPOCH) // _SECOND
# Dates nearer the ends of the calendar overflow in a time zone.
_EARLIEST = (datetime(2, 1, 1) - _EPOCH) / _SECOND
_LATEST = (datetime(9998, 1, 1) - _EPOCH) / _SECOND


def _within_calendar(seconds: float) -> float:
    return min(max(seconds, _EARLIEST), _LATEST)


def plain_at(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=_within_calendar(seconds))


def moment_at(seconds: float, site: tzinfo) -> datetime:
    return plain_at(seconds).replace(tzinfo=UTC).astimezone(site)


def _offset_at(seconds: float, site: tzinfo) -> float:
    return (moment_at(seconds, site).utcoffset() or timedelta()) / _SECOND


def of(moment: datetime, site: tzinfo | None) -> float:
    wall = (moment.replace(tzinfo=None) - _EPOCH) / _SECOND
    offset = moment.utcoffset()
    if offset is not None:
        return wall - offset / _SECOND
    return wall if site is None else _of_wall_clock(wall, site, is_second=bool(moment.fold))


def following(last: float | None, moment: datetime, site: tzinfo | None) -> float:
    """The instant of an event that comes after the one at `last`.

    When summer time ends, the wall clock goes through one hour twice, so 02:10 may follow 02:50. A
    time that seems to run backward is taken to be in the second pass if `last` was in it too, or if
    that reading is the nearer to `last`.
    """
    first = of(moment, site)
    if last is None or site is None or first >= last:
        return first
    second = of(moment.replace(fold=1), site)
    if moment_at(last, site).fold or second - last < last - first:
        return second
    return first


def _of_wall_clock(wall: float, site: tzinfo, *, is_second: bool) -> float:
    """`is_second` picks the later instant where the site's clocks show this time twice."""
    before, after = (_offset_at(wall + days * (_DAY / _SECOND), site) for days in (-1, 1))
    if before == after:
        return wall - before
    fitting = [wall - one for one in (before, after) if _offset_at(wall - one, site) == one]
    if fitting:
        return max(fitting) if is_second else min(fitting)
    # The clocks skipped this time, as from 02:00 to 03:00. It counts as the full hour at which they
    # jumped, so that it falls between the times before and after.
    return wall // 3600 * 3600 - before


def window_start(seconds: float, length: int, site: tzinfo | None) -> int:
    """Windows follow the site's wall clock. One that the clocks go through twice is two windows."""
    offset = 0.0 if site is None else _offset_at(seconds, site)
    wall = math.floor(seconds + offset)
    start = wall - (wall - _FIRST_MONDAY) % length
    if site is None:
        return start
    second = _of_wall_clock(start, site, is_second=True)
    return int(second if second <= seconds else _of_wall_clock(start, site, is_second=False))

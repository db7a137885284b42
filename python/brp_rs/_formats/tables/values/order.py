"""Turns a column of priorities or departures into priorities, by the one reading that fits it."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from ...._errors import InvalidInstance, shown, warn
from ...options import Options
from ..cells import Cells, as_text
from . import times
from .numerals import is_number, misfit, numbers, read_whole_column
from .times import NO_DATE, NO_YEAR, ORDERS, Style

AS_NUMBER = "number"
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_REMEDY = "date_format (--date-format)"
# Departures span weeks. A reading that spans more than this, and several times another's, is wrong.
_LONG_SPAN, _TIMES_LONGER = timedelta(300), 4
# The longest span at which numbers are still taken for dates, with a year and without.
_SPAN_OF_CODES, _SPAN_OF_SHORT_CODES = timedelta(1100), timedelta(90)
_SPAN_WITHOUT_YEAR = timedelta(240)
_CODE = re.compile(r"[0-9]{3,14}|[0-9]{1,2}\.[0-9]{2}\.?")


class Reading(NamedTuple):
    order: str
    values: list[Any]

    @property
    def span(self) -> timedelta:
        span: timedelta = max(self.values) - min(self.values)
        return span


def priorities(cells: Cells, options: Options, role: str) -> list[int]:
    """Whole priorities stay as they are. Times and fractions become their ranks, from 1."""
    if not cells:
        return []
    values = _values(cells, options, role)
    is_plain = role == "priority" and not isinstance(values[0], (datetime, timedelta))
    if is_plain and all(value == int(value) for value in values):
        return list(map(int, values))
    return ranks(values)


def spelling(options: Options) -> str | None:
    """What the options say about dates, as one `date_format`."""
    by_order = None if options.day_first is None else _ORDER_NAMES[_orders(options.day_first)[0]]
    return options.date_format or by_order


def readings(cells: Cells, date_format: str | None) -> list[Reading]:
    """The plausible values of a column that has been read before, with this `spelling`."""
    day_first = {"day first": True, "month first": False}.get(date_format or "")
    options = Options(day_first=day_first, date_format=date_format if day_first is None else None)
    values = _values(cells, options, "departure")
    if options.date_format or not isinstance(values[0], datetime):
        return [Reading("", values)]
    found = _plausible(cells, date_readings(cells, day_first))
    return [reading for reading in found if ranks(reading.values) == ranks(values)]


def ranks(values: Sequence[Any]) -> list[int]:
    rank = {value: at for at, value in enumerate(sorted(set(values)), 1)}
    return [rank[value] for value in values]


def _values(cells: Cells, options: Options, role: str) -> list[Any]:
    first = cells[0][1]
    if options.date_format not in (None, AS_NUMBER):
        reading = partial(times.by_format, spelling=options.date_format or "")
        if (moments := read_whole_column(cells, reading)) is None:
            raise misfit(cells, [reading], f"a date in the format {shown(options.date_format)}")
        _check_alike(cells, moments)
        return _across_new_year(moments)
    is_time = times.could_be_time(first) or times.duration(first) is not None
    if options.date_format == AS_NUMBER or (role == "priority" and not is_time):
        return numbers(cells, options.decimal, role)
    if is_number(first):
        return _numbers_or_dates(cells, options)
    if found := date_readings(cells, options.day_first):
        _check_alike(cells, found[0].values)
        return _agreed(cells, _plausible(cells, found))
    if (durations := read_whole_column(cells, times.duration)) is not None:
        return durations
    styles = (Style(order, True) for order in _orders(options.day_first))
    readings: list[Callable[[Any], object]]
    readings = [*(partial(times.moment, style=style) for style in styles), times.duration]
    raise misfit(cells, readings, "a date or a time", f"; {_REMEDY} can give its spelling")


def _orders(day_first: bool | None) -> Sequence[str]:
    return ORDERS if day_first is None else ORDERS[:1] if day_first else ORDERS[1:2]


def date_readings(cells: Cells, day_first: bool | None) -> list[Reading]:
    """Those that fit every cell. Last digits are a year if they can be, and else a time."""
    for bare_clock in (False, True):
        for orders in (_orders(day_first), ORDERS[2:]):
            found = []
            for order in orders:
                reading = partial(times.moment, style=Style(order, bare_clock))
                if (values := read_whole_column(cells, reading)) is not None:
                    found.append(Reading(order, _across_new_year(values)))
            if found:
                return found
    return []


def _kind(moment: datetime) -> tuple[bool, bool, bool]:
    return moment.tzinfo is not None, moment.year > NO_DATE, moment.year > NO_YEAR + 1


def _check_alike(cells: Cells, moments: list[datetime]) -> None:
    expected = _kind(moments[0])
    for (place, cell), kind in zip(cells, map(_kind, moments), strict=True):
        for part, one, other in zip(("time zone", "date", "year"), kind, expected, strict=True):
            if one != other:
                raise InvalidInstance(
                    f"{place}: only one of {shown(cell)} and {shown(cells[0][1])} has a {part}"
                )


def _across_new_year(moments: list[datetime]) -> list[datetime]:
    """Dates without a year start after the longest gap between them."""
    if moments[0].year != NO_YEAR or len(set(map(_kind, moments))) > 1:
        return moments
    days, year = sorted(set(moments)), timedelta(366)
    start = max(pairwise([days[-1] - year, *days]), key=lambda gap: gap[1] - gap[0])[1]
    return [moment + year if moment < start else moment for moment in moments]


def _plausible(cells: Cells, found: list[Reading]) -> list[Reading]:
    """Only where the year is can be told by the span: 1 February is as likely as 2 January."""
    sides = [[r for r in found if (r.order == "ymd") == is_first] for is_first in (False, True)]
    if all(sides):
        kept, other = sorted(sides, key=lambda side: min(reading.span for reading in side))
        short, long = (min(reading.span for reading in side) for side in (kept, other))
        if long > max(_LONG_SPAN, _TIMES_LONGER * short):
            if kept[0].order == "ymd" and any(
                ranks(r.values) != ranks(kept[0].values) for r in other
            ):
                warn(
                    f"dates such as {shown(cells[0][1])} were read year first, and so span"
                    f" {short.days} days, not {long.days}; if that is wrong, set {_REMEDY}"
                )
            return kept
    if found[0].values[0].year in (NO_YEAR, NO_YEAR + 1):
        if min(reading.span for reading in found) > _SPAN_WITHOUT_YEAR:
            raise InvalidInstance(
                f"{cells[0][0]}: dates such as {shown(cells[0][1])} have no year, and are too"
                f" spread out to tell which is first; add the year, or set {_REMEDY}"
            )
        if all(max(reading.values).year > NO_YEAR for reading in found):
            warn("the dates have no year, and were taken to run across New Year")
    return found


def _numbers_or_dates(cells: Cells, options: Options) -> list[Any]:
    texts = {f"{c:.2f}" if isinstance(c, float) and c % 1 else as_text(c) for _, c in cells}
    digits = max(map(len, texts))
    found = []
    if digits > 3 and all(map(_CODE.fullmatch, texts)):
        longest = _SPAN_OF_CODES if digits > 5 else _SPAN_OF_SHORT_CODES
        for reading in date_readings(cells, options.day_first):
            if len(set(map(_kind, reading.values))) == 1 and reading.span <= longest:
                found.append(reading)
    if not found and all(is_number(cell) for _, cell in cells):
        return numbers(cells, options.decimal, "departure")
    if not found:
        # Such as 30.09. and 1.10.2026, of which only some look like numbers.
        if not (found := date_readings(cells, options.day_first)):
            return numbers(cells, options.decimal, "departure")
        _check_alike(cells, found[0].values)
    found = _plausible(cells, found)
    if digits <= 5 and options.day_first is None and all(is_number(cell) for _, cell in cells):
        found.append(Reading(AS_NUMBER, numbers(cells, options.decimal, "departure")))
    return _agreed(cells, found)


def _agreed(cells: Cells, found: list[Reading]) -> list[Any]:
    """Readings that differ but give the same order give the same yard."""
    first, *others = found
    for other in others:
        if other.values == first.values or ranks(other.values) == ranks(first.values):
            continue
        pairs = zip(cells, first.values, other.values, strict=True)
        place, cell = next(where for where, one, two in pairs if one != two)
        names = (_ORDER_NAMES.get(reading.order, "a plain number") for reading in (first, other))
        remedy = _REMEDY
        if other.order == AS_NUMBER:
            remedy += f", which may be '{AS_NUMBER}'"
        elif other.order == "mdy":
            remedy = f"day_first (--day-first or --month-first) or {remedy}"
        raise InvalidInstance(
            f"{place}: {shown(cell)} is ambiguous: {' or '.join(names)}; settle it with {remedy}"
        )
    return first.values

"""Reads a column of priorities or departures, by the one reading that fits all of it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from ...._errors import InvalidInstance, shown, warn
from ...profile import Profile
from ..cells import Cells, as_text
from . import times, zones
from .numerals import (
    UnreadableCells,
    is_number,
    misfits,
    number_readings,
    numbers,
    read_whole_column,
)
from .times import NO_DATE, NO_YEAR, ORDERS, Style

AS_NUMBER = "number"
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_ORDER_NAMED = {name: order for order, name in _ORDER_NAMES.items()}
_REMEDY = "date_format (--date-format)"
# Departures span weeks. A reading that spans more than this, and several times another's, is wrong.
_LONG_SPAN, _TIMES_LONGER = timedelta(300), 4
# The longest span at which numbers are still taken for dates, with a year and without.
_SPAN_OF_CODES, _SPAN_OF_SHORT_CODES = timedelta(1100), timedelta(90)
_SPAN_WITHOUT_YEAR = timedelta(240)
_CODE = re.compile(r"[0-9]{3,14}|[0-9]{1,2}\.[0-9]{2}\.?")


class AmbiguousColumn(InvalidInstance):
    """A column's dates can be read in two ways."""


class Reading(NamedTuple):
    order: str
    """One of `ORDERS` for dates, `AS_NUMBER`, or blank where there was no choice."""
    values: list[Any]

    @property
    def span(self) -> timedelta:
        span: timedelta = max(self.values) - min(self.values)
        return span


@dataclass(frozen=True)
class Spelling:
    """What is known about how a column is written."""

    date_format: str | None
    decimal: str | None = None
    time_zone: str | None = None
    may_guess: bool = True

    @property
    def orders(self) -> Sequence[str]:
        known = _ORDER_NAMED.get(self.date_format or "")
        return (known,) if known else ORDERS

    @property
    def pattern(self) -> str | None:
        """The date format, if it is one such as DD/MM/YY."""
        return None if self.date_format in (AS_NUMBER, *_ORDER_NAMED) else self.date_format


def date_format_of(profile: Profile) -> str | None:
    """What `date_format` and `day_first` say, as one."""
    by_order = {True: "day first", False: "month first", None: None}[profile.day_first]
    return profile.date_format or by_order


def readings(cells: Cells, spelling: Spelling, role: str = "departure") -> list[Reading]:
    """The plausible readings, which all give one order; or an error, if they do not."""
    if spelling.pattern:
        return [_by_pattern(cells, spelling)]
    first = cells[0][1]
    is_time = times.could_be_time(first) or times.duration(first) is not None
    if spelling.date_format == AS_NUMBER:
        return [_as_numbers(cells, spelling, role)]
    try:
        if role == "priority" and not is_time:
            return [_as_numbers(cells, spelling, role)]
        if is_number(first):
            return _numbers_or_dates(cells, spelling)
    except UnreadableCells as unreadable:
        # The first cell chose the kind of reading, but it may be the odd one out.
        raise _unreadable(cells, spelling, role) or unreadable from None
    if found := _as_dates(cells, spelling):
        return _agreed(cells, _plausible(cells, _alike(cells, found, spelling), spelling))
    if (durations := read_whole_column(cells, times.duration)) is not None:
        return [Reading("", durations)]
    raise _unreadable(cells, spelling, role) or InvalidInstance(
        f"{cells[0][0]}: the column mixes dates and numbers; {_REMEDY} can say which it holds"
    )


def date_format_found(found: Sequence[Reading]) -> str | None:
    """The `date_format` that gives these readings without a guess, if they settle one."""
    return _ORDER_NAMES.get(found[0].order, found[0].order or None) if len(found) == 1 else None


def priorities(values: Sequence[Any], role: str) -> list[int]:
    """Whole priorities stay as they are. Times and fractions become their ranks, from 1."""
    is_plain = role == "priority" and not any(isinstance(v, (datetime, timedelta)) for v in values)
    if is_plain and all(value == int(value) for value in values):
        return list(map(int, values))
    return ranks(values)


def ranks(values: Sequence[Any]) -> list[int]:
    rank = {value: at for at, value in enumerate(sorted(set(values)), 1)}
    return [rank[value] for value in values]


def _by_pattern(cells: Cells, spelling: Spelling) -> Reading:
    reading = partial(times.by_format, spelling=spelling.pattern or "")
    if (moments := read_whole_column(cells, reading)) is None:
        expected = f"a date in the format {shown(spelling.pattern)}"
        raise UnreadableCells(cells, misfits(cells, [reading], expected))
    return _alike(cells, [Reading("", _across_new_year(moments))], spelling)[0]


def _as_numbers(cells: Cells, spelling: Spelling, role: str) -> Reading:
    return Reading(AS_NUMBER, numbers(cells, spelling.decimal, role))


def _as_dates(cells: Cells, spelling: Spelling) -> list[Reading]:
    """The readings that fit every cell. The end of "3 Mar 2030" is a year, and of "3 Mar 0830",
    which cannot be one, a time."""
    distinct = {cell for _, cell in cells}
    for bare_clock in (False, True):
        for orders in (spelling.orders, ("ymd",)):
            found: list[Reading] = []
            for order in orders:
                style = Style(order, bare_clock)
                if found and times.are_alike(distinct, style, found[0].order):
                    found.append(Reading(order, found[0].values))
                elif values := read_whole_column(cells, partial(times.moment, style=style)):
                    found.append(Reading(order, _across_new_year(values)))
            if found:
                return found
    return []


def _unreadable(cells: Cells, spelling: Spelling, role: str) -> UnreadableCells | None:
    """The cells that fail under whichever kind of reading fits the most."""
    styles = [Style(order, bare) for bare in (False, True) for order in spelling.orders]
    kinds: list[Callable[[Any], object]] = [*number_readings(spelling.decimal), times.duration]
    kinds += [partial(times.moment, style=style) for style in styles]
    sample = [cell for _, cell in cells[:99]]
    is_numeric = role == "priority" or 2 * sum(map(is_number, sample)) > len(sample)
    expected = f"a date or a time; {_REMEDY} can give its spelling"
    reasons = misfits(cells, kinds, f"a number, as a {role} must be" if is_numeric else expected)
    for cell in reasons:
        if not any(map(str.isdigit, as_text(cell))):
            reasons[cell] += f"; if it means no {role}, list it in no_departure (--no-departure)"
    return UnreadableCells(cells, reasons) if reasons else None


def _kind(moment: datetime) -> tuple[bool, bool, bool]:
    """Whether it has a time zone, a date and a year."""
    return moment.tzinfo is not None, moment.year > NO_DATE, moment.year > NO_YEAR + 1


def _alike(cells: Cells, found: list[Reading], spelling: Spelling) -> list[Reading]:
    """The readings with their time zones settled, once all cells are known to be comparable."""
    found = [r._replace(values=zones.settled(cells, r.values, spelling.time_zone)) for r in found]
    kinds = list(map(_kind, found[0].values))
    ((usual, count),) = Counter(kinds).most_common(1)
    if count == len(kinds):
        return found
    example, reasons = shown(cells[kinds.index(usual)][1]), dict[Any, str]()
    parts = ("time zone; time_zone (--time-zone) can give the other's", "date", "year")
    for (_, cell), kind in zip(cells, kinds, strict=True):
        for part, one, other in zip(parts, kind, usual, strict=True):
            if one != other:
                reasons.setdefault(cell, f"only one of {shown(cell)} and {example} has a {part}")
    raise UnreadableCells(cells, reasons)


def _across_new_year(moments: list[datetime]) -> list[datetime]:
    """Dates without a year start after the longest gap between them, so 2 Jan follows 30 Dec."""
    if moments[0].year != NO_YEAR or len(set(map(_kind, moments))) > 1:
        return moments
    days, year = sorted(set(moments)), timedelta(366)
    start = max(pairwise([days[-1] - year, *days]), key=lambda gap: gap[1] - gap[0])[1]
    return [moment + year if moment < start else moment for moment in moments]


def _shortest_span(found: Sequence[Reading]) -> timedelta:
    return min(reading.span for reading in found)


def _plausible(cells: Cells, found: list[Reading], spelling: Spelling) -> list[Reading]:
    """Drops the readings that put the year at the wrong end.

    27-03-04 could be in 2027 or in 2004. If one reading keeps the column within weeks, and the
    other spreads it over years, the first is taken. The span cannot tell day from month in this
    way: 1 February is as likely as 2 January.
    """
    year_last = [reading for reading in found if reading.order != "ymd"]
    year_first = [reading for reading in found if reading.order == "ymd"]
    if year_last and year_first and spelling.may_guess:
        kept, other = sorted([year_last, year_first], key=_shortest_span)
        short, long = _shortest_span(kept), _shortest_span(other)
        if long > max(_LONG_SPAN, _TIMES_LONGER * short):
            changes_order = any(ranks(one.values) != ranks(kept[0].values) for one in other)
            if kept is year_first and changes_order:
                warn(
                    f"dates such as {shown(cells[0][1])} were read year first, and so span"
                    f" {short.days} days, not {long.days}; if that is wrong, set {_REMEDY}"
                )
            return kept
    if found[0].values[0].year in (NO_YEAR, NO_YEAR + 1):
        if _shortest_span(found) > _SPAN_WITHOUT_YEAR:
            raise InvalidInstance(
                f"{cells[0][0]}: dates such as {shown(cells[0][1])} have no year, and are too"
                f" spread out to tell which is first; add the year, or set {_REMEDY}"
            )
        if all(max(reading.values).year > NO_YEAR for reading in found):
            warn("the dates have no year, and were taken to run across New Year")
    return found


def _numbers_or_dates(cells: Cells, spelling: Spelling) -> list[Reading]:
    texts = {f"{c:.2f}" if isinstance(c, float) and c % 1 else as_text(c) for _, c in cells}
    digits, are_numbers = max(map(len, texts)), all(is_number(cell) for _, cell in cells)
    found = []
    if digits > 3 and all(map(_CODE.fullmatch, texts)):
        longest = _SPAN_OF_CODES if digits > 5 else _SPAN_OF_SHORT_CODES
        for reading in _as_dates(cells, spelling):
            if len(set(map(_kind, reading.values))) == 1 and reading.span <= longest:
                found.append(reading)
    if not found:
        # Of dates such as 30.09. and 1.10.2026, only some look like numbers.
        found = [] if are_numbers else _as_dates(cells, spelling)
        if not found:
            return [_as_numbers(cells, spelling, "departure")]
        found = _alike(cells, found, spelling)
    found = _plausible(cells, found, spelling)
    if digits <= 5 and spelling.date_format is None and are_numbers:
        found.append(_as_numbers(cells, spelling, "departure"))
    return _agreed(cells, found)


def _agreed(cells: Cells, found: list[Reading]) -> list[Reading]:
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
        raise AmbiguousColumn(
            f"{place}: {shown(cell)} is ambiguous: {' or '.join(names)}; settle it with {remedy}"
        )
    return found

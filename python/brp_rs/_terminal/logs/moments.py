"""Reads a log's columns of times, as dates or as numbers.

The spelling of each column is found as an export's is, but from a sample. An export needs only the
order of its dates. A log needs the dates themselves, so two readings that differ are a dispute
even if they agree in order.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache, partial
from typing import Any

from ..._errors import InvalidInstance, collected_notes, shown, warn
from .. import instants
from ..options import Options
from ..tables.cells import Cells, as_text, means_no_departure, says_nothing
from ..tables.values import numerals, order, times, zones
from ..tables.values.numerals import UnreadableCells
from ..tables.values.order import AS_NUMBER, AmbiguousColumn, Reading, Spelling
from ..tables.values.times import NO_YEAR, Style

Moment = datetime | float
Reader = Callable[[Any], Moment | None]

_SAMPLE, _ENDS = 2000, 50
_MOST_ATTEMPTS = 4
# A spreadsheet counts days from here. Numbers for the years 2000 to 2050 are taken for such dates.
_SERIAL_START, _SERIALS = datetime(1899, 12, 30), (36_526, 55_153)
# The same years, in seconds since 1970. A data frame's JSON has them in milliseconds.
_UNIX_TIMES = 946_684_800, 2_556_144_000
_FEWEST_DIGITS_OF_A_DATE = 6
# No other order fits such digits, since there is no 20th month.
_YEAR_FIRST = re.compile(r"20\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_LARGEST_NUMBER = 2**62


class Moments:
    """Settles the spelling of each column, with help from the others.

    Attributes:
        date_format: What reads all columns without a guess, if there is one such.
    """

    def __init__(
        self, places: Sequence[str], cells: Mapping[str, list[Any]], options: Options
    ) -> None:
        self._options = options
        self.date_format = order.date_format_of(options)
        self._spelling = Spelling(
            self.date_format, options.decimal, options.time_zone, options.may_guess
        )
        self._samples = {role: self._sample(places, cells[role]) for role in cells}

    def is_blank(self, cell: Any) -> bool:
        if says_nothing(cell) or means_no_departure(cell, self._options.no_departure):
            return True
        return times.is_placeholder(cell) and not (
            self.date_format == AS_NUMBER and numerals.is_number(cell)
        )

    def _sample(self, places: Sequence[str], cells: list[Any]) -> Cells:
        rows = [row for row, cell in enumerate(cells) if cell is not None]
        chosen = [*rows[:_ENDS], *rows[:: 1 + len(rows) // _SAMPLE], *rows[-_ENDS:]]
        distinct = {cells[row]: places[row] for row in reversed(chosen)}
        return [(distinct[cell], cell) for cell in reversed(distinct) if not self.is_blank(cell)]

    def reader(self, role: str) -> Reader:
        """It gives None for a cell that it cannot read."""
        sample, spelling = self._samples[role], self._spelling
        if spelling.pattern and any(times.by_format(cell, spelling.pattern) for _, cell in sample):
            return self._dates(partial(_by_pattern, pattern=spelling.pattern))
        if spelling.pattern:
            # A site's format need not be that of each column, as where one is written by a program.
            spelling = replace(spelling, date_format=None)
        numbers = [(place, cell) for place, cell in sample if numerals.is_number(cell)]
        if numbers and 2 * len(numbers) >= len(sample):
            if reader := self._of_numbers(numbers, role, spelling):
                return reader
            sample = numbers
        elif spelling.date_format == AS_NUMBER:
            spelling = replace(spelling, date_format=None)
        return self._dates(partial(_by_order, order=self._order(sample, spelling)))

    def _of_numbers(self, sample: Cells, role: str, spelling: Spelling) -> Reader | None:
        """None if the digits are dates, such as 12032027."""
        values = numerals.numbers(sample, spelling.decimal, "time")
        readers = numerals.number_readings(spelling.decimal)
        read = next(one for one in readers if [one(cell) for _, cell in sample] == values)
        if spelling.date_format == AS_NUMBER or role == "priority":
            return partial(_number, read=read)
        if all(_SERIALS[0] <= value < _SERIALS[1] for value in values):
            warn(
                f"numbers such as {shown(sample[0][1])} were read as a spreadsheet's dates; if they"
                " are not, set date_format (--date-format number)"
            )
            return partial(_serial, read=read)
        texts = [as_text(cell) for _, cell in sample]
        are_long = all(map(str.isdigit, texts)) and max(map(len, texts)) >= _FEWEST_DIGITS_OF_A_DATE
        if are_long and _are_dates(sample, values, spelling):
            return None
        if all(map(_YEAR_FIRST.fullmatch, texts)):
            return self._dates(partial(_by_order, order="ymd"))
        for per_second in 1, 1000:
            if all(_UNIX_TIMES[0] <= value / per_second < _UNIX_TIMES[1] for value in values):
                zone = UTC if spelling.time_zone else None
                return partial(_unix_time, read=read, per_second=per_second, zone=zone)
        return partial(_number, read=read)

    def _order(self, sample: Cells, spelling: Spelling) -> str:
        """Of day, month and year. 13/04/2027 in any column settles 03/04/2027 in all."""
        found = _readings(sample, spelling)
        if found is None or not _agree(found):
            pooled = [cell for cells in self._samples.values() for cell in cells]
            found = _readings([*sample, *pooled], spelling)
            if not found or not _agree(found):
                raise _dispute(sample, spelling)
        settled = order.date_format_found(found)
        if settled not in (None, AS_NUMBER) and self.date_format is None:
            if found[0].order == "ymd" and not _starts_with_year(sample[0][1]):
                warn(f"dates such as {shown(sample[0][1])} were read year first; see date_format")
            self.date_format = settled
        return found[0].order if found and found[0].order in times.ORDERS else spelling.orders[0]

    def _dates(self, read: Callable[[Any], datetime | None]) -> Reader:
        def reader(cell: Any) -> datetime | None:
            moment = read(cell)
            if moment is None or moment.year <= NO_YEAR + 1:
                return None
            if type(moment) is not datetime:  # Such as pandas' Timestamp.
                moment = datetime.combine(moment.date(), moment.timetz())
            if moment.tzinfo is not None and self._options.time_zone is not None:
                (moment,) = zones.settled([("", cell)], [moment], self._options.time_zone)
            return moment

        return reader

    def column(self, role: str, cells: list[Any]) -> tuple[list[Moment | None], dict[int, str]]:
        """Each cell's value; and for each that cannot be read, its row and the reason."""
        read = self.reader(role)
        sampled = [value for _, cell in self._samples[role] if (value := read(cell)) is not None]
        zoned = sum(isinstance(one, datetime) and one.tzinfo is not None for one in sampled)
        are_numbers = bool(sampled) and not isinstance(sampled[0], datetime)
        has_zones = 2 * zoned > len(sampled)

        @lru_cache(2**14)
        def value_or_reason(cell: Any) -> Moment | str | None:
            if self.is_blank(cell):
                return None
            value = read(cell)
            if role == "out" and value == -1:
                return None  # A simulator's way to say that the box is still there.
            if value is None:
                return _reason(cell, role, are_numbers=are_numbers)
            is_odd = isinstance(value, datetime) and (value.tzinfo is not None) != has_zones
            if is_odd and self._options.time_zone is None:
                return (
                    f"some times name a time zone and some do not, as in {shown(cell)};"
                    " time_zone (--time-zone) can give the others'"
                )
            return value

        values: list[Any] = list(map(value_or_reason, cells))
        reasons = {row: value for row, value in enumerate(values) if type(value) is str}
        for row in reasons:
            values[row] = None
        return values, reasons


def _readings(sample: Cells, spelling: Spelling) -> list[Reading] | None:
    """Those of the cells that can be read. None if they disagree in order."""
    for _ in range(_MOST_ATTEMPTS):
        try:
            with collected_notes():
                return order.readings(sample, spelling) if sample else []
        except UnreadableCells as error:
            sample = [(place, cell) for place, cell in sample if cell not in error.reasons]
        except AmbiguousColumn:
            return None
        except InvalidInstance:
            return []
    return []


def possible_dates(cell: Any) -> list[datetime | None]:
    """Its reading in each order of day, month and year."""
    return [_by_order(cell, one) for one in times.ORDERS]


def could_be_date(number: Any) -> bool:
    """Whether a cell that holds a number could be a spreadsheet's date, or one such as 20270301."""
    if _serial(number, partial(numerals.number, point=".")) is not None:
        return True
    digits = as_text(number)
    is_long = digits.isdigit() and len(digits) >= _FEWEST_DIGITS_OF_A_DATE
    return is_long and any(possible_dates(digits))


def _are_dates(sample: Cells, numbers: Sequence[Any], spelling: Spelling) -> bool:
    """Digits that could be several dates stay numbers, if those come in the same order."""
    found = _readings(sample, spelling)
    if found is None:
        return True
    if not found or found[0].order == AS_NUMBER:
        return False
    return _agree(found) or order.ranks(found[0].values) != order.ranks(numbers)


def _agree(found: Sequence[Reading]) -> bool:
    return all(reading.values == found[0].values for reading in found)


def _dispute(sample: Cells, spelling: Spelling) -> AmbiguousColumn:
    def is_ambiguous(cell: Any) -> bool:
        return len({_by_order(cell, one) for one in spelling.orders} - {None}) > 1

    place, cell = next((one for one in sample if is_ambiguous(one[1])), sample[0])
    return AmbiguousColumn(
        f"{place}: the date {shown(cell)} is ambiguous; settle it with date_format (--day-first,"
        " --month-first or --date-format)"
    )


def _starts_with_year(cell: Any) -> bool:
    return re.match(r"(19|20)\d\d", as_text(cell)) is not None


def _by_order(cell: Any, order: str) -> datetime | None:
    return times.moment(cell, Style(order)) or times.moment(cell, Style(order, bare_clock=True))


def _by_pattern(cell: Any, pattern: str) -> datetime | None:
    """A date that can be read in only one way need not fit the pattern."""
    if moment := times.by_format(cell, pattern):
        return moment
    found = set(possible_dates(cell)) - {None}
    return found.pop() if len(found) == 1 else None


def _number(cell: Any, read: Callable[[Any], Any]) -> float | None:
    number = read(cell)
    if number is None or not abs(number) < _LARGEST_NUMBER:
        return None
    return int(number) if number == math.floor(number) else float(number)


def _serial(cell: Any, read: Callable[[Any], Any]) -> datetime | None:
    days = read(cell)
    if days is None or not _SERIALS[0] <= days < _SERIALS[1]:
        return None
    return _SERIAL_START + timedelta(seconds=round(days * 86_400))


def _unix_time(
    cell: Any, read: Callable[[Any], Any], per_second: int, zone: tzinfo | None
) -> datetime | None:
    number = read(cell)
    if number is None or not _UNIX_TIMES[0] <= number / per_second < _UNIX_TIMES[1]:
        return None
    return instants.plain_at(float(number) / per_second).replace(tzinfo=zone)


def _reason(cell: Any, role: str, *, are_numbers: bool) -> str:
    expected = "a number" if are_numbers else "a date with a year"
    reason = f"{shown(cell)} is not {expected}, spelled as in the other rows"
    if role in ("departure", "out") and not any(map(str.isdigit, as_text(cell))):
        return f"{reason}; if it means none, list it in no_departure (--no-departure)"
    return reason

"""Reads a column of numbers or times, in whichever one spelling fits all of its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar
from unicodedata import normalize

from .._arguments import whole
from .._errors import InvalidInstance, shown
from .draft import Options

T = TypeVar("T")
Cells = Sequence[tuple[str, Any]]
"""Each cell with its place, such as "line 3"."""

_MONTHS = [
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
]
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b")
_CLOCK = re.compile(
    r"(?:^|[ t])(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?|(?= ?[ap]))"
    r" ?([ap]\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_NUMBER = {
    point: re.compile(
        rf"[+-]?([0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '\u2019][0-9]{{3}})+)"
        rf"([{point}][0-9]*)?(e[+-]?[0-9]{{1,2}})?"
    )
    for point, group in (".,", ",.")
}


def numbers(cells: Cells, options: Options, what: str) -> list[Decimal | int]:
    points = [options.decimal] if options.decimal else [".", ","]
    readings = [lambda cell, point=point: _number(cell, point) for point in points]
    return _one_reading(cells, readings, f"a number, as a {what} must be", "decimal (--decimal)")


def priorities(cells: Cells, options: Options, what: str) -> list[int]:
    """Whole numbers stay as they are. Times and fractions become their ranks, from 1."""
    values: list[Any]
    first = cells[0][1] if cells else 0
    if any(_number(first, point) is not None for point in ".,") or (
        what == "priority" and all(_moment(first, order) is None for order in (True, False))
    ):
        values = numbers(cells, options, what)
        if what == "priority" and all(value == int(value) for value in values):
            return list(map(int, values))
    else:
        values = _moments(cells, options)
    ranks = {value: rank for rank, value in enumerate(sorted(set(values)), 1)}
    return [ranks[value] for value in values]


def _moments(cells: Cells, options: Options) -> list[datetime]:
    orders = [True, False] if options.day_first is None else [options.day_first]
    readings = [lambda cell, order=order: _moment(cell, order) for order in orders]
    hint = "day_first (--day-first or --month-first)"
    moments: list[datetime] = _one_reading(cells, readings, "a date or a time", hint)
    for (place, cell), moment in zip(cells, moments, strict=True):
        for part, has in (("time zone", lambda m: bool(m.tzinfo)), ("date", lambda m: m.year > 1)):
            if has(moment) != has(moments[0]):
                raise InvalidInstance(
                    f"{place}: only one of {shown(cell)} and {shown(cells[0][1])} has a {part}"
                )
    return moments


def _one_reading(
    cells: Cells, readings: Sequence[Callable[[Any], T | None]], expected: str, option: str
) -> list[T]:
    """The values under the only reading that fits every cell, or under several that agree."""
    complete, furthest = [], 0
    distinct = dict.fromkeys(cell for _, cell in cells)
    for reading in readings:
        known = {cell: reading(cell) for cell in distinct}
        values = [value for _, cell in cells if (value := known[cell]) is not None]
        if len(values) == len(cells):
            complete.append(values)
        else:
            failure = next(at for at, (_, cell) in enumerate(cells) if known[cell] is None)
            furthest = max(furthest, failure)
    if not complete:
        place, cell = cells[furthest]
        mixed = any(reading(cell) is not None for reading in readings)
        problem = "is not spelled like the rows above it" if mixed else f"is not {expected}"
        raise InvalidInstance(f"{place}: {shown(cell)} {problem}")
    for (place, cell), one, other in zip(cells, complete[0], complete[-1], strict=True):
        if one != other:
            raise InvalidInstance(
                f"{place}: {shown(cell)} is ambiguous: {one} or {other}; settle it with {option}"
            )
    return complete[0]


def _number(cell: Any, point: str) -> Decimal | int | None:
    if isinstance(cell, str):
        if cell.isascii() and cell.isdigit() and len(cell) < 4000:
            return int(cell)
        text = " ".join(normalize("NFKC", cell).lower().replace("−", "-").split())
        if len(text) > 4000 or not _NUMBER[point].fullmatch(text):
            return None
        return Decimal(re.sub(rf"[^-+0-9e{point}]", "", text).replace(",", "."))
    if (number := whole(cell)) is not None or isinstance(cell, bool):
        return number
    if isinstance(cell, (Real, Decimal)) and (value := Decimal(float(cell))).is_finite():
        return value
    return None


def _moment(cell: Any, day_first: bool) -> datetime | None:
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, time):
        return datetime.combine(date.min, cell)
    if not isinstance(cell, str) or len(cell) > 80:
        return None
    text = " ".join(_WEEKDAY.sub("", cell.lower()).replace(", ", " ").replace(" at ", " ").split())
    # 14.03.26 alone is a date, although it looks like a time.
    clock = _CLOCK.search(text)
    if clock and clock.start() == 0 and "." in text[:3]:
        clock = None
    try:
        day = _day(text[: clock.start()] if clock else text, day_first)
        return datetime.combine(day, _time_of_day(clock) if clock else time())
    except (ValueError, OverflowError):
        return None


def _time_of_day(clock: re.Match[str]) -> time:
    hour, minute, second, fraction, half, zone = clock.groups("")
    if half and not 1 <= int(hour) <= 12:
        raise ValueError(hour)
    hours = int(hour) % 12 + 12 * half.startswith("p") if half else int(hour)
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    tzinfo = timezone(-offset if zone.startswith("-") else offset) if zone else None
    return time(hours, int(minute or 0), int(second or 0), int(fraction.ljust(6, "0")[:6]), tzinfo)


def _day(text: str, day_first: bool) -> date:
    if not text:
        return date.min
    if re.fullmatch(r"\d{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    first, second, year = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = parts
    elif second.isalpha() or (day_first and first.isdigit()):
        day, month = first, second
    else:
        month, day = first, second
    if month.isalpha():
        month = str([len(month) > 2 and name.startswith(month) for name in _MONTHS].index(True) + 1)
    if len(year) not in (2, 4):
        raise ValueError(year)
    return date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))

"""Turns departures into the windows by which a live yard orders its boxes, and times into numbers.

A date becomes its seconds since 1970 in UTC. Its window is that number for the window's start.
"""

import math
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from fractions import Fraction
from itertools import chain, pairwise
from numbers import Real
from typing import Any, Literal, NamedTuple

from .. import _core
from .._errors import BrpError, InvalidInstance, collected_notes, shown
from .._model import facts
from .._model.instance import Instance
from .._terminal import instants
from .._terminal.tables.cells import as_text, says_nothing
from .._terminal.tables.values import numerals, order, times, zones
from .._terminal.tables.values.times import NO_YEAR, Style
from .._terminal.time_zones import zone
from .arguments import cell_of

LARGEST_WINDOW = _core.LiveYard.LARGEST_TIME
_SECOND = timedelta(seconds=1)
_GIVE_FORMAT = "date_format (--date-format, --day-first or --month-first)"

Kind = Literal["undecided", "numbers", "dates", "ranks"]


class Departure(NamedTuple):
    window: int | None
    """None if no departure is announced."""
    text: str
    time: float | None
    """None if no departure is announced, or if only its rank is known."""


UNANNOUNCED = Departure(None, "", None)


@dataclass(frozen=True)
class Calendar:
    """One yard's way of telling time. It never changes.

    The first departures and times settle what is still open, such as whether they are dates. So
    each method that reads one also returns the calendar as it is afterwards.

    Attributes:
        kind: What departures are. With "ranks" only their order is known, so none can be added.
        length: Of a window: in seconds for dates. None if only equal departures share one.
        date_format: How texts are spelled, where that is in doubt.
        time_zone: The site's.
        first_offset: Stands in for the site's time zone, if the dates name zones and it has none.
        has_plain_dates: Whether a date has named no zone, while the site has none either.
        has_zoned_times: Whether an `at` has named a zone. That says nothing of the site's.
    """

    kind: Kind = "undecided"
    length: float | None = None
    date_format: str | None = None
    time_zone: str | None = None
    first_offset: str | None = None
    has_plain_dates: bool = False
    has_zoned_times: bool = False

    def read(self, value: object) -> tuple[Departure, Calendar]:
        cell = cell_of(value)
        if says_nothing(cell) or _is_placeholder(cell):
            return UNANNOUNCED, self
        if self.kind == "ranks":
            raise BrpError(
                "only the order of this yard's departures is known, so no other can be compared"
                " with them; they must be whole numbers, or dates with a year"
                f" and, if they are ambiguous, a {_GIVE_FORMAT}"
            )
        found = self._number_or_moment(cell, "departure")
        return self.of_moment(found) if isinstance(found, datetime) else self.of_number(found)

    def read_time(self, at: object, last: float | None) -> tuple[float | None, Calendar]:
        """A call's `at`, which must not be before that of the `last` call."""
        if at is None:
            return None, self
        if self.kind == "ranks":
            raise BrpError(
                "only the order of this yard's departures is known, so they cannot be compared with"
                " a time; leave out at"
            )
        cell = cell_of(at)
        if says_nothing(cell):
            raise BrpError(f"at must be a time or None, not {shown(at)}")
        if _is_placeholder(cell):
            raise BrpError(
                f"at must be a time or None, not {shown(at)}, which is a placeholder that systems"
                " write for a missing date"
            )
        found = self._number_or_moment(cell, "time")
        if isinstance(found, datetime):
            moment, calendar = self._settled_by(found)
            if calendar.first_offset != self.first_offset:
                # Only a departure's offset may stand in for the site's zone. Events are often
                # stamped in UTC, wherever the site is.
                calendar = replace(calendar, first_offset=None, has_zoned_times=True)
            seconds = instants.following(last, moment, calendar.site)
        elif found is not None and abs(found) < LARGEST_WINDOW:
            seconds = float(found)
            calendar = self._settled(kind="numbers")
        else:
            raise BrpError(f"at must be a number within ±2**62, not {shown(at)}")
        if last is not None and seconds < last:
            raise BrpError(
                f"time runs backward: at={calendar.time_at(seconds)} is before the last event, at"
                f" {calendar.time_at(last)}; give events in order, or leave out at for a late one"
            )
        return seconds, calendar

    def time_at(self, number: float) -> datetime | float:
        """What `read_time` was given for this number."""
        if self.kind != "dates":
            return number
        site = self.site or (UTC if self.has_zoned_times else None)
        return instants.moment_at(number, site) if site else instants.plain_at(number)

    @property
    def site(self) -> tzinfo | None:
        """The time zone in which days begin, if any is known."""
        name = self.time_zone or self.first_offset
        return zone(name) if name else None

    def _number_or_moment(self, cell: Any, what: str) -> Any:
        is_number = type(cell) is int or numerals.is_number(cell)
        if self.kind == "numbers" and not is_number:
            hint = '; dates need a window such as "day"' if self.length else ""
            raise BrpError(
                f"this yard's departures are numbers, but the {what} {shown(cell)} is not"
                f" a finite number{hint}"
            )
        if self.kind != "dates" and is_number:
            return numerals.number(cell, ".") if isinstance(cell, str) else cell
        hint = ""
        if is_number:  # Digits such as 20270301 may still be a date.
            cause = "its window is a length of time" if self.length else "its earlier ones were"
            hint = f"; this yard's times must be dates and not numbers, since {cause}"
        return _moment_of(cell, self.date_format, what, hint)

    def of_number(self, number: Any) -> tuple[Departure, Calendar]:
        if number is None or not abs(number) < LARGEST_WINDOW * min(self.length or 1, 1):
            raise BrpError(f"a departure must be a number within ±2**62, not {shown(number)}")
        if self.length is None and number != int(number):
            raise BrpError(f"the departure {number} is not whole; a window (--window) can round it")
        # By their decimal digits, so that 0.3 begins the fourth window of 0.1.
        window = int(number) if self.length is None else _exact(number) // _exact(self.length)
        return Departure(window, as_text(number), float(number)), self._settled(kind="numbers")

    def of_moment(self, moment: datetime) -> tuple[Departure, Calendar]:
        moment, calendar = self._settled_by(moment)
        seconds = instants.of(moment, calendar.site)
        window = instants.window_start(seconds, int(self.length or 1), calendar.site)
        is_day = moment.tzinfo is None and moment.time() == time()
        text = moment.date().isoformat() if is_day else moment.isoformat(" ")
        return Departure(window, text, seconds), calendar

    def _settled_by(self, moment: datetime) -> tuple[datetime, Calendar]:
        calendar = self._settled(kind="dates")
        if self.time_zone is None:
            calendar = calendar._with_zone_of(moment)  # noqa: SLF001
        if moment.tzinfo is not None:
            (moment,) = zones.settled([("", moment)], [moment], self.time_zone)
        return moment, calendar

    def _with_zone_of(self, moment: datetime) -> Calendar:
        offset = moment.utcoffset()
        has_zones = self.has_zoned_times or self.first_offset is not None
        is_mixed = has_zones if offset is None else self.has_plain_dates
        if is_mixed:
            raise BrpError(
                f"some times name a time zone and some do not, as in {moment.isoformat(' ')};"
                " the yard's time_zone (--time-zone) can give the others'"
            )
        if offset is None:
            return self._settled(has_plain_dates=True)
        return self._settled(first_offset=self.first_offset or str(timezone(offset)))

    def _settled(self, **fields: Any) -> Calendar:
        is_settled_already = fields.items() <= vars(self).items()
        return self if is_settled_already else replace(self, **fields)


def _is_placeholder(cell: Any) -> bool:
    return not isinstance(cell, Real) and times.is_placeholder(cell)


def _exact(number: Any) -> Fraction:
    return Fraction(str(number))


def _possible_moments(cell: Any, date_format: str | None) -> dict[str, datetime]:
    """What one cell means under each order of day, month and year that fits it."""
    spelling = order.Spelling(date_format)
    if spelling.pattern and (moment := times.by_format(cell, spelling.pattern)):
        return {"": moment} if moment.year > NO_YEAR + 1 else {}
    found = {one: times.moment(cell, Style(one)) for one in spelling.orders}
    if not any(found.values()):
        found = {one: times.moment(cell, Style(one, bare_clock=True)) for one in spelling.orders}
    return {one: moment for one, moment in found.items() if moment and moment.year > NO_YEAR + 1}


def _moment_of(cell: Any, date_format: str | None, what: str, hint: str) -> datetime:
    """`hint` ends the error for a cell that is no date."""
    if isinstance(cell, date):
        return cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    found = set(_possible_moments(cell, date_format).values())
    if len(found) > 1:
        raise BrpError(f"the date {shown(cell)} is ambiguous; settle it with {_GIVE_FORMAT}")
    if not found:
        raise BrpError(
            f"the {what} {shown(cell)} is not a date with a year, such as 2027-03-01{hint}"
        )
    return found.pop()


def _for_window(window: object, instance: Instance) -> Calendar:
    calendar = Calendar(date_format=instance.date_format, time_zone=instance.time_zone)
    if window is None:
        return calendar
    if isinstance(window, Real) and not isinstance(window, bool) and 0 < float(window) < math.inf:
        return replace(calendar, kind="numbers", length=float(window))
    length = times.duration(window) or times.duration(f"1 {window}")
    if length is None or length < _SECOND or length % _SECOND or numerals.is_number(window):
        raise BrpError(
            'window must be a positive number, or a length of time such as "day" or "8h",'
            f" not {shown(window)}"
        )
    return replace(calendar, kind="dates", length=length // _SECOND)


def _departure_values(instance: Instance, leaving: list[int]) -> list[Any] | None:
    """The dates or numbers behind the priorities of these blocks, if they can be told."""
    priorities = facts.priorities(instance)
    if instance.departures is None:
        return [priorities[block] for block in leaving]
    texts = list(chain.from_iterable(instance.departures))
    spelling = order.Spelling(instance.date_format, None, instance.time_zone)
    try:
        with collected_notes():
            found = order.readings([("", texts[block]) for block in leaving], spelling)
    except InvalidInstance:
        return None
    # Where digits could be dates or plain numbers, the numbers are sure to be in the right order.
    found = [one for one in found if one.order == order.AS_NUMBER] or found
    values = found[0].values
    first = values[0]
    lacks_year = isinstance(first, datetime) and first.year <= NO_YEAR + 1
    if isinstance(first, timedelta) or lacks_year or any(one.values != values for one in found):
        return None
    in_order = sorted(zip((priorities[block] for block in leaving), values, strict=True))
    return values if all(one[1] <= other[1] for one, other in pairwise(in_order)) else None


def departures_of(instance: Instance, window: object) -> tuple[list[Departure], Calendar]:
    """Each block's departure, by index; and the calendar for those to come."""
    calendar = _for_window(window, instance)
    priorities = facts.priorities(instance)
    leaving = [at for at, priority in enumerate(priorities) if not facts.stays(instance, priority)]
    departures = [UNANNOUNCED] * instance.n
    values = _departure_values(instance, leaving) if leaving else []
    are_dates = bool(values and isinstance(values[0], datetime))
    if window is not None and leaving and (not values or are_dates != (calendar.kind == "dates")):
        raise BrpError(
            f"window={shown(window)} needs departures that are {calendar.kind}, which this yard's"
            f" are not; dates need a year, and if they are ambiguous a {_GIVE_FORMAT}"
        )
    if values is None or not (are_dates or window or all(map(_is_window, values))):
        # The departures cannot serve as windows, so only their order is kept.
        texts = list(chain.from_iterable(instance.departures or [[""] * instance.n]))
        for block in leaving:
            departures[block] = Departure(
                facts.ranks(instance)[priorities[block]], texts[block], None
            )
        return departures, replace(calendar, kind="ranks")
    known: dict[Any, Departure] = {}
    for block, value in zip(leaving, values, strict=True):
        if value not in known:
            if are_dates:
                known[value], calendar = calendar.of_moment(value)
            else:
                known[value], calendar = calendar.of_number(value)
        departures[block] = known[value]
    return departures, calendar


def _is_window(number: Any) -> bool:
    return bool(abs(number) < LARGEST_WINDOW and number == int(number))

"""Gives a log its clock, its order of events, and the departures that were known in advance."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from typing import Any

import numpy as np

from ..._errors import InvalidInstance, collected_notes, counted, listed, shown, warn
from .. import instants
from ..options import Options
from ..tables.guess.samples import MOST
from ..tables.values import order
from ..time_zones import zone
from . import hindsight, repeats, sequence
from .gathering import Rows, Times
from .log import Clock, is_pickup
from .moments import Moment, Moments
from .roles import TIME_ROLES, Needs
from .sequence import Events
from .time_columns import (
    BRIEF_STAY,
    is_dwell,
    is_named_as_event_time,
    is_true_time_out,
    seconds_in_unit,
)
from .words import WITH_A_DEPARTURE

_LAST_SECOND_OF_A_DAY = 86_399
_FEWEST_VISITS, _FEWEST_TO_DOUBT = 5, 20
# A log may fill in every column of every row. Only these events have a use for the cell.
_USERS = {"in": ("store",), "out": ("fetch",)} | dict.fromkeys(
    ("departure", "priority"), WITH_A_DEPARTURE
)


class Timing:
    """Its attributes are those of `Log`. `unused_roles` were guessed, and turned out unfit."""

    def __init__(self, rows: Rows, names: dict[str, str], options: Options, needs: Needs) -> None:
        if needs.has_numbers:
            options = replace(options, date_format=order.AS_NUMBER)
        self._rows, self._names, self._options = rows, names, options
        self.clock: Clock | None = None
        self.unused_roles: list[str] = []
        self.hindsight: list[str] = []
        self.suspicions: list[str] = []
        self.filled_in: str | None = None
        self._moments = self._settled(options)
        self.departures = self._read_departures()
        self.pickups = 0
        self.events = self._of_events() if "event" in names else self._of_visits()
        self.pickups += sum(map(is_pickup, rows.meanings))
        if self.departures:
            self._judge_departures("departure" if "departure" in names else "priority")
        self.date_format = self._moments.date_format

    def _settled(self, options: Options) -> Moments:
        cells = self._rows.cells
        return Moments(self._rows.places, {r: cells[r] for r in TIME_ROLES if r in cells}, options)

    def _is_guessed(self, role: str) -> bool:
        """A column that is called "at" is one of our own, as a program writes it."""
        return role not in self._options.columns and self._names[role] != "at"

    def _column(self, role: str) -> tuple[list[Moment | None], dict[int, str]]:
        values, reasons = self._moments.column(role, self._rows.cells[role])
        if role != "at":
            del self._rows.cells[role]  # A million texts are a tenth of a gigabyte.
        if (meanings := self._rows.meanings) and role in _USERS:
            reasons = {row: why for row, why in reasons.items() if meanings[row] in _USERS[role]}
        return values, reasons

    def _flag(self, kind: str, reasons: Mapping[int, str]) -> None:
        for row, reason in reasons.items():
            self._rows.flaws.setdefault(row, (kind, reason))

    def _read_departures(self) -> list[Moment | None]:
        role = "departure" if "departure" in self._names else "priority"
        if role not in self._names:
            return []
        values, reasons = self._column(role)
        self._flag(f"bad {role}", reasons)
        return values

    def _times(self, role: str, values: Sequence[Moment | None]) -> Times:
        site = zone(self._options.time_zone) if self._options.time_zone else None
        times, last = np.full(len(values), np.nan), None
        first = next((value for value in values if value is not None), None)
        if first is None:
            return times
        clock: Clock = "numbers"
        if isinstance(first, datetime):
            clock = "zoned dates" if site or first.tzinfo else "dates"
        if self.clock not in (None, clock):
            raise InvalidInstance(
                f"column {shown(self._names[role])} has {clock}, but the times in are {self.clock};"
                " see date_format (--date-format) and time_zone (--time-zone)"
            )
        self.clock = clock
        for row, value in enumerate(values):
            if isinstance(value, datetime):
                # Only the order of the rows can tell the two 02:30s at the end of summer time.
                last = times[row] = instants.following(last if role == "at" else None, value, site)
            elif value is not None:
                times[row] = value
        return times

    def _of_events(self) -> Events:
        """A time that was only guessed gives way to the rows' own order, where it is of no use."""
        rows = self._rows
        roles: list[str] = (
            ["at"] if "at" in self._names else [r for r in ("in", "out") if r in self._names]
        )
        is_guessed = all(map(self._is_guessed, roles))
        try:
            times, reasons = self._event_times(roles)
        except order.AmbiguousColumn as error:
            if is_guessed and roles == ["at"] and self._could_be_ascending():
                return self._without_times(roles, str(error))
            raise
        if self.clock is None and is_guessed and reasons:
            return self._without_times(roles, "it has no dates with a year")
        if is_guessed and roles == ["at"] and not self._is_event_time(times):
            return self._without_times(roles, "it does not look like the time of the events")
        if self.clock is not None and sequence.is_in_order(times):
            if is_guessed and len(reasons) <= sequence.few_of(times):
                self._leave_in_place(times, reasons)
                reasons = {}
            if self.clock != "numbers":
                far_off = sequence.far_off(times)
                self._leave_in_place(times, dict.fromkeys(far_off, "its year is not the others'"))
            repeats.flag_in_events(rows, times, self.departures)
        written = times.copy()
        if changed := sequence.kept_in_turn(rows, times):
            warn(
                f"{counted(len(changed), 'row')} such as {rows.places[changed[0]]} kept in turn,"
                " although the time is before that of the same box's row above"
            )
        self._flag("bad time", reasons)
        if self.clock is None:
            return sequence.in_row_order(rows)
        return sequence.of_events(rows, times, written)

    def _leave_in_place(self, times: Times, reasons: Mapping[int, str]) -> None:
        """In a log that is in order, a row's place says enough where its time is of no use."""
        if reasons:
            times[list(reasons)] = np.nan
            first = min(reasons)
            warn(
                f"the time of {counted(len(reasons), 'row')} was not used, but only the place in"
                f" the log; see {self._rows.places[first]}: {reasons[first]}"
            )

    def _is_event_time(self, times: Times) -> bool:
        """By its order, by its name, or since sorting by it makes sense."""
        is_named_so = is_named_as_event_time(self._names["at"])
        is_in_order = sequence.is_in_order(times)
        if sequence.is_sorted(times) or (is_in_order and is_named_so):
            return True
        gain = sequence.gain_by_sorting(self._rows, times)
        rises = sequence.rises_within_visits(self._rows, times)
        if is_in_order:
            return gain > 0 or 2 * sum(rises) >= len(rises)
        if gain != 0:
            return gain > 0
        # A log that is sorted by box has no impossible event either way.
        return is_named_so or sum(rises) >= max(_FEWEST_VISITS, sequence.NEARLY_ALL * len(rises))

    def _event_times(self, roles: Sequence[str]) -> tuple[Times, dict[int, str]]:
        meanings = self._rows.meanings
        times, reasons = np.full(len(meanings), np.nan), dict[int, str]()
        for role in roles:
            values, own_reasons = self._column(role)
            is_own = [role == "at" or meaning in _USERS[role] for meaning in meanings]
            times = np.where(is_own, self._times(role, values), times)
            reasons |= own_reasons
        return times, reasons

    def _could_be_ascending(self) -> bool:
        for date_format in "day first", "month first":
            moments = self._settled(replace(self._options, date_format=date_format))
            with collected_notes():
                values, _ = moments.column("at", self._rows.cells["at"])
            known: list[Any] = [value for value in values if value is not None]
            if known == sorted(known):
                return True
        return False

    def _without_times(self, roles: list[str], reason: str) -> Events:
        names = listed(self._names[role] for role in roles)
        warn(f"the rows are taken in their own order, and not by column {names}: {reason}")
        self.clock = None
        self.unused_roles += roles
        return sequence.in_row_order(self._rows)

    def _of_visits(self) -> Events:
        times_in, comes_by_day = self._ends("in")
        if is_dwell(self._names["out"]):
            times_out, leaves_by_day = times_in + self._dwells(), comes_by_day
        else:
            times_out, leaves_by_day = self._ends("out")
        # A bare day is not its midnight: a box may come and go on the same one.
        delay = _LAST_SECOND_OF_A_DAY if leaves_by_day and not comes_by_day else 0
        events = sequence.of_visits(self._rows, times_in, times_out, delay)
        has_left = ~np.isnan(times_out)
        flaws = self._rows.flaws
        has_left[[row for row, (kind, _) in flaws.items() if kind == repeats.REPEAT]] = False
        self.pickups += int(has_left.sum())
        if has_left.sum() >= _FEWEST_TO_DOUBT and self.clock != "numbers":
            self._doubt_stays((times_out - times_in)[has_left], by_day=leaves_by_day)
        return events

    def _dwells(self) -> Times:
        """In seconds if the times in are dates, and else in their own unit."""
        name = self._names["out"]
        unit = 1 if self.clock == "numbers" else seconds_in_unit(name)
        if unit is None:
            raise InvalidInstance(
                f"column {shown(name)} needs its unit in its name: days, hours, minutes or seconds"
            )
        cells = {"out": self._rows.cells["out"]}
        as_numbers = replace(self._options, date_format=order.AS_NUMBER)
        values, reasons = Moments(self._rows.places, cells, as_numbers).column("out", cells["out"])
        if any(isinstance(value, datetime) for value in values):
            raise InvalidInstance(f"column {shown(name)} is named as a dwell, but has dates")
        self._flag("bad time", reasons)
        self.pickups += len(reasons)
        return np.array(values, np.float64) * unit

    def _doubt_stays(self, stays: Times, *, by_day: bool) -> None:
        if by_day:
            self.suspicions.append(
                "the times out are bare days, so the order within each day was drawn by lot. If"
                " other columns have the time of day, join them, as in --log-column out=DAY+TIME"
            )
        elif (stays < BRIEF_STAY).mean() > MOST:
            self.suspicions.append(
                "most visits last under two hours, so these may be the times of trucks, and not of"
                " boxes. --log-column names other times, or the event if each row is one"
            )

    def _ends(self, role: str) -> tuple[Times, bool]:
        """The visits' times in or out, and whether those are bare days."""
        values, reasons = self._column(role)
        self._flag("bad time", reasons)
        if role == "out":
            self.pickups += len(reasons)
        known = (value for value in values if value is not None)
        are_days = all(isinstance(one, datetime) and one.time() == time() for one in known)
        return self._times(role, values), are_days

    def _judge_departures(self, role: str) -> None:
        name = self._names[role]
        site = self._options.time_zone
        if hindsight.are_the_arrivals(self._rows, self.events, self.departures, site):
            self.suspicions.append(
                f"most boxes are due by {shown(name)} as they come, so that may be the time of the"
                f" drop-off; --log-column {role}= leaves it out"
            )
        verdict: hindsight.Verdict = "filled in"
        if name != self._names.get("out") and not is_true_time_out(name):
            verdict = hindsight.verdict(self._rows, self.events, self.departures, site)
        if verdict == "suspect":
            self.suspicions.append(
                f"{shown(name)} fits the pickups unusually well. If that column was filled in"
                f" afterwards, this is hindsight; --log-column {role}= leaves it out"
            )
        elif verdict == "filled in" and self._is_guessed(role):
            self.filled_in = role
        elif verdict == "filled in":
            self.hindsight.append(f"the true times out, in {shown(name)}")
